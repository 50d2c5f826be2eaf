"""Whether ordinary people keep their names, and whether the risk finds those who do not.

    python benchmarks/ordinary.py DATA [--bundles DIR] [--split dev]

People are recombined from each language's `native-names`. Their references come from other
libraries where one has the country's default, so install `translitua` and `pypinyin`. Persian,
Urdu and Hebrew have no such table, and get the words of natives who were held out of training.
Korean, Russian and Ukrainian words are also spelled alone, as in a column of given names.
"""

import argparse
import gzip
import random
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma import Transliterator
from onoma.bundle.manifest import find_bundle
from onoma.files.pairs import NamePair, read_pairs
from onoma.language.own_names import own_naming
from onoma.language.parts import GIVEN, SURNAME
from onoma.language.profile import load_profile
from onoma.rerank.settings import FAR_IN_EDITS
from onoma.spelling.risk import RISKY
from onoma.training.recipe import load_recipe
from onoma.training.splits import OWN_PEOPLE, read_splits

RECIPES = Path(__file__).parent.parent / "train"
ENGLISH = load_profile("en")
PEOPLE = 1000
SHORTEST_LIST = 50
BOTH_KINDS = {GIVEN: "Given names", SURNAME: "Surnames"}
ALONE = {"ko": {GIVEN: BOTH_KINDS[GIVEN]}, "ru": BOTH_KINDS, "uk": BOTH_KINDS}
HEADER = "| Model | People | Rows | Top-1 | Far misses | Risk under 0.2 | Far misses among them |"

Stock = dict[str, list[str]]
"""By kind, names as often as they are to be drawn."""


def read_cells(path: Path) -> list[list[str]]:
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    return [line.split("\t") for line in lines[1:]]


def read_stock(path: Path, name_column: int = 0, kind_column: int = 1) -> Stock:
    """Every surname is as likely as any other, so most are rare. Given names go by their lists."""
    by_list: dict[tuple[str, str], list[str]] = defaultdict(list)
    for cells in read_cells(path):
        kind, label = cells[kind_column].partition("-")[0], cells[-1] if kind_column == 1 else ""
        if cells[name_column].replace("'", "").isalpha():
            by_list[kind, label * (kind == GIVEN)].append(cells[name_column])
    stock: Stock = defaultdict(list)
    for (kind, _), names in by_list.items():
        stock[kind] += random.Random(0).choices(names, k=20 * PEOPLE)
    return stock


def ukrainians(data: Path, rng: random.Random) -> Iterator[NamePair]:
    stock, national = read_stock(data / "uk-en/native-names.tsv.gz"), import_module("translitua")
    while True:
        name = f"{rng.choice(stock[GIVEN])} {rng.choice(stock[SURNAME])}"
        yield NamePair(name, (national.translit(name),))


def chinese(data: Path, rng: random.Random) -> Iterator[NamePair]:
    """The given names are new pairs of the listed ones' characters. Any reading of each counts."""
    stock, library = read_stock(data / "zh-en/native-names.tsv.gz"), import_module("pypinyin")
    characters = sorted({*"".join(stock[GIVEN])})
    while True:
        surname, given = (
            rng.choice(stock[SURNAME]),
            rng.sample(characters, rng.choice([1, 2, 2, 2])),
        )
        spellings = [""]
        for place, character in enumerate([*surname, *given]):
            (readings,) = library.pinyin(character, library.NORMAL, heteronym=True, v_to_u=True)
            space = " " * (place == len(surname))
            spellings = [start + space + reading for start in spellings for reading in readings]
        yield NamePair(surname + "".join(given), tuple(spellings))


def by_conventions(code: str, data: Path, rng: random.Random) -> Iterator[NamePair]:
    """Any of the profile's own conventions counts, so this shows only which reading is chosen."""
    path = data / f"{code}-en/{'train.kanji' if code == 'ja' else 'native-names'}.tsv.gz"
    stock, profile = read_stock(path, *(1, 3) * (code == "ja")), load_profile(code)
    naming = own_naming(profile)
    while True:
        words = [(rng.choice(stock[kind]), kind) for kind in (SURNAME, GIVEN)]
        if naming.has_surnames and len(words[1][0]) > 2:
            continue
        if not naming.has_surnames and rng.random() < 0.5:
            words.reverse()
        units = [
            (unit, kind)
            for word, kind in words
            for unit in (naming.given_words(word) if kind == GIVEN else [word])
        ]
        spellings = (
            "".join(convention.spelled(profile.letters(unit), kind) for unit, kind in units)
            for convention in naming.conventions
        )
        name = ("" if naming.has_surnames else " ").join(word for word, _ in words)
        yield NamePair(name, tuple(spellings))


def held_out_words(code: str, split: str, data: Path, rng: random.Random) -> Iterator[NamePair]:
    """One person's given name with another's surname, in any spelling that those people have."""
    recipe = load_recipe(RECIPES / f"{code}-en.toml", data)
    splits = read_splits(recipe, None, most_held_out=recipe.reranker.held_out, encoding=None)
    tested = splits.tests[OWN_PEOPLE]
    spellings: dict[str, set[str]] = defaultdict(set)
    people = []
    for pair in (own for own in splits.own_people if (own in tested) == (split == "test")):
        words, latin = pair.source.split(), pair.targets[0].split()
        if len(words) == len(latin) == 2:
            people.append(words)
            for word, spelling in zip(words, latin, strict=True):
                spellings[word].add(spelling)
    while True:
        (given, _), (_, surname) = rng.sample(people, 2)
        both = [f"{first} {last}" for first in spellings[given] for last in spellings[surname]]
        yield NamePair(f"{given} {surname}", tuple(both))


def words_alone(code: str, kind: str, split: str, data: Path) -> list[NamePair]:
    """As many from each list, drawn by their bearers if it counts them. The splits share none."""
    by_list: dict[str, Counter[str]] = defaultdict(Counter)
    for name, own_kind, _, count, _, label in read_cells(data / f"{code}-en/native-names.tsv.gz"):
        is_tested = zlib.crc32(name.encode()) % 2
        if own_kind == kind and name.isalpha() and is_tested == (split == "test"):
            by_list[label][name] += int(count or 1)
    lists = [own for own in by_list.values() if len(own) >= SHORTEST_LIST]
    rng, profile, names = random.Random(split), load_profile(code), []
    for own in lists:
        names += rng.choices([*own], [*own.values()], k=PEOPLE // len(lists))
    if code == "uk":
        return [NamePair(name, (import_module("translitua").translit(name),)) for name in names]
    conventions = own_naming(profile).conventions
    return [
        NamePair(name, tuple(own.spelled(profile.letters(name)) for own in conventions))
        for name in names
    ]


def print_row(model: Transliterator, label: str, pairs: Sequence[NamePair], breaks: bool) -> None:
    def form(text: str) -> str:
        return ENGLISH.folded(ENGLISH.letters(text)) if breaks else ENGLISH.key(text)

    results = model.transliterate_batch([pair.source for pair in pairs])
    edits = np.array(
        [
            min(Levenshtein.distance(form(result.text), form(text)) for text in pair.targets)
            for result, pair in zip(results, pairs, strict=True)
        ]
    )
    is_far, is_safe = edits >= FAR_IN_EDITS, np.array([own.risk < RISKY for own in results])
    shares = (edits == 0, is_far, is_safe, is_far[is_safe])
    cells = " | ".join(f"{100 * own.mean():.1f}" if len(own) else "" for own in shares)
    print(f"| `{model.name}` | {label} | {len(pairs):,} | {cells} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--bundles", type=Path, help="a folder of them, in place of the shipped")
    parser.add_argument("--split", default="test", choices=("dev", "test"))
    parser.add_argument(
        "--languages", nargs="+", default=["ar", "fa", "he", "ja", "ko", "ru", "uk", "ur", "zh"]
    )
    options = parser.parse_args()
    makers: dict[str, Callable[[Path, random.Random], Iterator[NamePair]]] = {
        "uk": ukrainians,
        "zh": chinese,
        **{code: partial(by_conventions, code) for code in ("ja", "ko", "ru")},
        **{code: partial(held_out_words, code, options.split) for code in ("fa", "he", "ur")},
    }
    print(HEADER)
    for code in options.languages:
        folder = options.bundles / f"{code}-en" if options.bundles else find_bundle(f"{code}-en")
        model = Transliterator.load(folder, threads=1)
        if code in makers:
            made = makers[code](options.data, random.Random(options.split))
            pairs = [next(made) for _ in range(PEOPLE)]
            print_row(model, "Recombined", pairs, breaks=code == "zh")
        for kind, label in ALONE.get(code, {}).items():
            pairs = words_alone(code, kind, options.split, options.data)
            print_row(model, f"{label} alone", pairs, breaks=False)
        for name in ("ordinary", "officials"):
            if (path := options.data / f"{code}-en/{name}.{options.split}.tsv").exists():
                print_row(model, f"`{name}`", list(read_pairs(path)), breaks=False)


if __name__ == "__main__":
    main()
