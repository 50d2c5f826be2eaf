"""Choose one spelling for each name of a document."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma.lexicon.arrays import Floats
from onoma.repair.renderings import FEATURES, Rendering

_ON_WEB, _PLACES, _ELSEWHERE = map(FEATURES.index, ("on_web", "places_count", "elsewhere"))
# The further log-odds needed to replace a spelling that is in use on the web.
MARGIN_IF_LISTED = 0.3
# What a spelling loses for each mention that did not think of it.
_NOT_CONSIDERED = 2.0
# With a margin above this, a system is trusted with two spellings of a name if the web has both.
_MARGIN_OF_TRUST = 2.0
_MOST_UNLIKE = 0.5
_REMEMBERED = 50_000

Identity = tuple[tuple[str, ...], int]
"""A name, and a position in it."""


class Decision(NamedTuple):
    rendering: Rendering
    new: str
    reason: str
    confidence: float


class Document:
    """A long document comes in parts, and the spellings of an earlier part bind the later ones."""

    def __init__(self, vector: Floats, endings: str) -> None:
        self._vector, self._endings = vector, re.compile(endings)
        self._settled: dict[Identity, tuple[str, str, float]] = {}

    def decide(self, renderings: Sequence[Rendering], margin: float) -> Iterator[Decision]:
        note_repeats(renderings)
        for identity, group in _one_name_each(renderings).items():
            in_use = {next(iter(r.spellings)): r.written for r in reversed(group)}
            earlier = self._settled.pop(identity, None)
            key, text, confidence = earlier or self._best(group, in_use, margin)
            self._settled[identity] = key, text, confidence
            if len(self._settled) > _REMEMBERED:
                del self._settled[next(iter(self._settled))]
            reason = "consistency" if earlier or key in in_use else "evidence"
            for rendering in group:
                if margin > _MARGIN_OF_TRUST and rendering.values[0, _ON_WEB]:
                    continue
                own = next(iter(rendering.spellings))
                alike = Levenshtein.normalized_distance(own, key) <= _MOST_UNLIKE
                two_places = len(identity[0]) == 1 and _are_two_places(rendering, key)
                if key in in_use and (two_places or self._differ_by_ending(own, key)):
                    continue
                if own != key and (alike or key in _allowed(rendering)):
                    yield Decision(rendering, text, reason, confidence)

    def _differ_by_ending(self, first: str, second: str) -> bool:
        short, long = sorted((first, second), key=len)
        return long.startswith(short) and bool(self._endings.fullmatch(long[len(short) :]))

    def _best(
        self, group: Sequence[Rendering], in_use: dict[str, str], margin: float
    ) -> tuple[str, str, float]:
        opinions, texts = defaultdict(list), dict(in_use)
        for rendering in group:
            scores = rendering.values @ self._vector
            shares = (scores - np.logaddexp.reduce(scores)).tolist()
            for key, share in zip(rendering.spellings, shares, strict=True):
                opinions[key].append(share)
            texts = _allowed(rendering) | texts
        merits = {
            key: fmean(own) - _NOT_CONSIDERED * (1 - len(own) / len(group))
            for key, own in opinions.items()
        }
        margin += MARGIN_IF_LISTED * any(rendering.values[0, _ON_WEB] for rendering in group)
        best = max(texts, key=lambda key: merits[key] + margin * (key in in_use))
        confidence = math.exp(merits[best] - np.logaddexp.reduce([*merits.values()]))
        return best, texts[best], round(confidence, 4)


def note_repeats(renderings: Sequence[Rendering]) -> None:
    """Fill in which spellings the document has for the same word in another place."""
    written: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(int))
    for rendering in renderings:
        written[rendering.name[rendering.position]][next(iter(rendering.spellings))] += 1
    for rendering in renderings:
        counts = written[rendering.name[rendering.position]]
        rendering.values[:, _ELSEWHERE] = [
            counts.get(key, 0) > (place == 0) for place, key in enumerate(rendering.spellings)
        ]


def _are_two_places(rendering: Rendering, key: str) -> bool:
    """The source may write them alike, as it does Auckland and Oakland."""
    is_place = dict(zip(rendering.spellings, rendering.values[:, _PLACES] > 0, strict=True))
    return bool(rendering.values[0, _PLACES] and is_place.get(key))


def _allowed(rendering: Rendering) -> dict[str, str]:
    spellings = zip(rendering.spellings.items(), rendering.allowed, strict=True)
    return dict(spelling for spelling, is_allowed in spellings if is_allowed)


def _one_name_each(renderings: Sequence[Rendering]) -> dict[Identity, list[Rendering]]:
    """The same word of the same name. A word alone is the one longer name that holds it, if any."""
    holders = defaultdict(set)
    for r in renderings:
        if len(r.name) > 1:
            holders[r.name[r.position]].add((r.name, r.position))
    groups = defaultdict(list)
    for r in renderings:
        longer = holders[r.name[0]] if len(r.name) == 1 else ()
        groups[min(longer) if len(longer) == 1 else (r.name, r.position)].append(r)
    return groups
