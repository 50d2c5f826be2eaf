"""The word pairs that an engine learns from."""

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from onoma.data.aligner import LetterAligner
from onoma.data.database import NamesDatabase
from onoma.language.profile import TextPair

_MOST_PAIRS = 150_000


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
