"""Repair six systems' output of FLORES, with one setting for all.

python benchmarks/repair.py DATA_DIR [--split dev|test]

The recipe of `ar-en` tunes repair on the dev lines, 1 to 500. The test lines are the rest. The
reference is repaired too, where every change is harm.
"""

import argparse
from pathlib import Path

from flores import SYSTEMS, read_split

from onoma import Transliterator, mt


def measure(model: Transliterator, data: Path, split: str) -> None:
    sources, names, references = (
        read_split(data, name, split) for name in ("source.ar", "names.tsv", "reference.en")
    )
    print("| System | NEWA before | after | p | Fixed | Broken | chrF before | after |")
    print("|---" * 8 + "|")
    for system in (*SYSTEMS, "reference"):
        before = read_split(data, f"{system}.en", split)
        after = [repair.text for repair in mt.repair(model, sources, before)]
        report = mt.score_translations(after, names=names, references=references, baseline=before)
        newa, chrf = report.measures["NEWA all"], report.measures["chrF"]
        print(
            f"| {system} | {newa.baseline:.1f} | {newa.value:.1f} | {newa.p_value:.3f} "
            f"| {report.fixed} | {report.broken} | {chrf.baseline:.2f} | {chrf.value:.2f} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--model", default="ar-en")
    options = parser.parse_args()
    measure(Transliterator.load(options.model, threads=1), options.data, options.split)


if __name__ == "__main__":
    main()
