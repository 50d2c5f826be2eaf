"""Compile the names that a people writes in the target's characters, under their Latin forms."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, reduce
from pathlib import Path

import numpy as np

from onoma.data.build import converter
from onoma.data.recipe import CharacterNamesFile, Corpus
from onoma.files.name_lists import ListedName, read_name_lists
from onoma.files.tables import read_table
from onoma.language.own_names import own_naming
from onoma.language.parts import GIVEN, SURNAME
from onoma.language.profile import Profile, load_profile, script_of
from onoma.lexicon.arrays import pack_strings
from onoma.lexicon.tables import FULL_NAME, SYLLABLE, CharacterNames

_KINDS = (SURNAME, GIVEN, SYLLABLE, FULL_NAME)
_COLUMNS = ("source", "reading", "romanized", "kind", "weight")
_MOST_KEPT = 4
# The weight of the forms that a file lacks, beside that of its own.
_UNSEEN = {SURNAME: 0.5, GIVEN: 3.0, SYLLABLE: 3.0, FULL_NAME: 0.1}
# A user's person is one of so many times more people than the lists have.
_NAMESAKES = 10
# Added to a word's bearers in the country, and elsewhere.
_SMOOTHING = 0.02, 0.5

_Forms = dict[tuple[str, str], Counter[str]]
"""By kind and Latin key, the weight of each way to write it."""


def build_character_names(corpus: Corpus, latin: Profile, encoding: str | None) -> CharacterNames:
    people = [name for name in read_name_lists(corpus.origins, encoding) if name.countries]
    rows: dict[str, str] = {}
    for file in corpus.character_names:
        forms = _read_forms(file, latin, encoding)
        theirs = [name for name in people if file.country in name.countries]
        listed = {" ".join(sorted(map(latin.key, name.text.split()))) for name in theirs}
        words = {key for kind, key in forms if kind != FULL_NAME}
        syllables = [key for kind, key in forms if kind == SYLLABLE]
        words.update(first + second for first in syllables for second in syllables)
        own, everyone = (_bearers(names, words, latin) for names in (theirs, people))
        for (kind, key), weights in forms.items():
            total = weights.total() + _UNSEEN[kind]
            if kind == FULL_NAME:
                # An ordinary person with the Latin name of one in the file has other characters.
                if " ".join(sorted(key.split())) not in listed:
                    continue
                total += _NAMESAKES * math.prod(map(own.__getitem__, key.split())) / len(theirs)
            cells = (f"{text}\t{n / total:.3g}" for text, n in weights.most_common(_MOST_KEPT))
            rows[f"{file.country} {kind} {key}"] = "\t".join(cells)
        prior = math.log(max(1, len(theirs)) / max(1, len(people) - len(theirs)))
        for word, count in everyone.items():
            odds = (own[word] + _SMOOTHING[0]) / (count - own[word] + _SMOOTHING[1])
            rows[f"{file.country} {word}"] = f"{math.log(odds) - prior:.1f}"
    keys, countries = sorted(rows), [file.country for file in corpus.character_names]
    packed = pack_strings("keys", keys) | pack_strings("rows", map(rows.__getitem__, keys))
    return CharacterNames(packed | {"countries": np.array(countries)})


def _read_forms(file: CharacterNamesFile, latin: Profile, encoding: str | None) -> _Forms:
    """Only the names with a weight, which are those that people bear."""
    table = read_table(Path(file.path), header_names=_COLUMNS, encoding=encoding)
    columns, language = [*map(table.require, _COLUMNS)], load_profile(file.language)
    conversions, conventions = [*map(converter, file.convert)], own_naming(language).conventions

    @cache
    def spellings(reading: str, kind: str) -> set[str]:
        return {latin.key(own.spelled(language.letters(reading), kind)) for own in conventions}

    forms: _Forms = defaultdict(Counter)
    full_names, usual = [], dict[str, set[str]]()
    for row in table.rows:
        written, reading, romanized, label, weight = map(row.cell, columns)
        kind = next((kind for kind in _KINDS if label.startswith(kind)), "")
        if not kind or (kind != FULL_NAME and weight in ("", "0")):
            continue
        text = reduce(
            lambda own, convert: convert(own), conversions, re.sub("(.)々", r"\1\1", written)
        )
        if any(script_of(character) != "CJK" for character in text):
            continue
        if kind == FULL_NAME:
            full_names.append((text, [*map(latin.key, romanized.split())]))
            continue
        for key in spellings(reading, kind) | set(
            filter(None, map(latin.key, romanized.split("|")))
        ):
            forms[kind, key][text] += int(weight)
        usual[latin.key(romanized)] = spellings(reading, kind)
    for text, words in full_names:
        for key in _full_keys(words, usual):
            forms[FULL_NAME, key][text] += 1
    return forms


def _full_keys(words: list[str], usual: dict[str, set[str]]) -> Iterator[str]:
    if len(words) == 2:
        surnames, given_names = (usual.get(word, {word}) for word in words)
        yield from (f"{surname} {given}" for surname in surnames for given in given_names)


def _bearers(people: Iterable[ListedName], words: set[str], latin: Profile) -> Counter[str]:
    key = cache(latin.key)
    return Counter(w for name in people for w in map(key, name.text.split()) if w in words)
