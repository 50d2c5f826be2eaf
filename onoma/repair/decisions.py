"""Judge how far a system can be trusted, and choose one spelling for each name of a document."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma.lexicon.arrays import Floats
from onoma.repair.renderings import FEATURES, Rendering
from onoma.repair.settings import DECISIONS, RELIABILITY
from onoma.rerank.weights import as_vector

_NAMES_REMEMBERED = 50_000

Identity = tuple[tuple[str, ...], int]
"""A name, and a position in it."""


class Reliability:
    """How well a system spells names, judged from its output alone.

    A miss is a spelling that no list has, where Onoma is sure of a listed one.
    """

    def __init__(self) -> None:
        self._opinion = as_vector(dict(RELIABILITY.opinion), FEATURES)
        self._names = RELIABILITY.usual_names
        self._misses = RELIABILITY.usual_misses * self._names

    def judge(self, renderings: Sequence[Rendering]) -> float:
        """Above zero for a system better than usual so far. It is also filled in as a feature."""
        missed = {}
        for rendering in renderings:
            scores, listed = rendering.values @ self._opinion, rendering.column("listed")
            is_sure = math.exp(scores.max() - np.logaddexp.reduce(scores)) > RELIABILITY.sure
            if is_sure and listed[scores.argmax()]:
                missed[rendering.source] = not listed[0]
        self._misses += sum(missed.values())
        self._names += len(missed)
        reliability = math.log(RELIABILITY.usual_misses * self._names / self._misses)
        for own in renderings:
            own.column("system_reliability")[0] = reliability
            own.column("system_listed_reliability")[0] = reliability * own.column("listed")[0]
        return reliability


def margin_for(reliability: float) -> float:
    """How much likelier than the system's own a spelling must be, in log-odds."""
    above_usual, (linear, square) = max(0, reliability), RELIABILITY.margin
    return linear * above_usual + square * above_usual**2


class Decision(NamedTuple):
    new: str
    reason: str
    confidence: float


class Document:
    """A long document comes in parts, and the spellings of an earlier part bind the later ones."""

    def __init__(self, vector: Floats, endings: str) -> None:
        self._vector, self._endings = vector, re.compile(endings)
        self._settled: dict[Identity, tuple[str, str, float]] = {}

    def decide(self, renderings: Sequence[Rendering], margin: float) -> dict[Rendering, Decision]:
        """For those of the renderings that are to change."""
        note_repeats(renderings)
        decisions = {}
        for identity, group in _one_name_each(renderings).items():
            in_use = {r.key: r.written for r in reversed(group)}
            earlier = self._settled.pop(identity, None)
            key, text, confidence = earlier or self._best(group, in_use, margin)
            self._settled[identity] = key, text, confidence
            if len(self._settled) > _NAMES_REMEMBERED:
                del self._settled[next(iter(self._settled))]
            reason = "consistency" if earlier or key in in_use else "evidence"
            for own in group:
                is_trusted = margin > RELIABILITY.margin_of_trust and own.column("on_web")[0]
                is_another = key in in_use and self._is_another_word(own, key, identity)
                is_alike = Levenshtein.normalized_distance(own.key, key) <= DECISIONS.most_unlike
                may_change = is_alike or key in own.allowed
                if own.key != key and may_change and not is_trusted and not is_another:
                    decisions[own] = Decision(text, reason, confidence)
        return decisions

    def _best(
        self, group: Sequence[Rendering], in_use: dict[str, str], margin: float
    ) -> tuple[str, str, float]:
        """The key, text and confidence of the spelling that the mentions of one name agree on."""
        opinions, texts = defaultdict(list), dict(in_use)
        for rendering in group:
            scores = rendering.values @ self._vector
            shares = (scores - np.logaddexp.reduce(scores)).tolist()
            for key, share in zip(rendering.keys, shares, strict=True):
                opinions[key].append(share)
            texts = rendering.allowed | texts
        merits = {
            key: fmean(own) - DECISIONS.not_considered * (1 - len(own) / len(group))
            for key, own in opinions.items()
        }
        margin += DECISIONS.margin_if_in_use * any(own.column("on_web")[0] for own in group)
        best = max(texts, key=lambda key: merits[key] + margin * (key in in_use))
        confidence = math.exp(merits[best] - np.logaddexp.reduce([*merits.values()]))
        return best, texts[best], round(confidence, 4)

    def _is_another_word(self, rendering: Rendering, key: str, identity: Identity) -> bool:
        """Whether the document rightly has both the system's spelling here and `key` elsewhere."""
        is_place = dict(zip(rendering.keys, rendering.column("places_count") > 0, strict=True))
        two_places = len(identity[0]) == 1 and is_place[rendering.key] and is_place.get(key)
        if DECISIONS.keeps_two_places and two_places:
            return True
        short, long = sorted((rendering.key, key), key=len)
        has_ending = long.startswith(short) and self._endings.fullmatch(long[len(short) :])
        return DECISIONS.keeps_endings and bool(has_ending)


def note_repeats(renderings: Sequence[Rendering]) -> None:
    """Fill in which spellings the document has for the same word in another place."""
    written = Counter((r.name[r.position], r.key) for r in renderings)
    for r in renderings:
        r.column("elsewhere")[:] = [written[r.name[r.position], k] > (k == r.key) for k in r.keys]


def _one_name_each(renderings: Sequence[Rendering]) -> dict[Identity, list[Rendering]]:
    """Group the mentions of each word of each name.

    A word that stands alone, as a surname does, joins the longer name that has it if only one does.
    """
    holders = defaultdict(set)
    for r in renderings:
        if len(r.name) > 1:
            holders[r.name[r.position]].add((r.name, r.position))
    groups = defaultdict(list)
    for r in renderings:
        longer = holders[r.name[0]] if len(r.name) == 1 else ()
        groups[min(longer) if len(longer) == 1 else (r.name, r.position)].append(r)
    return groups
