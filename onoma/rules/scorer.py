"""The cost of a pair of spellings under a rule set (Hermjakob and others 2008, section 3.2).

`match` explains one pair. `costs` gives the same numbers for many targets at once.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from onoma.lexicon.arrays import Floats, Ids
from onoma.rules.cost_tables import NO_RULES, CostTables, PatternTrie, patterns_of
from onoma.rules.language import MAX_SOURCE, MAX_TARGET, Rule, RuleSet

Comparison = tuple[str, Sequence[str]]
"""A source, and the targets to cost against it."""

# Small enough for one step's arrays to stay in the processor's cache.
_POSITIONS_AT_ONCE = 4000
_CACHED_CONTEXTS, _CACHED_SOURCES = 50_000, 2000


class RuleMatch(NamedTuple):
    cost: float
    rules: tuple[Rule, ...]


class RuleScorer:
    def __init__(self, rule_set: RuleSet, sounds: Callable[[str], str] = str) -> None:
        """`sounds` gives a source in the letters that the rules are written in."""
        self.limit, self._sounds = rule_set.limit, sounds
        self._prices = {"": 0.0, **rule_set.styles}
        self._by_source: dict[str, list[Rule]] = defaultdict(list)
        self._conditional: dict[str, list[Rule]] = defaultdict(list)
        for rule in rule_set.rules:
            self._by_source[rule.source.text].append(rule)
            if rule.source.before or rule.source.after:
                self._conditional[rule.source.text].append(rule)
        # Bounded by the rule set. A compiled table is never freed, so evicting would only leak.
        self._table_of = cache(self._compile)
        self._table_at = lru_cache(_CACHED_CONTEXTS)(self._find_table)
        self._tables_along = lru_cache(_CACHED_SOURCES)(self._find_tables)
        targets = {rule.target for rule in rule_set.rules}
        self._trie = PatternTrie({text for target in targets for text in patterns_of(target)})
        self._tables = CostTables(self._trie, list(self._prices))

    def match(self, source: str, target: str) -> RuleMatch | None:
        """The cheapest way to cover both names, or None if there is none within the limit.

        The longest rule is tried first. Shorter ones are tried only while they can still win.
        """
        source = self._sounds(source)
        best: RuleMatch | None = None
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
                best = RuleMatch(cost, used)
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
                group.append((self._sounds(source), targets))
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
        nodes = self._trie.nodes(targets)
        widths = [sum(map(len, own)) + len(own) for _, own in comparisons]
        longest, positions = max(len(source) for source, _ in comparisons), nodes.shape[1]
        # tables[n, size, comparison]: for the `size` letters that start n from the source's end.
        tables = np.full((longest + 1, MAX_SOURCE + 1, len(comparisons)), NO_RULES)
        for number, (source, _) in enumerate(comparisons):
            tables[: len(source) + 1, :, number] = self._tables_along(source)
        # rest[style, n, j]: the cost of a source's last n letters against a target from j on.
        rest = np.full((len(prices), longest + 1, positions + MAX_TARGET), np.inf, np.float32)
        rest[:, 0, ends] = 0
        ahead = as_strided(
            rest,
            (len(prices), MAX_TARGET + 1, longest + 1, positions),
            (rest.strides[0], rest.itemsize, *rest.strides[1:]),
        )
        for left, own in enumerate(tables):
            here, reach = rest[:, left, :positions], min(left, MAX_SOURCE)
            if reach:
                steps = self._tables.costs(own[reach:0:-1].repeat(widths, 1), nodes, len(prices))
                steps += ahead[:, :, left - reach : left]
                steps.min(axis=(1, 2), out=here)
            if not left or "" in self._conditional:
                insertions = self._tables.costs(own[0].repeat(widths), nodes, len(prices))
            np.minimum(here, (insertions + ahead[:, :, left]).min(axis=1), out=here)
        whole = np.repeat([len(s) for s, _ in comparisons], [len(own) for _, own in comparisons])
        cheapest: Floats = (rest[:, whole, ends - lengths] + prices[:, None]).min(axis=0)
        return np.minimum(cheapest, self.limit)

    def _find_tables(self, source: str) -> Ids:
        """For each position from the end, a table for each number of letters that start there."""
        tables = [NO_RULES] * (len(source) + 1) * (MAX_SOURCE + 1)
        for start in range(len(source) + 1):
            row = (len(source) - start) * (MAX_SOURCE + 1)
            for end in range(start, min(start + MAX_SOURCE, len(source)) + 1):
                if (text := source[start:end]) in self._conditional:
                    around = source[start - 1 : start], text, source[end : end + 1]
                    tables[row + end - start] = self._table_at(*around)
                elif text in self._by_source:
                    tables[row + end - start] = self._table_of(text)
        return np.array(tables).reshape(-1, MAX_SOURCE + 1)

    def _find_table(self, before: str, text: str, after: str) -> int:
        window, rules = before + text + after, self._conditional[text]
        fitting = (n for n, rule in enumerate(rules) if rule.source.matches(window, len(before)))
        return self._table_of(text, *fitting)

    def _applicable(self, source: str, i: int, target: str, j: int) -> Iterator[Rule]:
        for size in range(min(MAX_SOURCE, len(source) - i), -1, -1):
            rules = self._by_source.get(source[i : i + size], ())
            fitting = (
                r for r in rules if r.target.matches(target, j) and r.source.matches(source, i)
            )
            yield from sorted(fitting, key=lambda rule: -len(rule.target.text))

    def _compile(self, text: str, *fitting: int) -> int:
        """`fitting` numbers those of the text's conditional rules whose source context holds."""
        general = (r for r in self._by_source[text] if not r.source.before + r.source.after)
        return self._tables.add([*general, *(self._conditional[text][n] for n in fitting)])
