"""Accuracy, speed and memory of searching a list of a million names.

python benchmarks/search.py DATA_DIR [--split dev] [--skip-speed]
"""

import argparse
import resource
import time
from collections.abc import Sequence
from pathlib import Path

from onoma import Transliterator
from onoma.files.pairs import NamePair, read_pairs
from onoma.language.profile import load_profile
from onoma.matching.list_file import ListFile

SETS = ("arab-names", "world-names")
TIMED_QUERIES = 100


def accuracy_and_memory(sets: dict[str, list[NamePair]], names: Sequence[str]) -> None:
    key, started = load_profile("en").key, time.process_time()
    index = Transliterator.load(threads=1).index(names)
    print(f"{len(index)} names: indexed in {time.process_time() - started:.1f} CPU seconds")
    for label, pairs in sets.items():
        first = loosely_first = in_ten = 0
        started = time.process_time()
        for pair in pairs:
            found = [match.text for match in index.search(pair.source).matches]
            first += any(text in pair.targets for text in found[:1])
            loosely_first += any(key(text) in map(key, pair.targets) for text in found[:1])
            in_ten += any(text in pair.targets for text in found)
        print(
            f"  {label}: first {first / len(pairs):.1%} "
            f"({loosely_first / len(pairs):.1%} loosely), "
            f"in the first ten {in_ten / len(pairs):.1%}, "
            f"{1000 * (time.process_time() - started) / len(pairs):.0f} CPU ms a query"
        )
    print(f"  peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB")


def growth(queries: Sequence[str], names: Sequence[str]) -> None:
    """Each size has a model of its own, so that none gains from another's caches."""
    lists = [names[::step] for step in (10, 3, 1)]
    indexes = [Transliterator.load(threads=1).index(own) for own in lists]
    seconds = [0.0] * len(indexes)
    for number, query in enumerate(queries):
        for size, index in enumerate(indexes):
            started = time.process_time()
            index.search(query)
            # The first query loads the network and the attested pairs.
            seconds[size] += (time.process_time() - started) / (len(queries) - 1) * bool(number)
    for index, each in zip(indexes, seconds, strict=True):
        print(f"{len(index)} names: {1000 * each:.0f} CPU ms a query")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--skip-speed", action="store_true", help="time no smaller lists")
    options = parser.parse_args()
    files = {name: options.data / "ar-en" / f"{name}.{options.split}.tsv" for name in SETS}
    sets = {name: list(read_pairs(path)) for name, path in files.items()}
    pairs = [pair for own in sets.values() for pair in own]
    # The answers come last, so that they lose every tie.
    names = ListFile(options.data / "lexicon" / "people-nationality.tsv.gz").names
    names += [pair.targets[0] for pair in pairs]
    accuracy_and_memory(sets, names)
    if not options.skip_speed:
        queries = [pair.source for pair in pairs[:: len(pairs) // TIMED_QUERIES]]
        growth(queries, names)


if __name__ == "__main__":
    main()
