"""Repair six systems' output of FLORES, with one setting for all.

python benchmarks/repair.py DATA_DIR [--split dev|test]

The shipped weights were tuned on the dev lines, 1 to 500. The test lines are the rest.
"""

import argparse
from pathlib import Path

from onoma import Transliterator, mt

SYSTEMS = ("argos", "opusmt", "nllb", "bergamot", "microsoft", "google")
DEV_LINES = 500


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--model", default="ar-en")
    options = parser.parse_args()

    def read(name: str) -> list[str]:
        lines: list[str] = (
            (options.data / "mt" / "flores-dev" / name).read_text("utf-8").splitlines()
        )
        return lines[:DEV_LINES] if options.split == "dev" else lines[DEV_LINES:]

    model = Transliterator.load(options.model)
    print(
        "| System | NEWA before | after | p | Fixed | Broken | chrF before | after |\n"
        + "|---" * 8
        + "|"
    )
    for system in SYSTEMS:
        before = read(f"{system}.en")
        after = [repair.text for repair in mt.repair(model, read("source.ar"), before)]
        report = mt.score_translations(
            after, names=read("names.tsv"), references=read("reference.en"), baseline=before
        )
        newa, chrf = report.measures["NEWA all"], report.measures["chrF"]
        print(
            f"| {system} | {newa.baseline:.1f} | {newa.value:.1f} | {newa.p_value:.3f} "
            f"| {report.fixed} | {report.broken} | {chrf.baseline:.2f} | {chrf.value:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
