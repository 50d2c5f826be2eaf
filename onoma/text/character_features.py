"""Describe each character to the tagger, in a script that does not show where a name ends.

A stored tagger has a weight for each of these strings, so a change to one needs a new format.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate

from onoma.language.analyser import Analyser
from onoma.language.own_names import own_naming
from onoma.language.profile import script_of
from onoma.language.tokens import Token, touches
from onoma.lexicon.kanji import GIVEN, PLACE, SURNAME, kanji_key
from onoma.rerank.resources import Resources
from onoma.text.word_tables import ZIPF_STEPS, WordTables, character_key

LISTED = "in a list"
"""What starts each feature that depends on a list of names."""
_LONGEST_WORD, _LONGEST_OWN_NAME = 4, 4
# Two characters in a row that names use less than this, on their scale, are no foreign name.
_NAME_LIKE = 3
_CACHED = 60_000


class CharacterDescriber:
    def __init__(self, resources: Resources, tables: WordTables, analyser: Analyser) -> None:
        self._resources, self._tables, self._analyser = resources, tables, analyser
        self._naming = own_naming(resources.source)
        self._likeness = lru_cache(_CACHED)(lambda key: tables.roles.one(character_key(key)))
        self._as_foreign = lru_cache(_CACHED)(self._describe_foreign)
        self._as_own = lru_cache(_CACHED)(self._describe_own)

    def describe(self, tokens: Sequence[Token]) -> list[list[str]]:
        is_character = [*map(self._analyser.is_character, tokens)]
        forms = ["^", "^", *map(_form, tokens, is_character), "$", "$"]
        likeness = [
            str(self._likeness(token.key)) if own else _kind(token)
            for token, own in zip(tokens, is_character, strict=True)
        ]
        likeness, kinds = ["^", "^", *likeness, "$", "$"], ["^", *map(_kind, tokens), "$"]
        joined = [touches(tokens, place) for place in range(len(tokens) + 3)]
        rows = []
        for i in range(len(tokens)):
            a, b, own, c, d = forms[i : i + 5]
            near, edges = likeness[i : i + 5], f"{joined[i]:d}{joined[i + 1]:d}"
            rows.append(
                [
                    *(f"c {own} {edges}", f"c {own}", f"c-1 {b}", f"c+1 {c}"),
                    *(f"c-2 {a}", f"c+2 {d}", f"c<< {a}{b}", f"c< {b}{own}"),
                    *(f"c> {own}{c}", f"c>> {c}{d}", f"c+1 {c} {joined[i + 1]:d}{joined[i + 2]:d}"),
                    f"kinds {' '.join(kinds[i : i + 3])} {edges}",
                    *(f"like< {near[1]} {near[2]}", f"like> {near[2]} {near[3]}"),
                    *(f"like<< {near[0]} {near[1]}", f"like>> {near[3]} {near[4]}"),
                    f"like {near[2]} {edges}",
                ]
            )
        for place in range(len(tokens)) if self._analyser.grammar.suffixes else ():
            if joined[place] and (size := self._analyser.suffix_size(tokens, place)):
                rows[place].append(f"particle {min(size, 2)}")
                rows[place - 1].append(f"before a particle {min(size, 2)}")
                for inside in rows[place + 1 : place + size]:
                    inside.append("in a particle")
        for first, last, feature in self._words(tokens):
            for place in range(first, last + 1):
                part = "first" * (place == first) + "last" * (place == last)
                rows[place].append(f"{feature} {part}")
        return [list(dict.fromkeys(row)) for row in rows]

    def _words(self, tokens: Sequence[Token]) -> Iterator[tuple[int, int, str]]:
        """Each run of characters that is some word or name, with what is known of it."""
        runs = []
        for first in range(len(tokens)):
            ends = list(self._analyser.run_ends(tokens, first))
            texts = accumulate(tokens[last].key for last in ends)
            runs += [(first, last, key) for last, key in zip(ends, texts, strict=True)]
        short = [run for run in runs if 1 < len(run[2]) <= _LONGEST_WORD]
        frequencies = self._tables.frequencies.get(key for _, _, key in short)
        for (first, last, key), frequency in zip(short, frequencies, strict=True):
            if frequency:
                yield first, last, f"word {min(len(key), 3)} {frequency // ZIPF_STEPS}"
        for first, last, key in runs:
            features = self._as_own(key) if len(key) <= _LONGEST_OWN_NAME else ()
            is_like = max(map(self._likeness, key[-2:])) >= _NAME_LIKE or len(key) == 2
            if len(key) > 1 and is_like and self._resources.source.syllabic:
                features += self._as_foreign(key)
            if features and self._analyser.grammar.suffixes:
                is_closed = self._analyser.ends_word(tokens, last)
                features = tuple(f"{feature} {is_closed:d}" for feature in features)
            yield from ((first, last, feature) for feature in features)

    def _describe_foreign(self, key: str) -> tuple[str, ...]:
        resources, size, features = self._resources, min(len(key), 4), []
        if weight := resources.attested.weight_of(key):
            features.append(f"{LISTED} pair {size} {min(math.ceil(math.log1p(weight)), 3)}")
        if places := resources.established.of(key) if resources.established else []:
            features.append(f"{LISTED} place {size} {min(max(places[0].fame // 2, -1), 2):.0f}")
        if person := self._tables.roles.of_word(key).person:
            features.append(f"{LISTED} person {size} {min(person, 2)}")
        return tuple(features)

    def _describe_own(self, key: str) -> tuple[str, ...]:
        resources = self._resources
        if kanji := resources.kanji:
            if not any(script_of(character) == "CJK" for character in key[:1]):
                return ()
            key = kanji_key(key, resources.source.code)
            entries = ((kind, kanji.of(kind, key)) for kind in (SURNAME, GIVEN, PLACE))
            return tuple(
                f"kanji {kind} {min(len(key), 3)} {entry.log_share // 3:.0f}"
                for kind, entry in entries
                if entry
            )
        if not (split := self._naming.split(key)):
            return ()
        given = resources.nativeness.commonness(split.given) // 3
        return (f"own name {len(key)} {math.log(split.rank) // 2:.0f} {given}",)


def _form(token: Token, is_character: bool) -> str:
    if is_character:
        return token.key if script_of(token.text[0]) == "HANGUL" else token.text[0]
    return "W" if token.key else _kind(token) if token.text[0].isalnum() else token.text[0]


def _kind(token: Token) -> str:
    first = token.text[0]
    return "0" if first.isdigit() else script_of(first)[:2] if first.isalpha() else first
