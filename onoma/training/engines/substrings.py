"""Count substring pairs in aligned words, and make tables of them."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from onoma.classical.engine import SubstringEntry, Table
from onoma.language.profile import TextPair
from onoma.training.engines.training_pairs import AlignedPair

_MOST_TARGETS = 12
# From this many distinct pairs on, a long one that was seen once costs more than it gives.
_PRUNE_FROM = 100_000


def count_substrings(words: Iterable[AlignedPair], longest: int) -> dict[TextPair, float]:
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
            table[source].append(
                SubstringEntry(target, *(round(math.log(share), 2) for share in shares))
            )
    return dict(sorted(table.items()))
