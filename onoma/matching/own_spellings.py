"""Whatever Onoma writes for a name fits that name, in any style and by any standard."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from rapidfuzz.distance import Indel

from onoma.language.profile import TextPair
from onoma.language.standards import standards_for
from onoma.matching.conventions import conventions_of
from onoma.matching.results import PairedWords
from onoma.matching.romanizations import latin_key
from onoma.matching.words import CACHED_WORDS, BatchMemo
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions

_ODDS = 0.5
# Spelling a name costs more than comparing it. So it is spared where two words plainly contradict
# each other, and the names have less than this share of their consonants in common.
_CONTRADICTED, _LEAST_LIKENESS = -8.0, 0.8
# Syllables show a name's consonants less well.
_LEAST_LIKENESS_OF_SYLLABLES = 0.55


class OwnSpelling(NamedTuple):
    odds: float
    names: TextPair

    def explained(self) -> tuple[PairedWords, ...]:
        return (PairedWords(*self.names, "same", 1 / (1 + math.exp(-self.odds))),)


class _Asked(NamedTuple):
    text: str
    options: SpellOptions


class OwnSpellings:
    def __init__(self, model: Model) -> None:
        self._model, self._spelled = model, BatchMemo(self._spell, CACHED_WORDS)
        self._standards = standards_for([model.source.code])
        self._sounds = conventions_of("en").sounds_in

    def among(self, odds: Mapping[TextPair, float], kind: str) -> dict[TextPair, OwnSpelling]:
        """Of the pairs that scored too low, those that are a name and its spelling."""
        asked = {
            (pair, target): self._to_ask(source, target, score, kind)
            for pair, score in odds.items()
            if score < 0
            for source, target in (pair, pair[::-1])
            if self._is_source(source) and source != target
        }
        spelled = self._spelled.many(own for some in asked.values() for own in some)
        return {
            pair: OwnSpelling(_ODDS, pair)
            for (pair, target), some in asked.items()
            if self._model.target.key(target) in {spelled[own] for own in some} - {""}
        }

    def _to_ask(self, source: str, target: str, odds: float, kind: str) -> list[_Asked]:
        model = self._model
        if not any(map(model.target.owns, target)):
            return []
        least = _LEAST_LIKENESS_OF_SYLLABLES if model.source.syllabic else _LEAST_LIKENESS
        sounds = (self._sounds(latin_key(text)) for text in (source, target))
        follows_letters = Indel.normalized_similarity(*sounds) >= least
        # Words of a table, and characters that are not read by their sound, may be spelled anyhow.
        is_free = len(model.source.letters(source).split()) < 2 or model.target.syllabic
        if odds < _CONTRADICTED and not (
            follows_letters or is_free or model.entities.parse(source)
        ):
            return []
        style = "passport" if target.isupper() and target.isascii() else "usual"
        standards = ["", *self._standards]
        return [
            _Asked(source, SpellOptions(1, kind=kind, style=style, standard=s)) for s in standards
        ]

    def _is_source(self, text: str) -> bool:
        return any(map(self._model.reads, text))

    def _spell(self, asked: list[_Asked]) -> list[str]:
        texts, keys = defaultdict(list), {}
        for text, options in asked:
            texts[options].append(text)
        for options, own in texts.items():
            results = self._model.results([(text, "") for text in own], options)
            for text, result in zip(own, results, strict=True):
                keys[text, options] = self._model.target.key(result.text)
        return [keys[own] for own in asked]
