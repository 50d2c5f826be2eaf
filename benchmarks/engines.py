"""Every engine, the full system and the peers on one test file, as a table for the docs.

python benchmarks/engines.py DATA_DIR [--pair ar-en|en-zh] [--names N]

All learn from the names database of the shipped bundle, and the engines use its lexicon.
"""

import argparse
import tempfile
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import peers
from bundle_data import add_data_options, load_bundle_data
from rapidfuzz.distance import Levenshtein

from onoma import Transliterator
from onoma.bundle.loading import load_engine
from onoma.classical.catalogue import CLASSICAL_ENGINES, NEURAL_ENGINES
from onoma.classical.engine import Engine, Languages
from onoma.files.pairs import NamePair
from onoma.language.profile import Profile
from onoma.training.engines.stage import learn_engine
from onoma.training.engines.training_pairs import TrainingPairs
from onoma.training.reranker.dev_set import read_cases


def print_row(
    label: str,
    system: peers.System,
    training: float | None,
    test: Sequence[NamePair],
    target: Profile,
) -> None:
    system([test[0].source * 2])
    started = time.perf_counter()
    keys = [*map(target.key, system([pair.source for pair in test]))]
    rate = len(test) / (time.perf_counter() - started)
    edits = [
        min(Levenshtein.distance(key, target.key(t)) for t in pair.targets)
        for key, pair in zip(keys, test, strict=True)
    ]
    trained = "" if training is None else f"{training:.0f} s"
    accuracy = f"{100 * edits.count(0) / len(test):.1f} | {sum(edits) / len(test):.2f}"
    print(f"| {label} | {accuracy} | {trained} | {rate:.0f} |", flush=True)


def by_engine(engine: Engine, words: Sequence[str]) -> list[str]:
    return [next(iter(engine.spell(engine.tables.source.key(word))), "") for word in words]


def by_model(model: Transliterator, words: Sequence[str]) -> list[str]:
    return [result.text for result in model.transliterate_batch(words, nbest=1)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_options(parser)
    parser.add_argument("--pair", choices=("ar-en", "en-zh"), default="ar-en")
    options = parser.parse_args()
    resources, database, dev, test = load_bundle_data(options, options.pair)
    source, row = resources.source, partial(print_row, test=test, target=resources.target)
    print("| System | Top-1 | Mean edits | Training | Names a second |\n|---|---|---|---|---|")
    for name in NEURAL_ENGINES:
        row(
            f"`{name}`",
            partial(by_model, Transliterator.load(options.pair, engine=name, threads=1)),
            None,
        )
    training_pairs, cases = TrainingPairs.of(database), read_cases(dev, resources)
    started = time.perf_counter()
    if not training_pairs.aligned:
        raise SystemExit("no pair could be aligned")
    aligning = time.perf_counter() - started
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, kind in CLASSICAL_ENGINES.items():
            if not kind.misfit(Languages(source, resources.target, bool(resources.readings))):
                started = time.perf_counter()
                learn_engine(folder / "engines" / name, name, training_pairs, resources, cases)
                seconds = (
                    time.perf_counter()
                    - started
                    + aligning * (name not in ("letter-transducer", "syllable"))
                )
                row(f"`{name}`", partial(by_engine, load_engine(folder, name, resources)), seconds)
        started = time.perf_counter()
        spell = peers.train_phonetisaurus(training_pairs.pairs, folder)
        row(
            "Phonetisaurus",
            lambda words: spell([*map(source.key, words)]),
            time.perf_counter() - started,
        )
    if options.pair == "ar-en":
        row("uroman", peers.uroman(), None)
        row("arabic-name-romanizer", peers.arabic_name_romanizer(), None)


if __name__ == "__main__":
    main()
