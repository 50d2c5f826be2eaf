"""The cost of a pair of spellings under a rule set (Hermjakob and others 2008, section 3.2).

`match` explains one pair. `costs` gives the same numbers for many targets at once.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from onoma.lexicon.arrays import Floats
from onoma.rules.language import MAX_SOURCE, MAX_TARGET, Rule, RuleSet
from onoma.rules.patterns import CostTable, PatternTrie, patterns_of

Comparison = tuple[str, Sequence[str]]
"""A source, and the targets to cost against it."""

# Small enough for one step's arrays to stay in the processor's cache.
_POSITIONS_AT_ONCE = 4000
_CACHED_TABLES = 3000


class Match(NamedTuple):
    cost: float
    rules: tuple[Rule, ...]


class RuleScorer:
    def __init__(self, rule_set: RuleSet) -> None:
        self.limit = rule_set.limit
        self._prices = {"": 0.0, **rule_set.styles}
        self._by_source: dict[str, list[Rule]] = defaultdict(list)
        for rule in sorted(rule_set.rules, key=lambda rule: -len(rule.target.text)):
            self._by_source[rule.source.text].append(rule)
        self._conditional = {
            text: [rule for rule in rules if rule.source.before or rule.source.after]
            for text, rules in self._by_source.items()
        }
        self._styled = {rule.source.text for rule in rule_set.rules if rule.style}
        self._trie = PatternTrie({text for rule in rule_set.rules for text in patterns_of(rule)})
        self._tables = lru_cache(_CACHED_TABLES)(self._build_table)

    def match(self, source: str, target: str) -> Match | None:
        """The cheapest way to cover both names, or None if there is none within the limit.

        The longest rule is tried first. Shorter ones are tried only while they can still win.
        """
        best: Match | None = None
        reached: dict[tuple[int, int, str, bool], float] = {}
        stack: list[tuple[int, int, str, float, tuple[Rule, ...]]] = [(0, 0, "", 0.0, ())]
        while stack:
            i, j, style, cost, used = stack.pop()
            inserted = bool(used) and not used[-1].source.text
            bound = min(
                best.cost if best else math.inf, reached.get((i, j, style, inserted), math.inf)
            )
            if cost > self.limit or cost >= bound - 1e-9:
                continue
            reached[i, j, style, inserted] = cost
            if (i, j) == (len(source), len(target)):
                best = Match(cost, used)
            for rule in reversed(list(self._applicable(source, i, target, j))):
                if (inserted and not rule.source.text) or (style and rule.style not in ("", style)):
                    continue
                total = cost + rule.cost + (0 if style else self._prices[rule.style])
                ends = (i + len(rule.source.text), j + len(rule.target.text))
                stack.append((*ends, style or rule.style, total, (*used, rule)))
        return best

    def costs(self, source: str, targets: Sequence[str], *, styles: bool = True) -> Floats:
        """The cost of each target, and the limit for those that cost more or do not match.

        Without `styles` their rules are ignored, which is several times faster.
        """
        return self.costs_of([(source, targets)], styles=styles)

    def costs_of(self, comparisons: Sequence[Comparison], *, styles: bool = True) -> Floats:
        """The `costs` of several comparisons, end to end."""
        room = _POSITIONS_AT_ONCE // (len(self._prices) if styles else 1)
        costs, group, size = [np.zeros(0)], list[Comparison](), 0
        for source, targets in comparisons:
            if targets:
                group.append((source, targets))
                size += sum(map(len, targets))
            if size >= room:
                costs.append(self._cheapest(group, styles))
                group, size = [], 0
        return np.concatenate([*costs, self._cheapest(group, styles)] if group else costs)

    def _cheapest(self, comparisons: Sequence[Comparison], styles: bool) -> Floats:
        prices = np.array(list(self._prices.values()) if styles else [0.0])
        targets = [target for _, own in comparisons for target in own]
        lengths = np.fromiter(map(len, targets), np.int64, len(targets))
        ends = np.cumsum(lengths + 1) - 1
        bounds = accumulate((sum(map(len, own)) + len(own) for _, own in comparisons), initial=0)
        spans = [slice(*span) for span in pairwise(bounds)]
        nodes = self._trie.nodes(targets)
        own_nodes = [np.ascontiguousarray(nodes[:, span]) for span in spans]
        longest, positions = max(len(source) for source, _ in comparisons), nodes.shape[1]
        # rest[n, style, j]: the cost of a source's last n letters against a target from j on.
        rest = np.full((longest + 1, len(prices), positions + MAX_TARGET), np.inf, np.float32)
        rest[0, :, ends] = 0
        shape = (MAX_TARGET + 1, len(prices), positions)
        ahead = as_strided(
            rest, (longest + 1, *shape), (rest.strides[0], rest.itemsize, *rest.strides[1:])
        )
        # steps[source length, target length, style, j]: the cheapest rule that starts there.
        steps = np.empty((MAX_SOURCE + 1, *shape), np.float32)
        inserting: list[CostTable | None] = [None] * len(comparisons)
        for left in range(longest + 1):
            steps[1 if left else 0 :] = np.inf
            for n, (source, _) in enumerate(comparisons):
                for size, table in self._tables_at(source, len(source) - left, styles):
                    if not size:
                        if table is inserting[n]:
                            continue
                        inserting[n], steps[0, ..., spans[n]] = table, np.inf
                    steps[size, : table.lengths, :, spans[n]] = table.at(own_nodes[n])
            here, reach = rest[left, :, :positions], min(left, MAX_SOURCE)
            if reach:
                onward = steps[1 : reach + 1]
                onward += ahead[left - reach : left][::-1]
                onward.min(axis=(0, 1), out=here)
            np.minimum(here, (steps[0] + ahead[left]).min(axis=0), out=here)
        whole = np.repeat([len(s) for s, _ in comparisons], [len(own) for _, own in comparisons])
        cheapest: Floats = (rest[whole, :, ends - lengths] + prices).min(axis=1)
        return np.minimum(cheapest, self.limit)

    def _tables_at(self, source: str, i: int, styles: bool) -> Iterator[tuple[int, CostTable]]:
        for size in range(min(MAX_SOURCE, len(source) - i) + 1 if i >= 0 else 0):
            text = source[i : i + size]
            if (rules := self._conditional.get(text)) is not None:
                fitting = [n for n, rule in enumerate(rules) if rule.source.matches(source, i)]
                yield size, self._tables(text, styles and text in self._styled, *fitting)

    def _applicable(self, source: str, i: int, target: str, j: int) -> Iterator[Rule]:
        for size in range(min(MAX_SOURCE, len(source) - i), -1, -1):
            for rule in self._by_source.get(source[i : i + size], ()):
                if rule.target.matches(target, j) and rule.source.matches(source, i):
                    yield rule

    def _build_table(self, text: str, with_styles: bool, *fitting: int) -> CostTable:
        """`fitting` numbers those of the text's conditional rules whose source context holds."""
        conditional = [self._conditional[text][n] for n in fitting]
        general = (r for r in self._by_source[text] if not r.source.before + r.source.after)
        rules = [rule for rule in (*general, *conditional) if with_styles or not rule.style]
        return CostTable(rules, self._trie, list(self._prices) if with_styles else [""])
