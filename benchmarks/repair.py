"""Repair six systems' output of FLORES, with one setting for all.

python benchmarks/repair.py DATA_DIR [--split dev|test]
python benchmarks/repair.py DATA_DIR --tune models/ar-en/repair.json

Tuning uses the dev lines, 1 to 500, and sentences of the bitext whose names it misspells in the
ways that the systems do on those lines. The test lines are the rest. The reference is
repaired too, where every change is harm.
"""

import argparse
import random
import re
from pathlib import Path

from flores import SYSTEMS, read_split

from onoma import Transliterator, mt
from onoma.files.lines import read_lines
from onoma.repair.renderings import FEATURES
from onoma.repair.repairing import PRIOR
from onoma.repair.tuning import examples_of
from onoma.repair.weights import save_weights
from onoma.rerank.log_linear import Example, fit
from onoma.training.tagger.corruption import Corrupter
from onoma.transliterator import model_of

BITEXTS = ("ntrex128", "mtgeneval-wiki", "xquad-sentences")
# Made-up systems: how often each misspells a name, against the six together, and its sentences.
ERROR_RATES, SENTENCES_EACH = (1.6, 1.0, 0.5), 250
# At 0.1 they already lowered the cross-validated likelihood of the names of real systems.
WEIGHT_OF_MADE_UP = 0.05


def made_up_examples(model: Transliterator, data: Path) -> list[Example]:
    rng = random.Random(0)
    corrupter, examples = Corrupter(model_of(model), rng), list[Example]()
    for system in SYSTEMS:
        files = ("source.ar", f"{system}.en", "reference.en")
        corrupter.observe(*(read_split(data, name, "dev") for name in files))
    lines = (line for name in BITEXTS for line in read_lines(data / "bitext" / f"{name}.tsv.gz"))
    sides = (line.text.partition("\t") for line in lines)
    pairs = [(a, b) for a, _, b in sides if len(re.findall(" [A-Z][a-z]", b)) > 1]
    rng.shuffle(pairs)
    for number, rate in enumerate(ERROR_RATES):
        own = pairs[number * SENTENCES_EACH : (number + 1) * SENTENCES_EACH]
        sources, references = zip(*own, strict=True)
        examples += examples_of(model, sources, [corrupter.corrupt(own, rate)], references)
    return [example._replace(weight=WEIGHT_OF_MADE_UP) for example in examples]


def tune(model: Transliterator, data: Path, path: Path) -> None:
    sources, references = (read_split(data, name, "dev") for name in ("source.ar", "reference.en"))
    systems = [read_split(data, f"{system}.en", "dev") for system in SYSTEMS]
    examples = [*examples_of(model, sources, systems, references), *made_up_examples(model, data)]
    save_weights(path, "repair", fit(examples, FEATURES, PRIOR))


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
    parser.add_argument("--tune", type=Path, metavar="WEIGHTS", help="write weights here instead")
    options = parser.parse_args()
    model = Transliterator.load(options.model, threads=1)
    if options.tune:
        tune(model, options.data, options.tune)
    else:
        measure(model, options.data, options.split)


if __name__ == "__main__":
    main()
