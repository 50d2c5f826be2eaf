"""Describe each word of a sentence to the tagger.

A stored tagger has a weight for each of these strings, so a change to one needs a new format.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from onoma.language.analyser import Analyser
from onoma.language.tokens import Token, is_lower_cased, opens_sentence
from onoma.language.vocabularies import vocabularies_of
from onoma.rerank.resources import Resources
from onoma.text.character_features import CharacterDescriber
from onoma.text.matches import Matches
from onoma.text.statistics import CONTEXTS, edge_keys, form, ngram_keys, stem_key
from onoma.text.word_tables import ZIPF_STEPS, HashedCodes, ListedRole, WordTables

_CACHED_WORDS = 15_000
# A stem this frequent is not compared with listed names.
_COMMON = 5 * ZIPF_STEPS


class _DescribedWord(NamedTuple):
    own: tuple[str, ...]
    as_neighbour: Mapping[int, tuple[str, ...]]
    """By its offset from the word that is described."""
    stems: tuple[tuple[int, str], ...]
    """Each prefix's length, with the key of the stem's statistics."""
    rarity: int
    shape: str
    """Its likeliest role, such as `given` or `place`: coarse, to be paired with a neighbour's."""
    bare: str
    """Its key without the prefix under which it has that role."""


_NO_WORD = _DescribedWord((), {-1: (), 1: ()}, (), 0, "sign", "")


class Describer:
    def __init__(
        self,
        resources: Resources,
        tables: WordTables,
        analyser: Analyser,
        *,
        reads_case: bool = True,
        cached: int | None = _CACHED_WORDS,
    ) -> None:
        """With `reads_case`, a word in lower case among capitals is hardly looked at."""
        self._resources, self.tables, self.analyser = resources, tables, analyser
        self._reads_case = reads_case
        self.matches = Matches(resources, tables.matches, cached)
        self._grammar = analyser.grammar
        self.particles = vocabularies_of(resources.source).particles_in_text
        self._stop_words = analyser.stop_words
        self._characters = (
            CharacterDescriber(resources, tables, analyser) if self._grammar.by_character else None
        )
        self._word = lru_cache(cached)(self._describe_word)
        self._stem = lru_cache(cached)(self._describe_stem)
        self._stems = lru_cache(cached)(self._stems_of)

    def prepare(self, sentences: Iterable[Sequence[Token]]) -> set[str]:
        """Do the costly work for many sentences at once. Returns the stems that needed it."""
        words = {
            token.letters
            for tokens in sentences
            for token, is_plain in zip(tokens, self._plain(tokens), strict=True)
            if token.key and not is_plain
        }
        fold = self._resources.source.folded
        stems = {fold(split.stem) for word in words for split in self.analyser.splits(word)}
        rare = {stem for stem in stems if self.tables.frequencies.one(stem) < _COMMON}
        self.matches.prepare(rare)
        return rare

    def describe(self, tokens: Sequence[Token], statistics: HashedCodes) -> list[list[str]]:
        if not self._characters:
            return self._describe_words(tokens, statistics)
        rows = self._characters.describe(tokens)
        for row, token in zip(rows, tokens, strict=True):
            if token.key and not self.analyser.is_character(token):
                code = statistics.one(form(token))
                row += (*self._word(token.letters, False).own, f"word {code}")
        return rows

    def is_common(self, key: str) -> bool:
        return self.tables.frequencies.one(key) >= _COMMON - ZIPF_STEPS

    def _plain(self, tokens: Sequence[Token]) -> list[bool]:
        """For each token, whether it is not worth looking up as a name."""
        if self._characters:
            return [*map(self.analyser.is_character, tokens)]
        has_capitals = self._reads_case and not is_lower_cased(tokens)
        return [has_capitals and token.text.islower() for token in tokens]

    def _describe_words(self, tokens: Sequence[Token], statistics: HashedCodes) -> list[list[str]]:
        forms, plain = [form(token) for token in tokens], self._plain(tokens)
        words = [self._word(t.letters, is_plain) for t, is_plain in zip(tokens, plain, strict=True)]
        cases = _cases(tokens) if self._reads_case else []
        keys = [
            (*ngrams, *(key for _, key in word.stems))
            for ngrams, word in zip(ngram_keys(forms), words, strict=True)
        ]
        found = iter(statistics.get(key for own in keys for key in own))
        codes = [[next(found) for _ in own] for own in keys]
        # The share as a name of the word itself or, if it is new, of its likeliest stem.
        shares = [
            f"w{c[0] % 10}" if c[0] else f"s{max((s % 10 for s in c[len(CONTEXTS) :]), default=0)}"
            for c in codes
        ]
        shapes = ["edge", "edge", *(word.shape for word in words), "edge"]
        pairs = (f"{word.bare} {after}" for word, after in zip(words, forms[1:], strict=False))
        listed = [0, *self.tables.roles.get(pairs), 0]
        edges = statistics.get(key for word in words for key in edge_keys(word.bare))
        firsts, lasts = edges[::2], [0, *edges[1::2]]
        rows = []
        for i, (word, own) in enumerate(zip(words, codes, strict=True)):
            if not tokens[i].key:
                rows.append(["other script", forms[i]])
                continue
            earlier, before, shape, after = shapes[i : i + 4]
            around = " ".join(cases[i : i + 3])
            if plain[i]:
                rows.append([*word.own, f"{shape} {around}", f"plain {shares[i]}"])
                continue
            row = [
                *word.own,
                f"rarity {word.rarity} {shares[i]}",
                f"{before} < {shape}",
                f"{shape} > {after}",
                f"{earlier} {before} < {shape}",
                f"{before} < {shape} > {after}",
                f"listed {listed[i]} {listed[i + 1]}",
                f"first {firsts[i]} {shape}",
                f"last {lasts[i] % 10} first {firsts[i]}",
            ]
            if cases:
                case, rarity = cases[i + 1], word.rarity
                row += (around, f"{case} {shape}", f"{case} {shares[i]}", f"{case} zipf {rarity}")
            row += [f"{context} {code}" for context, code in zip(CONTEXTS, own, strict=False)]
            row += [
                f"{size} stem {code}"
                for (size, _), code in zip(word.stems, own[len(CONTEXTS) :], strict=True)
            ]
            for offset in (-2, -1, 1, 2):
                j = i + offset
                if not 0 <= j < len(tokens):
                    row.append(f"{offset} edge")
                    continue
                row += (f"{offset}={forms[j]}", f"{offset} {shares[j]}")
                if abs(offset) == 1:
                    row += words[j].as_neighbour[offset]
                    row += (
                        f"{offset} {shares[j]} then {shares[i]}",
                        f"{offset} {shares[j]} {shape}",
                    )
            rows.append(row)
        return rows

    def _stems_of(self, letters: str) -> dict[int, str]:
        """By the length of the prefix."""
        fold = self._resources.source.folded
        return {len(own.prefix): fold(own.stem) for own in self.analyser.prefix_splits(letters)}

    def _describe_word(self, letters: str, is_plain: bool) -> _DescribedWord:
        if not letters:
            return _NO_WORD
        stems, frequency_of = self._stems(letters), self.tables.frequencies.one
        key = stems[0]
        if is_plain:
            shape = "particle" if key in self.particles else "plain"
            as_word = {side: (f"{side} plain -{key[-2:]}",) for side in (-1, 1)}
            return _DescribedWord((f"plain ={key}", shape), as_word, (), 0, shape, key)
        frequency = frequency_of(key)
        own = [f"={letters}", f"length {min(len(key), 10)}"]
        own += [f"{letters[:n]}-" for n in (1, 2, 3)] + [f"-{letters[-n:]}" for n in (1, 2, 3)]
        roles = {size: self.tables.roles.of_word(stem) for size, stem in stems.items()}
        for size, stem in stems.items():
            own += (f"{size} {feature}" for feature in self._stem(stem))
            if size:
                gain = frequency_of(stem) - frequency
                own += (f"{size} gain {gain // 2} {frequency > 0}", f"{size}={stem}")
                own.append(f"{size} person {roles[size].person} whole {roles[0].person}")
        if bases := [own.stem for own in self.analyser.splits(letters) if own.inflection]:
            base = max(map(self._resources.source.folded, [letters, *bases]), key=self._renown)
            own += (f"base {feature}" for feature in self._stem(base))
            roles[0] = max(roles[0], self.tables.roles.of_word(base))
        whole, shortest = self._stem(key), self._stem(stems[max(stems)])
        as_neighbour = (
            *whole[:3],
            *(f"stem {feature}" for feature in shortest[1:3]),
            f"{key[:1]}-",
            f"-{key[-1:]}",
            f"article {key.startswith(self._grammar.article)}",
        )
        size = max(
            stems, key=lambda n: (stems[n] in self.particles, roles[n].person, roles[n].place)
        )
        size *= letters not in self._stop_words
        return _DescribedWord(
            tuple(own),
            {side: tuple(f"{side} {feature}" for feature in as_neighbour) for side in (-1, 1)},
            tuple((n, stem_key(s)) for n, s in stems.items()),
            frequency // ZIPF_STEPS,
            "stop"
            if letters in self._stop_words
            else "+" * bool(size) + self._shape(stems[size], roles[size]),
            stems[size],
        )

    def _renown(self, key: str) -> tuple[float, int]:
        seen = self._resources.attested.weight_of(key) + self._resources.nativeness.commonness(key)
        return seen, self.tables.roles.one(key)

    def _shape(self, stem: str, role: ListedRole) -> str:
        grammar = self._grammar
        if stem in self.particles:
            return "particle"
        if re.fullmatch(grammar.regnal, stem):
            return "regnal"
        definite = "the " * bool(grammar.article and stem.startswith(grammar.article))
        if definite and re.fullmatch(grammar.adjective, stem):
            return f"adjective {role.family > 0}"
        if role.is_mostly_a_place:
            return "place"
        if role.person:
            return (
                f"{definite}{'given' if role.given >= role.family else 'family'} {role.person > 2}"
            )
        return f"{definite}word {self.is_common(stem)}"

    def _describe_stem(self, stem: str) -> tuple[str, ...]:
        article, tables = self._grammar.article, self.tables
        definite = bool(article) and stem.startswith(article) and len(stem) > len(article) + 1
        frequency = tables.frequencies.one(stem)
        of_other = tables.frequencies.one(stem[len(article) :] if definite else article + stem)
        zipf, role = frequency // ZIPF_STEPS, tables.roles.of_word(stem)
        likeness = int(min(max(tables.likeness.log_odds(stem), -6), 6) // 1.5)
        attested = _steps(sum(row.weight for row in self._resources.attested.of(stem)))
        match = "common" if frequency >= _COMMON else self.matches.of(stem)
        contrast = (of_other - frequency) // 2 if of_other else "none"
        return (
            f"frequency {frequency // 2}",
            f"likeness {likeness}",
            f"attested {attested}",
            f"match {match}",
            f"likeness {likeness} zipf {zipf}",
            f"attested {attested} zipf {zipf}",
            f"match {match} length {min(len(stem), 8) // 2}",
            # An ordinary noun is common both with and without the article, and a name is not.
            f"article {definite} {contrast} {frequency > 0}",
            f"role {role.code}",
            f"given {role.given} place {role.place} zipf {zipf}",
            f"own {self._resources.nativeness.commonness(stem) // 2} zipf {zipf}",
        )


def _cases(tokens: Sequence[Token]) -> list[str]:
    """How each token is capitalised, between two edges. Nothing if the sentence shows no case."""
    words = "".join([token.text for token in tokens if token.key])
    if words in (words.lower(), words.upper()):
        return []

    def case(place: int, text: str) -> str:
        if not tokens[place].key:
            return "sign" if text[0].isalnum() else text[0]
        if text.islower():
            return "lower"
        shape = "letter" if len(text) == 1 else "upper" if text.isupper() else "title"
        return f"opening-{shape}" if opens_sentence(tokens, place) else shape

    return ["edge", *(case(place, token.text) for place, token in enumerate(tokens)), "edge"]


def _steps(count: float) -> int:
    return math.ceil(math.log1p(count))
