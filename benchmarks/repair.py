"""Repair every system's output of FLORES, by cross-validation, and of WMT.

python benchmarks/repair.py DATA_DIR WORK_DIR [--pairs ru-en ...] [--corpus flores-dev|wmt]

The shared weights are tuned on all of FLORES. So here they are tuned anew for each block of its
lines, on the other blocks of every pair. WMT is repaired with the weights that ship. The reference
is repaired too, where every change is harm. WORK_DIR keeps what was found in each sentence: empty
it when anything but the weights has changed.
"""

import argparse
import gzip
import pickle
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

from flores import PAIRS, Translated, flores_names, read_set
from sacrebleu.metrics.chrf import CHRF

from onoma import Transliterator, mt
from onoma.language.analyser import analyser_of
from onoma.repair.repairing import Decider, Findings, inspect
from onoma.repair.tuning import examples_by_line
from onoma.repair.weights import AdapterWeights, shared_repair_weights
from onoma.rerank.log_linear import Example
from onoma.training.made_translations import made_examples
from onoma.training.recipe import load_recipe
from onoma.training.repair import fit_shared
from onoma.transliterator import model_of

RECIPES = Path(__file__).parents[1] / "train"
BLOCKS = 4
Kept = TypeVar("Kept")
load = cache(partial(Transliterator.load, threads=1))


def kept(path: Path, make: Callable[[], Kept]) -> Kept:
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(pickle.dumps(make()))
    stored: Kept = pickle.loads(path.read_bytes())
    return stored


def findings_of(work: Path, pair: str, own: Translated) -> dict[str, list[Findings]]:
    return {
        system: kept(
            work / pair / system,
            partial(inspect, model_of(load(pair)), list(zip(own.sources, texts, strict=True))),
        )
        for system, texts in (own.systems | {"reference": own.references}).items()
    }


def made_of(data: Path, work: Path, pair: str) -> list[Example]:
    recipe = load_recipe(RECIPES / f"{pair}.toml", data)
    return kept(work / pair / "made", lambda: list(made_examples(load(pair), recipe, None)))


def weights_by_block(data: Path, work: Path) -> list[AdapterWeights]:
    examples: list[tuple[int, Example]] = []
    for pair in PAIRS:
        examples += [(-1, example) for example in made_of(data, work, pair)]
        if own := read_set(data, pair):
            found, target = findings_of(work, pair, own), analyser_of(model_of(load(pair)).target)
            for findings in found.values():
                lines = examples_by_line(findings, own.references, target, len(found))
                size = len(findings)
                examples += [(n * BLOCKS // size, e) for n, line in enumerate(lines) for e in line]
    return [fit_shared([e for own, e in examples if own != block]) for block in range(BLOCKS)]


def repaired(
    pair: str,
    pairs: Sequence[tuple[str, str]],
    found: list[Findings],
    weights: list[AdapterWeights],
) -> Iterator[mt.Repair]:
    """Each block by its own weights. The system is judged on all its lines, as a user's is."""
    for block, own in enumerate(weights):
        repairs = Decider(model_of(load(pair)), own, one_document=True).repairs(pairs, found)
        yield from (r for n, r in enumerate(repairs) if n * len(weights) // len(pairs) == block)


def names_by_rule(data: Path, references: Sequence[str]) -> list[str]:
    """As those of FLORES were made: capitalised words that are no ordinary ones."""
    with gzip.open(data / "lexicon" / "english-words.txt.gz", "rt", encoding="utf-8") as stream:
        ordinary = set(stream.read().split())
    found = (re.findall(r"\b[A-Z][^\W\dA-Z_]{2,}\b", line) for line in references)
    return ["\t".join(dict.fromkeys(w for w in own if w.lower() not in ordinary)) for own in found]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--pairs", nargs="+", choices=PAIRS, default=PAIRS)
    parser.add_argument("--corpus", choices=("flores-dev", "wmt"), default="flores-dev")
    options = parser.parse_args()
    data, work, is_flores = options.data, options.work / options.corpus, options.corpus != "wmt"
    weights = weights_by_block(data, work) if is_flores else [shared_repair_weights()]
    print("| Pair | System | NEWA | Gain | Fixed | Broken | chrF gain |\n" + "|---" * 7 + "|")
    for pair in options.pairs:
        if not (own := read_set(data, pair, options.corpus)):
            continue
        names = flores_names(data) if is_flores else names_by_rule(data, own.references)
        chrf = CHRF(references=[own.references])
        for system, found in findings_of(work, pair, own).items():
            before = own.systems.get(system, own.references)
            pairs = list(zip(own.sources, before, strict=True))
            after = [repair.text for repair in repaired(pair, pairs, found, weights)]
            gain = chrf.corpus_score(after, None).score - chrf.corpus_score(before, None).score
            cells = " | | | "
            if pair.endswith("-en"):
                report = mt.score_translations(after, names=names, baseline=before)
                newa = report.measures["NEWA all"]
                rise = newa.value - (newa.baseline or 0)
                cells = f"{newa.baseline:.1f} | {rise:.1f} | {report.fixed} | {report.broken}"
            print(f"| {pair} | {system} | {cells} | {gain:.2f} |", flush=True)


if __name__ == "__main__":
    main()
