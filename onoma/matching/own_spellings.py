"""Whatever Onoma writes for a name fits that name, however far it is from the letters."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from onoma.language.profile import TextPair
from onoma.matching.results import PairedWords
from onoma.matching.scripts import Scripts
from onoma.matching.words import CACHED_WORDS, BatchMemo
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions

_ODDS = 1.5
# Spelling a name costs more than comparing it, so it is spared for names that have nothing alike.
_LEAST_ODDS = -40.0


class OwnSpelling(NamedTuple):
    odds: float
    names: TextPair

    def explained(self) -> tuple[PairedWords, ...]:
        return (PairedWords(*self.names, "same", 1 / (1 + math.exp(-self.odds))),)


class OwnSpellings:
    def __init__(self, model: Model, scripts: Scripts) -> None:
        self._model, self._scripts = model, scripts
        self._spelled = BatchMemo(self._spell, CACHED_WORDS)

    def among(self, odds: Mapping[TextPair, float], kind: str) -> dict[TextPair, OwnSpelling]:
        """Of the pairs that scored lower than it, those that are a name and its spelling."""
        ordered = {
            pair: own
            for pair, score in odds.items()
            if _LEAST_ODDS < score < _ODDS
            for own in (pair, pair[::-1])
            if self._is_source(own[0]) and not self._is_source(own[1])
        }
        spelled = self._spelled.many((source, kind) for source, _ in ordered.values())
        return {
            pair: OwnSpelling(_ODDS, pair)
            for pair, (source, target) in ordered.items()
            if self._model.target.key(target) in spelled[source, kind]
        }

    def _is_source(self, text: str) -> bool:
        return any(map(self._model.reads, text))

    def _spell(self, names: list[tuple[str, str]]) -> list[set[str]]:
        keys: dict[tuple[str, str], set[str]] = {name: set() for name in names}
        for kind in {kind for _, kind in names}:
            items = [(text, "") for text, own in names if own == kind]
            for result in self._model.results(items, SpellOptions(1, kind=kind)):
                keys[result.source, kind].add(self._model.target.key(result.text))
        return [keys[name] - {""} for name in names]
