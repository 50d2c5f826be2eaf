"""Learn the rewrites that turn one list of spellings into another, greedily (Brill 1995)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, product
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from onoma.rules.rewrites import END, START, Rewrite, replaced

_MOST_REWRITES, _MOST_TRIED, _MOST_CONTEXT = 80, 200, 2
# The base misreads many words too, so a rewrite that mends only a few is chance.
_LEAST_GAIN, _LEAST_GAIN_PER_WORD = 3, 0.004
# In words that become right. A style is consistent, so a rewrite that also harms is none of it.
_NEARER, _IDLE, _FURTHER, _BROKEN = 0.5, 0.25, 1.0, 2.0
# Of two that mend as much, the simpler holds for more new words.
_COST_OF_CHARACTER, _COST_OF_CONDITION = 0.1, 2.0


class Respelled(NamedTuple):
    source: str
    before: str
    after: str


def learn_rewrites(words: Sequence[Respelled], ignored: str = "") -> tuple[Rewrite, ...]:
    """A difference in the `ignored` character is none."""
    words = [Respelled(s, f"{START}{a}{END}", f"{START}{b}{END}") for s, a, b in words]
    least, learned = max(_LEAST_GAIN, _LEAST_GAIN_PER_WORD * len(words)), list[Rewrite]()
    while len(learned) < _MOST_REWRITES:
        seen = Counter(change for word in words for change in dict.fromkeys(_changes(word)))
        tried = (
            own
            for change, _ in seen.most_common(_MOST_TRIED)
            for own in _merits(*change, words, ignored)
        )
        merit, best = max(tried, key=lambda own: own[0], default=(-math.inf, Rewrite("", "")))
        if merit <= least - 1:
            break
        learned.append(best)
        words = [
            word._replace(before=replaced(word.before, best.old, best.new))
            if best.letter in word.source
            else word
            for word in words
        ]
    return tuple(learned)


def _changes(word: Respelled) -> Iterator[tuple[str, str]]:
    """Each difference, with every amount of what stands round it."""
    _, before, after = word
    edits = Levenshtein.editops(before[1:-1], after[1:-1]).as_opcodes()
    for is_same, group in groupby(edits, lambda edit: edit.tag == "equal"):
        if is_same:
            continue
        run = list(group)
        start, end = run[0].src_start + 1, run[-1].src_end + 1
        new = after[run[0].dest_start + 1 : run[-1].dest_end + 1]
        for left, right in product(range(_MOST_CONTEXT + 1), repeat=2):
            head, tail = before[max(0, start - left) : start], before[end : end + right]
            if old := head + before[start:end] + tail:
                yield old, head + new + tail


def _merits(
    old: str, new: str, words: Sequence[Respelled], ignored: str
) -> Iterator[tuple[float, Rewrite]]:
    """How many words it mends, everywhere and under each letter of the sources."""
    gains: dict[str, float] = defaultdict(float)
    for source, before, after in words:
        if old in before:
            now = replaced(before, old, new)
            is_changed = now.replace(ignored, "") != before.replace(ignored, "")
            was, left = (
                Levenshtein.distance(text.replace(ignored, ""), after.replace(ignored, ""))
                for text in (before, now)
            )
            mended = 1 if not left else _NEARER
            harmed = _BROKEN if not was else _FURTHER
            for letter in ("", *dict.fromkeys(source)):
                gains[letter] += (
                    mended if left < was else -harmed if left > was else -_IDLE * is_changed
                )
    for letter, gain in gains.items():
        cost = _COST_OF_CHARACTER * len(old) + _COST_OF_CONDITION * bool(letter)
        yield gain - cost, Rewrite(old, new, letter)
