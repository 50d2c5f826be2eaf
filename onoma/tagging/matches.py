"""How well a stem spells a well-known name: a cheap form of the model's confidence."""

from collections.abc import Iterable

import numpy as np

from onoma.rerank.resources import Resources
from onoma.tagging.hashed import HashedCodes

_COSTED = 12
_WORST = -10


class Matches:
    """Most of the tagger's time would go here, so a tagger stores those of its training text."""

    def __init__(self, resources: Resources, stored: HashedCodes, cached: int | None) -> None:
        self._resources, self.stored, self._most = resources, stored, cached
        self._codes: dict[str, int] = {}

    def of(self, stem: str) -> int:
        code = self.stored.one(stem) or self._codes.get(stem) or self._measure([stem])[stem]
        return code + _WORST

    def prepare(self, stems: Iterable[str]) -> None:
        """Measure many at once, which is quicker than one by one."""
        self._measure([s for s in set(stems) if s not in self._codes and not self.stored.one(s)])

    def table(self, stems: Iterable[str]) -> HashedCodes:
        return HashedCodes.of({stem: self.of(stem) - _WORST for stem in stems})

    def _measure(self, stems: list[str]) -> dict[str, int]:
        resources, lexicon = self._resources, self._resources.lexicon
        fames, comparisons = [], []
        for stem in stems:
            entries = lexicon.look_up(resources.skeletons.of(stem, limit=2))
            bearers = np.log1p(lexicon.bearers(entries))
            rows = (-bearers).argsort(kind="stable")[:_COSTED]
            fames.append(bearers[rows])
            comparisons.append((stem, lexicon.keys.take(entries[rows])))
        costs, start, codes = resources.rules.costs_of(comparisons, styles=False), 0, {}
        for stem, fame in zip(stems, fames, strict=True):
            best = np.max(fame - 10 * costs[start : start + len(fame)], initial=_WORST)
            codes[stem], start = int(best // 2) - _WORST, start + len(fame)
        if self._most and len(self._codes) > self._most:
            self._codes = {}
        self._codes.update(codes)
        return codes
