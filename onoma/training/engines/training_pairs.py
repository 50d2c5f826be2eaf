"""The aligned word pairs that engines learn from, and the substring tables counted in them."""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from onoma.classical.engine import SubstringEntry, Table
from onoma.data.aligner import LetterAligner
from onoma.data.database import NamesDatabase
from onoma.language.profile import TextPair

_MOST_PAIRS = 150_000


_MOST_TARGETS = 12
# From this many distinct pairs on, a long one that was seen once costs more than it gives.
_PRUNE_FROM = 100_000


class AlignedPair(NamedTuple):
    pieces: Sequence[TextPair]
    weight: float = 1.0
    clusters: frozenset[str] = frozenset()


@dataclass(frozen=True)
class TrainingPairs:
    pairs: dict[TextPair, tuple[float, frozenset[str]]]
    """A source's key and its spelling without spaces, with their weight and origin clusters."""

    @classmethod
    def of(cls, database: NamesDatabase) -> "TrainingPairs":
        counts: dict[TextPair, float] = defaultdict(float)
        clusters: dict[TextPair, set[str]] = defaultdict(set)
        for word in database.words:
            spelling = database.target.spell(word.target).replace(" ", "")
            pair = (database.source.key(word.source), spelling)
            if word.folded != "target" and all(pair):
                counts[pair] += word.weight
                likely = (country for country, share in word.origins.items() if share >= 0.25)
                clusters[pair].update(filter(None, map(database.clusters.get, likely)))
        pairs = random.Random(0).sample(sorted(counts), min(len(counts), _MOST_PAIRS))
        # Common names count for more, but not so much that they drown the rest.
        return cls({pair: (counts[pair] ** 0.5, frozenset(clusters[pair])) for pair in pairs})

    @cached_property
    def aligned(self) -> list[AlignedPair]:
        pairs = list(self.pairs)
        alignments = LetterAligner(pairs).align(pairs)
        return [
            AlignedPair(pieces, *facts)
            for pieces, facts in zip(alignments, self.pairs.values(), strict=True)
            if pieces
        ]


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
