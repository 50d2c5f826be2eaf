"""Tables of substring pairs, counted from aligned words."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from onoma.classical.training_pairs import Aligned
from onoma.language.profile import TextPair

_MOST_TARGETS = 12
# From this many distinct pairs on, a long one that was seen once costs more than it gives.
_PRUNE_FROM = 100_000


class Entry(NamedTuple):
    target: str
    channel: float
    """log P(source | target)"""
    direct: float
    """log P(target | source)"""


Table = dict[str, list[Entry]]


def count_substrings(words: Iterable[Aligned], longest: int) -> dict[TextPair, float]:
    """Every run of pieces with letters on both sides. A silent letter joins its neighbours."""
    counts: dict[TextPair, float] = defaultdict(float)
    for pieces, weight, _ in words:
        for start in range(len(pieces)):
            source = target = ""
            for own, other in pieces[start:]:
                source, target = source + own, target + other
                if len(source) > longest or len(target) > longest:
                    break
                if source and target:
                    counts[source, target] += weight
    return counts


def table_of(
    counts: Mapping[TextPair, float],
    most_targets: int = _MOST_TARGETS,
    *,
    prune: bool = True,
    fold: Callable[[str], str] = str,
) -> Table:
    """Each source's commonest targets. One count is added, or a lone sighting would be certain.

    The language models know only folded targets, so the channel also chooses among their spellings.
    """
    sources: dict[str, float] = defaultdict(lambda: 1.0)
    targets: dict[str, float] = defaultdict(lambda: 1.0)
    for (source, target), count in counts.items():
        sources[source] += count
        targets[fold(target)] += count
    least = 2 if prune and len(counts) > _PRUNE_FROM else 0
    table: Table = defaultdict(list)
    for (source, target), count in sorted(counts.items(), key=lambda item: -item[1]):
        # Short sources are the most ambiguous.
        room = most_targets * (2 if len(source) == 1 else 1)
        if (count >= least or len(source) == 1) and len(table[source]) < room:
            shares = (count / targets[fold(target)], count / sources[source])
            table[source].append(Entry(target, *(round(math.log(share), 2) for share in shares)))
    return dict(sorted(table.items()))


class Symbols:
    """One character for each token, so that letter models and the aligner work on tokens."""

    _FIRST = 0xF0000

    def __init__(self, tokens: Iterable[str]) -> None:
        self.tokens = sorted(set(tokens))
        self._symbols = {token: chr(self._FIRST + n) for n, token in enumerate(self.tokens)}

    def encode(self, tokens: Iterable[str]) -> str:
        return "".join(map(self._symbols.__getitem__, tokens))

    def decode(self, symbols: str) -> list[str]:
        return [self.tokens[ord(symbol) - self._FIRST] for symbol in symbols]

    def __contains__(self, token: str) -> bool:
        return token in self._symbols
