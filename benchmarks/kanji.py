"""Japanese names in kanji: how well they are read, and how well `auto` tells them from Chinese.

    python benchmarks/kanji.py DATA [--split dev] [--fit]

`--fit` prints the weights for `onoma/auto/han.py`, from dev names and made ones. It needs `opencc`.
"""

import argparse
import csv
import gzip
import random
from collections import defaultdict
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from ordinary import chinese

from onoma import Transliterator, evaluate
from onoma.auto import han
from onoma.auto.bundles import auto_bundles, claims_of
from onoma.auto.choice import LanguageChooser
from onoma.files.pairs import read_pairs
from onoma.rerank.log_linear import fit, yes_or_no

MADE, SPACED, TRADITIONAL = 500, 0.15, 0.25


def rows(path: Path) -> Iterator[dict[str, str]]:
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    return csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)


def sources(path: Path) -> list[str]:
    return [pair.source for pair in read_pairs(path)]


def ordinary_chinese(data: Path, split: str) -> list[str]:
    made = chinese(data, random.Random(split))
    return [next(made).source for _ in range(MADE)]


def large_places(data: Path) -> list[str]:
    """Countries, and cities outside Japan. Their Japanese readings are no English names."""
    return [
        row["name"]
        for row in rows(data / "lexicon/established.tsv.gz")
        if row["language"] in ("zh", "Hani")
        if row["kind"] == "country"
        or (row["country"] != "JP" and int(row["population"] or 0) > 2e6)
    ]


def made_to_fit(data: Path, rng: random.Random) -> Iterator[tuple[str, bool]]:
    """Common names of both peoples, whole and alone, with a space or none."""
    by_kind: dict[tuple[bool, str], dict[str, float]] = defaultdict(dict)
    for file, is_japanese in (("ja-en/train.kanji", True), ("zh-en/native-names", False)):
        for row in rows(data / f"{file}.tsv.gz"):
            count = (
                row["weight"] * (row["provenance"] == "enamdict")
                if is_japanese
                else row["count"] or 1
            )
            if count and all("\u4e00" <= c <= "\u9fff" for c in row["source"]):
                by_kind[is_japanese, row["kind"].partition("-")[0]][row["source"]] = float(count)
    for is_japanese in (True, False):
        surnames, given_names = (
            rng.choices(list(own), list(own.values()), k=2 * MADE)
            for own in (by_kind[is_japanese, "surname"], by_kind[is_japanese, "given"])
        )
        for surname, given in zip(surnames, given_names, strict=True):
            spaced = rng.random() < (2 * SPACED if is_japanese else SPACED)
            yield surname + " " * spaced + given, is_japanese
        yield from ((surname, is_japanese) for surname in surnames[: MADE // 4])


def print_weights(data: Path, chooser: LanguageChooser) -> None:
    rng, traditional = random.Random(0), import_module("opencc").OpenCC("s2t").convert
    theirs = [*sources(data / "zh-en/people.dev.tsv"), *sources(data / "zh-en/places.dev.tsv")]
    labelled = [
        *((name, True) for name in sources(data / "ja-en/kanji.dev.tsv")),
        *((name, False) for name in [*theirs, *ordinary_chinese(data, "dev")]),
        *made_to_fit(data, rng),
        *((name, False) for name in rng.sample(large_places(data), MADE)),
    ]
    examples = [
        yes_or_no(chooser.han_signs(written, "ja-en", "zh-en"), is_japanese)
        for name, is_japanese in labelled
        for written in [
            traditional(name) if not is_japanese and rng.random() < TRADITIONAL else name
        ]
    ]
    for sign, weight in fit(examples, list(han.WEIGHTS), han.PRIOR).items():
        print(f'    "{sign}": {weight:.2f},')


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", default="test", choices=("dev", "test"))
    parser.add_argument("--fit", action="store_true")
    options = parser.parse_args()
    claims = claims_of(bundles := auto_bundles())
    chooser, data, split = LanguageChooser(bundles, claims), options.data, options.split
    if options.fit:
        print_weights(data, chooser)
        return
    path = data / f"ja-en/kanji.{split}.tsv"
    scores = evaluate(Transliterator.load("ja-en", threads=1), path).overall.loose
    print(*(f"{name} {100 * scores[name].value:.1f}" for name in ("acc", "top_5")), sep=", ")
    for label, model, names in (
        ("`ja-en/kanji`", "ja-en", sources(path)),
        ("`zh-en/people`", "zh-en", sources(data / f"zh-en/people.{split}.tsv")),
        ("`zh-en/places`", "zh-en", sources(data / f"zh-en/places.{split}.tsv")),
        ("Ordinary Chinese people", "zh-en", ordinary_chinese(data, split)),
    ):
        chosen = [
            next(iter(chooser.chances(n, claims.stretches(n, "")[0].claimants))) for n in names
        ]
        print(f"| {label} | {len(names)} | {100 * chosen.count(model) / len(names):.1f} |")


if __name__ == "__main__":
    main()
