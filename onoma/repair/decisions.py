"""Judge how far a system can be trusted, and choose one spelling for each name of a document."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma.repair.renderings import FEATURES, Rendering
from onoma.repair.settings import DECISIONS, RELIABILITY
from onoma.rerank.weights import Scorer, as_vector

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
        note_reliability(renderings, reliability)
        return reliability


def note_reliability(renderings: Sequence[Rendering], reliability: float) -> None:
    for own in renderings:
        own.column("reliability")[:] = own.column("system_reliability")[0] = reliability
        own.column("system_listed_reliability")[0] = reliability * own.column("listed")[0]


def note_repeats(renderings: Sequence[Rendering]) -> None:
    """Fill in which spellings the document has for the same word in another place."""
    written = Counter((r.name[r.position], r.key) for r in renderings)
    for r in renderings:
        r.column("elsewhere")[:] = [written[r.name[r.position], k] > (k == r.key) for k in r.texts]


class Decision(NamedTuple):
    new: str
    reason: str
    confidence: float


class _SettledSpelling(NamedTuple):
    key: str
    text: str
    confidence: float


class _NameWord(NamedTuple):
    """One word of one name, with all its mentions."""

    mentions: list[Rendering]
    merits: dict[str, float]
    """By key, the mean of the mentions' log-probabilities."""

    @property
    def kept(self) -> str:
        """The best of the spellings that the system used."""
        return max((own.key for own in self.mentions), key=self.merits.__getitem__)

    def choice(self, key: str) -> _SettledSpelling:
        text = next(
            own.texts[key]
            for own in sorted(self.mentions, key=lambda own: own.key != key)
            if key in own.texts
        )
        total = np.logaddexp.reduce([*self.merits.values()])
        return _SettledSpelling(key, text, round(math.exp(self.merits[key] - total), 4))


class Document:
    """A long document comes in parts, and the spellings of an earlier part bind the later ones."""

    def __init__(self, scorer: Scorer) -> None:
        self._scorer = scorer
        self._settled: dict[Identity, _SettledSpelling] = {}

    def decide(self, renderings: Sequence[Rendering]) -> dict[Rendering, Decision]:
        """For those of the renderings that are to change."""
        note_repeats(renderings)
        names: dict[tuple[str, ...], dict[Identity, _NameWord]] = defaultdict(dict)
        for identity, group in _one_name_each(renderings).items():
            names[identity[0]][identity] = _NameWord(group, self._merits(group))
        decisions = {}
        for words in names.values():
            for (identity, word), key in zip(
                words.items(), _as_a_whole([*words.values()]), strict=True
            ):
                earlier = self._settled.pop(identity, None)
                self._settled[identity] = choice = earlier or word.choice(key)
                if len(self._settled) > _NAMES_REMEMBERED:
                    del self._settled[next(iter(self._settled))]
                is_in_use = any(own.key == choice.key for own in word.mentions)
                reason = "consistency" if earlier or is_in_use else "evidence"
                for own in word.mentions:
                    if _follows(own, choice.key, is_in_use):
                        decisions[own] = Decision(choice.text, reason, choice.confidence)
        return decisions

    def _merits(self, mentions: Sequence[Rendering]) -> dict[str, float]:
        opinions = defaultdict(list)
        for rendering in mentions:
            scores = self._scorer.scores(rendering.values)
            shares = (scores - np.logaddexp.reduce(scores)).tolist()
            for key, share in zip(rendering.texts, shares, strict=True):
                opinions[key].append(share)
        return {
            key: fmean(own) - DECISIONS.not_considered * (1 - len(own) / len(mentions))
            for key, own in opinions.items()
        }


def _as_a_whole(words: Sequence[_NameWord]) -> list[str]:
    """The key of each word: the system's throughout, or else a new name with no doubtful rest."""

    def if_changed(word: _NameWord) -> str:
        kept, mention = word.kept, next(own for own in word.mentions if own.key == word.kept)
        is_suggested = mention.column("word_score")[0] >= math.log(DECISIONS.share_to_stay)
        may_stay = is_suggested or word.choice(kept).confidence >= DECISIONS.chance_to_stay
        keys = [key for key in word.merits if key != kept or may_stay] or [kept]
        return max(keys, key=word.merits.__getitem__)

    keys = [*map(if_changed, words)]
    gain = sum(own.merits[key] - own.merits[own.kept] for own, key in zip(words, keys, strict=True))
    margin = DECISIONS.margin * (len(words[0].mentions[0].name) > 1 or len(words) > 1)
    return keys if gain > margin else [word.kept for word in words]


def _follows(mention: Rendering, key: str, is_in_use: bool) -> bool:
    """Whether a mention takes its name's spelling, or the document rightly has both."""
    if mention.key == key:
        return False
    row = list(mention.texts).index(key) if key in mention.texts else None
    is_alike = Levenshtein.normalized_distance(mention.key, key) <= DECISIONS.most_unlike
    if row is None or not is_in_use:
        return row is not None or (is_alike and not mention.column("listed")[0])
    is_trusted = (
        mention.column("reliability")[0] > DECISIONS.trusted and mention.column("listed")[0]
    )
    # Auckland and Oakland, or Tonga and Tongan.
    are_places = len(mention.name) == 1 and mention.column("places_count")[[0, row]].all()
    is_another_word = (
        are_places or mention.column("lacks_ending")[row] or mention.column("longer")[row]
    )
    return is_alike and not is_trusted and not is_another_word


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
