"""Remember the rules' costs of pairs of keys, which are much cheaper to work out many at a time."""

from collections import defaultdict
from collections.abc import Iterable

from onoma.rules.scorer import RuleScorer

_CACHED = 50_000

Pair = tuple[str, str]


class PairCosts:
    def __init__(self, rules: RuleScorer) -> None:
        self._rules = rules
        self._known: dict[Pair, float] = {}

    def of(self, source: str, target: str) -> float:
        cost = self._known.get((source, target))
        return float(self._rules.costs(source, [target])[0]) if cost is None else cost

    def prepare(self, pairs: Iterable[Pair]) -> None:
        known = self._known if len(self._known) < _CACHED else {}
        wanted: dict[str, list[str]] = defaultdict(list)
        for source, target in set(pairs).difference(known):
            wanted[source].append(target)
        # Sources of one length need the same number of steps.
        comparisons = sorted(wanted.items(), key=lambda item: len(item[0]))
        flat = ((source, target) for source, targets in comparisons for target in targets)
        known.update(zip(flat, self._rules.costs_of(comparisons).tolist(), strict=True))
        self._known = known
