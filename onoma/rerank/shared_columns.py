"""Measure a word's candidates once for all the origins that its names suggest."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from onoma.rerank.findings import Measured
from onoma.rerank.pool import Batch, Feature, Pool

# A common word meets ever more sets of candidates, through the known names that it is in.
_MOST_FOR_A_WORD = 32


class SharedColumns:
    """Neighbouring features that no estimated origin moves, in a plan where none brings options."""

    def __init__(self, *features: Feature) -> None:
        self._features = features
        self.names = tuple(name for feature in features for name in feature.names)

    def measure(self, batch: Batch) -> Sequence[ArrayLike]:
        asked = [(pool, self._question(pool)) for pool in batch.pools]
        columns = {own: p.found.columns[own] for p, own in asked if own in p.found.columns}
        if new := {own: pool for pool, own in asked if own not in columns}:
            fresh = Batch(list(new.values()))
            values = np.array([*chain(*(own.measure(fresh) for own in self._features))], float)
            for question, (pool, span) in zip(new, fresh.spans(), strict=True):
                columns[question] = copy = values[:, span].copy()
                if len(pool.found.columns) < _MOST_FOR_A_WORD:
                    pool.found.columns[question] = copy
        return list(np.concatenate([columns[own] for _, own in asked], axis=1))

    def _question(self, pool: Pool) -> Measured:
        spellings = [option.spelling for option in pool.options.values()]
        return self.names[0], pool.word.without_estimates(), (*pool.options, *spellings)
