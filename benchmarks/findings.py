"""Test the papers' findings on `ar-en/words`.

python benchmarks/findings.py DATA_DIR [--names N]
"""

import argparse
import random
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
from bundle_data import add_data_options, load_bundle_data
from rapidfuzz.distance import Levenshtein

from onoma.classical.catalogue import CLASSICAL_ENGINES
from onoma.classical.engine import BundleTables
from onoma.classical.hmm import Hmm
from onoma.classical.phrase import PhraseEngine
from onoma.files.name_lists import ListedName
from onoma.lexicon.builder import build_lexicon
from onoma.lexicon.letter_model import LetterModel
from onoma.training.engines.learners import LEARNERS
from onoma.training.engines.training_pairs import TrainingPairs

SHERIF_PAIRS, SHERIF_NAMES = 2844, 4494
SHERIF_ENGINES = ("letter-map", "letter-transducer", "viterbi-substring", "substring-transducer")

Words = Sequence[tuple[str, set[str]]]


def measure(spell: Callable[[str], Iterable[str]], test: Words) -> dict[str, float]:
    started = time.perf_counter()
    outputs = [[*spell(source)] or [""] for source, _ in test]
    rate = len(test) / (time.perf_counter() - started)
    pairs = [(output, answers) for output, (_, answers) in zip(outputs, test, strict=True)]
    tops = {
        f"top-{k}": 100 * np.mean([not a.isdisjoint(o[:k]) for o, a in pairs]) for k in (1, 10, 20)
    }
    edits = np.mean([min(Levenshtein.distance(o[0], answer) for answer in a) for o, a in pairs])
    return {
        name: round(float(value), 2)
        for name, value in {**tops, "edits": edits, "a second": rate}.items()
    }


def sherif(tables: BundleTables, training_pairs: TrainingPairs, test: Words) -> None:
    """The language models know a few thousand names, with or without the test's."""
    sample = random.Random(0).sample(sorted(training_pairs.pairs), SHERIF_NAMES)
    small = TrainingPairs({pair: training_pairs.pairs[pair] for pair in sample[:SHERIF_PAIRS]})
    answers = {answer for _, own in test for answer in own}
    unseen = sorted({target for _, target in sample} - answers)
    for label, names in (("seen", unseen + sorted(answers)), ("unseen", unseen)):
        lexicon = build_lexicon(
            map(ListedName, names), tables.target, tables.lexicon.header.classes, {}
        )
        own = replace(tables, lexicon=lexicon, letter_model=LetterModel.train(names, order=3))
        for name in SHERIF_ENGINES:
            kind = CLASSICAL_ENGINES[name]
            print(
                f"Sherif, {label}, {name}:",
                measure(kind(own, LEARNERS[name](small, own)).spell, test),
                flush=True,
            )


def kashani(tables: BundleTables, training_pairs: TrainingPairs, test: Words) -> None:
    """With the paper's weights."""
    engine = Hmm(tables, LEARNERS["hmm"](training_pairs, tables))
    print("Kashani, HMM alone:", measure(engine.guesses, test))
    print("Kashani, dictionary and web filter:", measure(engine.spell, test))
    engine.weights["not_on_web"] = 0
    print("Kashani, dictionary:", measure(engine.spell, test), flush=True)


def tavernier(tables: BundleTables, training_pairs: TrainingPairs, test: Words) -> None:
    """With untuned weights, and the paper's 1 for frequency."""
    engine = PhraseEngine(tables, LEARNERS["phrase"](training_pairs, tables))
    for engine.origins in ("generic", "specific"):
        for engine.variants in (1, 10, 100, 1000):
            top = measure(engine.spell, test)["top-1"]
            print(
                f"Tavernier, {engine.origins}, {engine.variants} variants: top-1 {top}", flush=True
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_options(parser)
    resources, database, _, pairs = load_bundle_data(parser.parse_args(), "ar-en")
    test = [
        (resources.source.key(p.source), {*map(resources.target.key, p.targets)}) for p in pairs
    ]
    training_pairs = TrainingPairs.of(database)
    for finding in (sherif, kashani, tavernier):
        finding(resources, training_pairs, test)


if __name__ == "__main__":
    main()
