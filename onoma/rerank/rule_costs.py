"""The rule costs of words' candidates, each worked out once for all the readings of its word."""

from collections.abc import Collection, Sequence

from onoma.rerank.pool import Pool
from onoma.rules.scorer import RuleScorer


def rule_costs(
    rules: RuleScorer, wanted: Sequence[tuple[Pool, Collection[str]]], *, styles: bool
) -> list[float]:
    """Of each pool's word against some keys, end to end."""
    memories = [p.found.styled_rule_costs if styles else p.found.rule_costs for p, _ in wanted]
    missing: dict[str, dict[str, float]] = {}
    for (pool, keys), memory in zip(wanted, memories, strict=True):
        if new := [key for key in keys if key not in memory]:
            missing.setdefault(pool.word.key, {}).update(dict.fromkeys(new, 0.0))
    comparisons = [(source, list(keys)) for source, keys in missing.items()]
    costs = iter(rules.costs_of(comparisons, styles=styles).tolist())
    fresh = {source: dict(zip(keys, costs, strict=False)) for source, keys in comparisons}
    values: list[float] = []
    for (pool, keys), memory in zip(wanted, memories, strict=True):
        memory.update(fresh.get(pool.word.key, ()))
        values += map(memory.__getitem__, keys)
    return values
