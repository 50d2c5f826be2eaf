"""Compile the readings of Japanese names, and learn those of single characters from them."""

import math
import random
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise
from pathlib import Path

from anyascii import anyascii

from onoma.data.recipe import Corpus
from onoma.files.tables import read_table
from onoma.language.own_names import own_naming
from onoma.language.profile import Profile
from onoma.lexicon.arrays import pack_strings
from onoma.lexicon.kanji import (
    FIRST,
    FULL_NAME,
    GIVEN,
    LATER,
    PLACE,
    SURNAME,
    KanjiNames,
    kanji_key,
)

_COLUMNS = ("source", "reading", "kind", "weight", "provenance")
_KINDS = {
    "surname": (SURNAME,),
    "given": (GIVEN,),
    "place": (PLACE,),
    "full-name": (FULL_NAME,),
    "unclassified": (SURNAME, GIVEN),
}
# A count of bearers, on the scale of the counts in full names. Its one reading may not be theirs.
_PER_BEARER, _MOST_FOR_ITS_READING = 1 / 1000, 3.0
_FOR_A_COMMON_READING = 0.5
_PEOPLE_FOR_ONE = 5000
# What a word counts for by being listed, and what its characters say of its readings.
_FOR_BEING_LISTED, _BY_CHARACTERS = 0.1, 1.0
_MOST_READINGS, _LEAST_SHARE = 5, 0.02
_MOST_ALIGNED, _LONGEST_ALIGNED, _LONGEST_PIECE, _ROUNDS = 120_000, 3, 4, 3
_NO_START = "ャュョァィゥェォッンー"

_Words = dict[str, dict[str, float]]
"""By key, the weight of each reading."""
_Pieces = dict[str, dict[str, float]]
"""By a character's place and the character, each reading's share."""


def build_kanji_names(corpus: Corpus, source: Profile, encoding: str | None) -> KanjiNames:
    words, bearers = _read(Path(corpus.kanji_names), source, encoding)
    _add_populations(words[PLACE], corpus, source)
    rows = dict(_full_names(words))
    for kind in (SURNAME, GIVEN, PLACE):
        pieces, counts = _learn_pieces(words[kind])
        masses = {
            key: sum(own.values()) + _FOR_BEING_LISTED + bearers[key] * (kind == SURNAME)
            for key, own in words[kind].items()
        }
        total = sum(masses.values())
        for key, own in words[kind].items():
            rows[kind + key] = _row(masses[key] / total, _shares(key, own, pieces))
        for place in (FIRST, LATER):
            own_counts = {label: n for label, n in counts.items() if label[0] == place}
            total = sum(own_counts.values())
            rows |= {kind + c: _row(n / total, pieces[c]) for c, n in own_counts.items()}
    keys = sorted(rows)
    return KanjiNames(
        pack_strings("keys", keys) | pack_strings("rows", map(rows.__getitem__, keys))
    )


def _read(
    path: Path, source: Profile, encoding: str | None
) -> tuple[dict[str, _Words], dict[str, float]]:
    table = read_table(path, header_names=_COLUMNS, encoding=encoding)
    columns = [*map(table.require, _COLUMNS)]
    words: dict[str, _Words] = defaultdict(dict)
    bearers: dict[str, float] = defaultdict(float)
    folding = str.maketrans(source.replace)
    for row in table.rows:
        written, reading, label, weight, provenance = map(row.cell, columns)
        key, kana = kanji_key(written.translate(folding), source.code), reading.translate(folding)
        count = float(weight or 0)
        if not key.isalpha() or not kana.isalpha() or key == kana:
            continue
        if provenance.endswith("population"):
            bearers[key] += count * _PER_BEARER
            count = min(count * _PER_BEARER, _MOST_FOR_ITS_READING)
        elif provenance.endswith("given"):
            count *= _FOR_A_COMMON_READING
        for kind in _KINDS.get(label) or _KINDS.get(label.partition("-")[0], ()):
            readings = words[kind].setdefault(key, {})
            readings[kana] = readings.get(kana, 0) + count
    return words, bearers


def _add_populations(places: _Words, corpus: Corpus, source: Profile) -> None:
    """To the reading that a town's English name shows, which tells Kobe from a hamlet's Kanbe."""
    if not corpus.established:
        return
    labels, standard = ("name", "english", "country", "population"), own_naming(source).standard
    table = read_table(Path(corpus.established.path), header_names=labels)
    columns = [*map(table.require, labels)]
    for row in table.rows:
        name, english, country, population = map(row.cell, columns)
        if country in corpus.natives and population:
            readings = places.get(kanji_key(name, source.code), {})
            for kana in readings:
                if standard.spelled(kana).startswith(anyascii(english).lower()):
                    readings[kana] += int(population) // _PEOPLE_FOR_ONE


def _full_names(words: Mapping[str, _Words]) -> Iterator[tuple[str, str]]:
    """Those that start with a listed surname in one of its readings."""
    for key, readings in words[FULL_NAME].items():
        found: dict[str, float] = {}
        for kana in readings:
            ways = [
                (key[cut:] in words[GIVEN], count, f"{surname} {kana[len(surname) :]} {cut}")
                for cut in range(1, min(len(key), 4))
                for surname, count in words[SURNAME].get(key[:cut], {}).items()
                if kana.startswith(surname) and kana != surname
            ]
            found |= {max(ways)[2]: 1 / len(readings)} if ways else {}
        if found:
            yield FULL_NAME + key, _row(1 / len(words[FULL_NAME]), found)


def _learn_pieces(words: _Words) -> tuple[_Pieces, dict[str, float]]:
    """By expectation-maximisation over the ways to share a reading among its characters."""
    pairs = [(k, kana, n) for k, own in words.items() for kana, n in own.items()]
    pairs = [pair for pair in pairs if len(pair[0]) <= _LONGEST_ALIGNED]
    random.Random(0).shuffle(pairs)
    pairs.sort(key=lambda pair: not pair[2])
    examples = [(list(_cuts(k, kana)), 0.3 + n**0.7) for k, kana, n in pairs[:_MOST_ALIGNED]]
    pieces: _Pieces = {}
    counts: dict[str, dict[str, float]] = {}
    for _ in range(_ROUNDS):
        counts = defaultdict(lambda: defaultdict(float))
        for ways, weight in examples:
            chances = [_chance(way, pieces) for way in ways]
            total = sum(chances)
            for way, chance in zip(ways, chances, strict=True):
                for label, piece in way:
                    counts[label][piece] += weight * chance / total
        totals = {label: sum(own.values()) for label, own in counts.items()}
        pieces = {
            c: {piece: n / totals[c] for piece, n in own.items()} for c, own in counts.items()
        }
    return pieces, totals


def _cuts(key: str, kana: str) -> Iterator[list[tuple[str, str]]]:
    starts = [n for n in range(1, len(kana)) if kana[n] not in _NO_START]
    labels = [FIRST + key[0], *(LATER + character for character in key[1:])]
    for cuts in combinations(starts, len(key) - 1):
        pieces = [kana[start:end] for start, end in pairwise((0, *cuts, len(kana)))]
        if len(key) == 1 or max(map(len, pieces)) <= _LONGEST_PIECE:
            yield list(zip(labels, pieces, strict=True))


def _chance(way: list[tuple[str, str]], pieces: _Pieces) -> float:
    return math.prod([pieces.get(label, {}).get(piece, 0) + 1e-4 for label, piece in way])


def _shares(key: str, counts: Mapping[str, float], pieces: _Pieces) -> dict[str, float]:
    if len(counts) == 1:
        return dict.fromkeys(counts, 1.0)
    is_short = len(key) <= _LONGEST_ALIGNED + 1
    by_characters = {
        kana: sum(_chance(way, pieces) for way in _cuts(key, kana)) + 1e-12 if is_short else 1
        for kana in counts
    }
    scale, total = (
        _BY_CHARACTERS / sum(by_characters.values()),
        sum(counts.values()) + _BY_CHARACTERS,
    )
    return {kana: (n + scale * by_characters[kana]) / total for kana, n in counts.items()}


def _row(share: float, readings: Mapping[str, float]) -> str:
    best = sorted(readings, key=lambda kana: (-readings[kana], kana))[:_MOST_READINGS]
    kept = [kana for kana in best if readings[kana] >= _LEAST_SHARE or kana == best[0]]
    cells = (f"{kana}:{max(1, round(100 * readings[kana]))}".removesuffix(":100") for kana in kept)
    return "\t".join([f"{-math.log(share):.1f}", *cells])
