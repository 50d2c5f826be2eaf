"""Group the rows of one list that may be one name.

1. Block. Only names that share a blocking key are compared at all.
2. Sift. Of those, each name keeps the few whose words roughly fit its own.
3. Score those pairs as `score` does, but without spelling a name whose words do not fit.
4. Join groups from the surest pair down, but only if all their names fit each other. So A. Smith
   joins Adam Smith or Alan Smith, and does not join the two.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise, product

import numpy as np
from rapidfuzz.distance import Indel
from rapidfuzz.process import cdist

from onoma.matching.auto import scores_of
from onoma.matching.blocking import RoughName, RoughWord, rough_names
from onoma.matching.results import DuplicateGroup
from onoma.parallel.workers import Item, Workers

Pair = tuple[int, int]
"""Two names by their numbers, the lower first."""

_CHUNK = 250
# In a block, each name is set against its nearest; in all, it keeps this many that roughly fit.
_NEAREST, _MOST_KEPT = 4, 3
# A larger block is sorted, and compared in windows of this size that overlap by half.
_WINDOW = 1500
_LEAST_LIKENESS = 0.55
# Two words roughly fit with this share of their letters in common, or with less and one sound.
_ALIKE, _ALIKE_IN_SOUND = 0.8, 0.6
# When two groups meet, so many names of each are compared.
_MOST_CHECKED = 5


def find_duplicates(
    workers: Workers, names: Sequence[str], threshold: float, kind: str
) -> list[DuplicateGroup]:
    rows: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(names):
        rows[" ".join(name.split())].append(row)
    # In this order a chunk is in one script, and repeats its first words.
    distinct = sorted(rows)
    rough = list(workers.stream(partial(rough_names, kind=kind), _chunks(distinct)))

    def score(pairs: Sequence[Pair]) -> list[float]:
        texts = [(distinct[first], distinct[second]) for first, second in pairs]
        return list(workers.stream(partial(scores_of, kind=kind, spells=False), _chunks(texts)))

    groups = [
        DuplicateGroup(tuple(sorted(row for n in members for row in rows[distinct[n]])), weakest)
        for members, weakest in _joined(len(distinct), _candidates(rough), score, threshold)
        if rough[members[0]].words
    ]
    return sorted((group for group in groups if len(group.indexes) > 1), key=lambda g: g.indexes)


def _chunks(items: Sequence[Item]) -> Iterator[Sequence[Item]]:
    return (items[start : start + _CHUNK] for start in range(0, len(items), _CHUNK))


def _candidates(names: Sequence[RoughName]) -> list[Pair]:
    blocks: dict[str, list[int]] = defaultdict(list)
    for number, name in enumerate(names):
        for key in name.keys:
            blocks[key].append(number)
    texts = [*map(_in_one_order, names)]
    has_initial = [not all(word.sounds for word in name.words) for name in names]
    near: set[Pair] = set()
    for key, members in blocks.items():
        # Every name has a key with an initial, which is only for meeting those that have no more.
        seekers = [n for n in members if has_initial[n]] if key.endswith(".") else members
        if seekers and len(members) > 1:
            near.update(_nearest(seekers, members, texts))
    kept, counts = [], [0] * len(names)
    fitting = (
        (_fit(names[first].words, names[second].words), (first, second)) for first, second in near
    )
    for _, (first, second) in sorted((own for own in fitting if own[0]), reverse=True):
        if min(counts[first], counts[second]) < _MOST_KEPT:
            kept.append((first, second))
            counts[first] += 1
            counts[second] += 1
    return sorted(kept)


def _in_one_order(name: RoughName) -> str:
    words = sorted(name.words, key=lambda word: (min(word.sounds, default=""), word.spellings))
    return "".join([word.spellings[0] for word in words])


def _nearest(seekers: list[int], members: list[int], texts: Sequence[str]) -> Iterator[Pair]:
    if len(members) <= _NEAREST + 1:
        yield from (
            (min(pair), max(pair)) for pair in product(seekers, members) if pair[0] != pair[1]
        )
        return
    members, wanted = sorted(members, key=texts.__getitem__), set(seekers)
    for start in range(0, max(1, len(members) - _WINDOW // 2), _WINDOW // 2):
        window = members[start : start + _WINDOW]
        own = [number for number in window if number in wanted]
        strings = ([texts[number] for number in some] for some in (own, window))
        likeness = cdist(*strings, scorer=Indel.normalized_similarity, dtype=np.float32)
        best = np.argpartition(-likeness, _NEAREST, axis=1)[:, : _NEAREST + 1]
        for row, place in zip(
            *(np.take_along_axis(likeness, best, 1) >= _LEAST_LIKENESS).nonzero(), strict=True
        ):
            pair = own[row], window[best[row, place]]
            if pair[0] != pair[1]:
                yield min(pair), max(pair)


def _fit(first: Sequence[RoughWord], second: Sequence[RoughWord]) -> float:
    """Zero if a word of the shorter name is like none of the other's, even with words joined."""
    shorter, longer = sorted((first, second), key=len)
    joined = [
        RoughWord((one.spellings[0] + other.spellings[0],), frozenset("?"))
        for one, other in pairwise(longer)
    ]
    total = 0.0
    for word in shorter:
        if not (best := max([_likeness(word, other) for other in (*longer, *joined)])):
            return 0.0
        total += best
    return total / (len(shorter) + 0.2 * (len(longer) - len(shorter))) if shorter else 0.0


def _likeness(one: RoughWord, other: RoughWord) -> float:
    pairs = product(one.spellings, other.spellings)
    if not (one.sounds and other.sounds):
        return _ALIKE_IN_SOUND * any(a[:1] == b[:1] for a, b in pairs)
    best = max([Indel.normalized_similarity(a, b) for a, b in pairs])
    return best * (best >= (_ALIKE if one.sounds.isdisjoint(other.sounds) else _ALIKE_IN_SOUND))


def _joined(
    count: int,
    candidates: Sequence[Pair],
    score: Callable[[Sequence[Pair]], list[float]],
    threshold: float,
) -> Iterable[tuple[list[int], float]]:
    """Each group's names and its weakest score. In a round, a group joins at most one other."""
    scores = dict(zip(candidates, score(candidates), strict=True))
    links = sorted((pair for pair in scores if scores[pair] >= threshold), key=lambda p: -scores[p])
    group_of, groups = list(range(count)), {number: ([number], 1.0) for number in range(count)}
    while links:
        busy, waiting, checks = set[int](), list[Pair](), dict[Pair, list[Pair]]()
        for link in links:
            one, other = group_of[link[0]], group_of[link[1]]
            if one != other and (one in busy or other in busy):
                waiting.append(link)
            elif one != other:
                busy |= {one, other}
                some = (_spread(groups[own][0]) for own in (one, other))
                checks[one, other] = [link, *((min(p), max(p)) for p in product(*some))]
        # What is known to differ spares the rest of its check.
        open_checks = (
            own for own in checks.values() if all(scores.get(p, 1) >= threshold for p in own)
        )
        new = sorted({pair for own in open_checks for pair in own} - scores.keys())
        scores.update(zip(new, score(new), strict=True))
        for (one, other), pairs in checks.items():
            if (weakest := min(scores.get(pair, 0) for pair in pairs)) >= threshold:
                members, own = groups.pop(other)
                groups[one] = [*groups[one][0], *members], min(weakest, own, groups[one][1])
                for number in members:
                    group_of[number] = one
        links = waiting
    return groups.values()


def _spread(members: list[int]) -> list[int]:
    return members[:: -(-len(members) // _MOST_CHECKED)]
