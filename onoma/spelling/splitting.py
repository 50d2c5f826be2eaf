"""Whether letters with no spaces are a surname and a given name: 马云 is Ma Yun, 马丁 Martin."""

import math
from collections.abc import Callable, Mapping, Sequence
from operator import mul
from typing import NamedTuple

from onoma.language.own_names import SplitName, own_naming
from onoma.language.parts import DOTS, Part, Role
from onoma.rerank.resources import Resources
from onoma.rerank.settings import FEATURE_LIMITS
from onoma.rerank.weights import as_vector, chance_of
from onoma.spelling.layout import Phrase
from onoma.spelling.mending import with_words
from onoma.spelling.settings import SPLITTING

SPLIT_PRIOR = {
    "bias": -1.0,
    "log_surname_rank": -0.45,
    "native_log_odds": 1.2,
    "sightings_as_one_word": -4.0,
    "spaced": -1.5,
    "called_a_person": 1.5,
    "unlisted_surname": -8.0,
}
"""For a bundle with no weights of its own, and for a sign that its dev names lack."""
SPLIT_SIGNS = (
    *SPLIT_PRIOR,
    *("seen_as_one_word", "log_odds_as_one_word", "given_log_odds", "most_native_letter"),
    *("given_is_listed", "given_commonness", "short_given", "long_surname"),
    *("given_log_odds_if_spaced", "given_is_listed_if_spaced"),
)

Fixed = Callable[[str], str] | None
Weighed = tuple[float, Phrase]
"""The chance that a phrase is one of the language's own names, and the phrase as one."""


class OwnSplit(NamedTuple):
    phrase: Phrase
    signs: list[float]


class Splitter:
    def __init__(
        self, resources: Resources, weights: Mapping[str, float], sightings: Callable[[str], float]
    ) -> None:
        """`sightings` says how often the training pairs hold a word."""
        self._naming, self._nativeness = own_naming(resources.source), resources.nativeness
        self._vector, self._sightings = as_vector(weights or SPLIT_PRIOR, SPLIT_SIGNS), sightings
        is_latin = resources.target.scripts == ("LATIN",)
        self._may_split = self._naming.has_surnames and is_latin and self._nativeness.is_modelled
        self._home = set(resources.natives).union(*(c.countries for c in self._naming.conventions))

    def of_line(
        self,
        text: str,
        phrases: Sequence[Phrase],
        kind: str,
        fixed: Fixed,
        country: str,
        *,
        inverted: bool,
    ) -> list[Weighed]:
        """For each phrase. The first may be a surname that is alone, or before a comma."""
        core = self._core(phrases[0], kind) if phrases else []
        if len(core) == 1 and core[0].letters in self._naming.ranks:
            surname = phrases[0]._replace(is_own=True)
            if len(phrases) == 1 and not core[0].rendering:
                return [(self._chance_of_lone_surname(country), surname)]
            if inverted:
                both = Phrase([*surname.parts, *phrases[1].parts])
                chance, own = self.weighed(text, both, kind, fixed, country)
                if own.is_own:
                    given = with_words(phrases[1], [part.letters for part in own.core[1:]])
                    return [(chance, surname), (chance, given)]
        return [self.weighed(text, phrase, kind, fixed, country) for phrase in phrases]

    def weighed(
        self, text: str, phrase: Phrase, kind: str, fixed: Fixed, country: str = ""
    ) -> Weighed:
        if not (split := self.split(text, phrase, kind, fixed)):
            return 0, phrase
        if country in self._home and split.phrase.core[0].letters in self._naming.ranks:
            return 1, split.phrase
        return chance_of(sum(map(mul, split.signs, self._vector.tolist()))), split.phrase

    def split(self, text: str, phrase: Phrase, kind: str, fixed: Fixed = None) -> OwnSplit | None:
        """`fixed` is the glossary, which reaches the surname. A given name is not its word."""
        core = self._core(phrase, kind)
        if not core or any(dot in text[core[0].start : core[-1].end] for dot in DOTS + "-"):
            return None
        letters = " ".join([part.letters for part in core])
        split = self._naming.split(
            letters, any_surname=True, commonness=self._nativeness.commonness
        )
        is_fixed = core[-1].rendering or any(part.rendering for part in core[1:])
        if not split or is_fixed:
            return None
        words = [split.surname, *self._naming.given_words(split.given)]
        is_person = kind == "person" or any(part.role == Role.TITLE for part in phrase.parts)
        own = with_words(phrase, words, fixed(split.surname) if fixed else "")
        signs = self._signs(split, words, len(core) > 1, is_person)
        return OwnSplit(own._replace(is_own=True), signs)

    def _chance_of_lone_surname(self, country: str) -> float:
        if not country:
            return SPLITTING.lone_surname
        return 1 if country in self._home else 1 - SPLITTING.lone_surname

    def _core(self, phrase: Phrase, kind: str) -> list[Part]:
        """Nothing, if it cannot be a native's name."""
        core = phrase.core if self._may_split and kind in ("", "person") else []
        return core if all(part.role == Role.NAME for part in core) else []

    def _signs(
        self, split: SplitName, words: list[str], is_spaced: bool, is_person: bool
    ) -> list[float]:
        nativeness, whole = self._nativeness, split.surname + split.given
        seen, commonness = self._sightings(whole), nativeness.commonness(split.given)

        def log_odds(word: str) -> float:
            most = FEATURE_LIMITS.native_log_odds
            return max(-most, min(nativeness.log_odds([word]), most))

        return [
            *(1, math.log(split.rank), nativeness.log_odds(words), math.log1p(seen)),
            *(is_spaced, is_person, split.surname not in self._naming.ranks),
            *(seen > 0, log_odds(whole), log_odds(split.given), max(map(log_odds, split.given))),
            *(commonness > 0, commonness / 5, len(split.given) == 1, len(split.surname) > 1),
            *(is_spaced * log_odds(split.given), is_spaced and commonness > 0),
        ]
