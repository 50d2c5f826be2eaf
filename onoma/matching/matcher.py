"""Score whole names against each other."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple, TypeVar

import numpy as np

from onoma.language.profile import TextPair
from onoma.matching.alignment import Alignment, NameAligner
from onoma.matching.latin_syllables import ComparedSyllables, by_syllables
from onoma.matching.links import SpanLinker
from onoma.matching.organizations.comparing import ComparedOrganizations, OrganizationComparer
from onoma.matching.organizations.reading import OrganizationReader
from onoma.matching.own_spellings import OwnSpelling, OwnSpellings
from onoma.matching.reading import ComparedName, NameReader
from onoma.matching.results import ExplainedMatch
from onoma.matching.scripts import Scripts
from onoma.matching.weights import with_defaults
from onoma.matching.word_pairs import WordPairs
from onoma.matching.words import SOURCE, TARGET, WordKnowledge
from onoma.rerank.log_linear import logistic
from onoma.results import Match
from onoma.spelling.model import Model

_PAIRS_AT_ONCE = 500

Compared = Alignment | ComparedOrganizations | ComparedSyllables | OwnSpelling
Found = TypeVar("Found", Alignment, ComparedOrganizations)


class MatchOptions(NamedTuple):
    explain: bool = False
    kind: str = ""
    """`person` or `organization`. If it is empty, it is estimated for each pair."""


class Matcher:
    def __init__(
        self, words: WordKnowledge, weights: Mapping[str, float], model: Model | None = None
    ) -> None:
        """With the `model`, whatever it writes for a name fits that name."""
        weights = with_defaults(weights)
        self.words, self.scripts = words, Scripts(words.profiles)
        self.reader = NameReader(words, self.scripts)
        self.organizations = OrganizationReader(words, self.scripts)
        self.pairs = WordPairs(words, weights)
        self.linker = SpanLinker(words, self.pairs)
        self._aligner = NameAligner(weights, words)
        self._comparer = OrganizationComparer(words, self.pairs, self.organizations.latin)
        self._own = OwnSpellings(model) if model else None

    def is_organization(self, text: str, kind: str) -> bool:
        return kind != "person" and (bool(kind) or self.organizations.is_organization(text))

    def compare(
        self, pairs: Sequence[TextPair], kind: str = "", *, spells: bool = True
    ) -> list[Compared | None]:
        """None where a name has no words. Without `spells`, no name is spelled to see."""
        found: dict[TextPair, Compared | None] = {}
        distinct = list(dict.fromkeys(pairs))
        for start in range(0, len(distinct), _PAIRS_AT_ONCE):
            chunk = distinct[start : start + _PAIRS_AT_ONCE]
            bodies = {p: None for p in chunk if any(self.is_organization(t, kind) for t in p)}
            compared = self._of_people([pair for pair in chunk if pair not in bodies])
            compared.update(zip(bodies, self._of_organizations(list(bodies)), strict=True))
            odds = {pair: own.odds for pair, own in compared.items() if own}
            found |= compared | (self._own.among(odds, kind) if self._own and spells else {})
        return [found[pair] for pair in pairs]

    def scores(
        self, pairs: Sequence[TextPair], kind: str = "", *, spells: bool = True
    ) -> list[float]:
        return _chances(self.compare(pairs, kind, spells=spells))

    def align(self, pairs: Sequence[TextPair]) -> list[Alignment | None]:
        """As people's names."""
        read = self.reader.ways
        ways = [
            [own for own in product(read(first, SOURCE), read(second, TARGET)) if _may_meet(*own)]
            for first, second in pairs
        ]
        return _best_of(ways, self._aligned)

    def matches(
        self, source: str, targets: Mapping[int, str], options: MatchOptions
    ) -> list[Match]:
        """The targets, each given under its position in a list, best first."""
        compared = self.compare([(source, text) for text in targets.values()], options.kind)
        matches = [
            ExplainedMatch(text, index, chance, found.explained() if found else ())
            if options.explain
            else Match(text, index, chance)
            for (index, text), found, chance in zip(
                targets.items(), compared, _chances(compared), strict=True
            )
        ]
        return sorted(matches, key=lambda match: (-match.probability, match.index))

    def notices(self, names: Iterable[str]) -> tuple[str, ...]:
        """One for each script among the names that the model does not know."""
        has_kanji = self.words.romanizations[SOURCE].has_kanji
        return self.scripts.notices(name for name in names if name.isascii() or not has_kanji(name))

    def _of_people(self, pairs: Sequence[TextPair]) -> dict[TextPair, Compared | None]:
        read, key = self.reader.ways, self.words.key
        found: dict[TextPair, Compared | None] = {}
        for pair in pairs:
            names = read(pair[0], SOURCE)[0], read(pair[1], TARGET)[0]
            is_identical = (
                len({tuple([key(part.word) for part in own.parts]) for own in names}) == 1
            )
            found[pair] = None if is_identical else by_syllables(*names)
        rest = [pair for pair, own in found.items() if not own]
        return found | dict(zip(rest, self.align(rest), strict=True))

    def _aligned(self, names: Sequence[tuple[ComparedName, ComparedName]]) -> list[Alignment]:
        links = self.linker.links(names)
        self.words.standings.many(
            span.word for own in links for k in own if k.odds >= -2 for span in k[:2]
        )
        return [self._aligner.best(*pair, own) for pair, own in zip(names, links, strict=True)]

    def _of_organizations(self, pairs: Sequence[TextPair]) -> list[ComparedOrganizations | None]:
        read = self.organizations.ways
        ways = [
            [own for own in product(read(first), read(second)) if all(way.units for way in own)]
            for first, second in pairs
        ]
        return _best_of(ways, self._comparer.compared)


def unmatched(text: str, index: int, explain: bool) -> Match:
    return ExplainedMatch(text, index, 0.0, ()) if explain else Match(text, index, 0.0)


def matcher_of(model: Model) -> Matcher:
    return model.extension(_matcher)


def _matcher(model: Model) -> Matcher:
    words = WordKnowledge(model.resources, model.setup.glossary or ())
    return Matcher(words, model.manifest.matching, model)


def _may_meet(first: ComparedName, second: ComparedName) -> bool:
    """`WEN, Li` is not 李文, though Wen Li may be."""
    orders = {first.order, second.order}
    return bool(first.parts and second.parts) and orders != {"known", "surname first"}


Way = TypeVar("Way")


def _best_of(
    ways: Sequence[Sequence[Way]], compare: Callable[[Sequence[Way]], list[Found]]
) -> list[Found | None]:
    """For each pair of names, the best of its ways to read them. All are compared in one batch."""
    found = iter(compare([way for own in ways for way in own]))
    return [max([next(found) for _ in own], key=lambda k: k.odds, default=None) for own in ways]


def _chances(compared: Sequence[Compared | None]) -> list[float]:
    odds = np.array([own.odds if own else 0 for own in compared], float)
    return [p if own else 0.0 for own, p in zip(compared, logistic(odds).tolist(), strict=True)]
