"""How well a word of running text spells some name of the lexicon."""

from collections.abc import Iterable

import numpy as np

from onoma.lexicon import priors
from onoma.rerank.resources import Resources
from onoma.text.word_tables import HashedCodes

_NAMES_COSTED = 12
_WORST_MATCH = -10


class Matches:
    """How well a stem spells some common listed name: its commonness, less its rule cost.

    This is slow to measure, so a tagger stores the answers for the stems of its training text.
    """

    def __init__(self, resources: Resources, stored: HashedCodes, cached: int | None) -> None:
        self._resources, self.stored, self._most = resources, stored, cached
        self._codes: dict[str, int] = {}

    def of(self, stem: str) -> int:
        code = self.stored.one(stem) or self._codes.get(stem) or self._measure([stem])[stem]
        return code + _WORST_MATCH

    def prepare(self, stems: Iterable[str]) -> None:
        """Measure many at once, which is quicker than one by one."""
        if new := [s for s in set(stems) if s not in self._codes and not self.stored.one(s)]:
            self._measure(new)

    def table(self, stems: Iterable[str]) -> HashedCodes:
        return HashedCodes.of({stem: self.of(stem) - _WORST_MATCH for stem in stems})

    def _measure(self, stems: list[str]) -> dict[str, int]:
        resources, lexicon = self._resources, self._resources.lexicon
        commonest, comparisons = [], []
        for stem in stems:
            entries = lexicon.look_up(resources.skeletons.of(stem, limit=2))
            bearers = priors.commonness(lexicon, entries)
            rows = (-bearers).argsort(kind="stable")[:_NAMES_COSTED]
            commonest.append(bearers[rows])
            comparisons.append((stem, lexicon.keys.take(entries[rows])))
        costs, start, codes = resources.rules.costs_of(comparisons, styles=False), 0, {}
        for stem, own in zip(stems, commonest, strict=True):
            best = np.max(own - 10 * costs[start : start + len(own)], initial=_WORST_MATCH)
            codes[stem], start = int(best // 2) - _WORST_MATCH, start + len(own)
        if self._most and len(self._codes) > self._most:
            self._codes = {}
        self._codes.update(codes)
        return codes
