"""The cost of a pair of spellings under a rule set (Hermjakob and others 2008, section 3.2).

`match` explains one pair. `costs` gives the same numbers for many targets at once.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from onoma.lexicon.arrays import Floats, Ids, code_matrix
from onoma.rules.language import END, MAX_SOURCE, MAX_TARGET, START, Rule, RuleSet

Costs = NDArray[np.float32]

# Opens the pattern of a rule that has no left context.
_ANYTHING = "*"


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
        self._trie = _Trie({pattern for rule in rule_set.rules for pattern in _patterns(rule)})
        self._tables = lru_cache(maxsize=600)(self._build_tables)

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
        if not targets:
            return np.zeros(0)
        prices = np.array(list(self._prices.values()) if styles else [0.0])[:, None]
        nodes = self._trie.nodes(targets)
        positions = nodes.shape[1]
        # rest[i, style, j, n]: the cost of the source from i on against target n from j on.
        shape = (len(source) + 1, len(prices), positions + MAX_TARGET, len(targets))
        rest = np.full(shape, np.inf, np.float32)
        rest[-1, :, [len(target) for target in targets], np.arange(len(targets))] = 0
        steps = rest.strides
        ahead = as_strided(
            rest,
            (shape[0], MAX_TARGET + 1, shape[1], positions, shape[3]),
            (steps[0], steps[2], *steps[1:]),
        )
        gathered: dict[tuple[str, tuple[Rule, ...]], Costs] = {}
        for i in reversed(range(len(source) + 1)):
            here = rest[i, :, :positions]
            for size in range(min(MAX_SOURCE, len(source) - i), -1, -1):
                text = source[i : i + size]
                if text in self._conditional:
                    rules = self._conditional[text]
                    key = (text, tuple(rule for rule in rules if rule.source.matches(source, i)))
                    if key not in gathered:
                        gathered[key] = self._gather(*key, styles, nodes)
                    step = gathered[key]
                    np.minimum(here, (ahead[i + size, : len(step)] + step).min(axis=0), out=here)
        cheapest: Floats = np.minimum((rest[0, :, 0] + prices).min(axis=0), self.limit)
        return cheapest

    def _applicable(self, source: str, i: int, target: str, j: int) -> Iterator[Rule]:
        for size in range(min(MAX_SOURCE, len(source) - i), -1, -1):
            for rule in self._by_source.get(source[i : i + size], ()):
                if rule.target.matches(target, j) and rule.source.matches(source, i):
                    yield rule

    def _gather(self, text: str, conditional: tuple[Rule, ...], styles: bool, nodes: Ids) -> Costs:
        table, uses_left_context = self._tables(text, conditional, styles and text in self._styled)
        costs: Costs = table.take(nodes[0], axis=2)
        return np.minimum(costs, table.take(nodes[1], axis=2)) if uses_left_context else costs

    def _build_tables(
        self, text: str, conditional: tuple[Rule, ...], with_styles: bool
    ) -> tuple[Costs, bool]:
        """The cheapest rule for this source text, by [target length, style, trie node]."""
        general = (r for r in self._by_source[text] if not r.source.before + r.source.after)
        rules = [rule for rule in (*general, *conditional) if with_styles or not rule.style]
        styles = list(self._prices) if with_styles else [""]
        longest = max((len(rule.target.text) for rule in rules), default=0)
        table = np.full((longest + 1, len(styles), len(self._trie.prefixes)), np.inf, np.float32)
        for rule in sorted(rules, key=lambda rule: -rule.cost):
            style = styles.index(rule.style) if rule.style else slice(None)
            for pattern in _patterns(rule):
                table[len(rule.target.text), style, self._trie.below(pattern)] = rule.cost
        return table, any(rule.target.before for rule in rules)


class _Trie:
    """Target patterns, contexts included. In sorted order every subtree is one slice."""

    def __init__(self, patterns: set[str]) -> None:
        whole = patterns | {_ANYTHING}
        self.prefixes = sorted({text[:size] for text in whole for size in range(len(text) + 1)})
        self._depth = max(map(len, whole))
        letters = sorted({ord(letter) for text in whole for letter in text})
        self._column = np.zeros(letters[-1] + 2, np.intp)
        self._column[letters] = np.arange(1, len(letters) + 1)
        numbers = {prefix: number for number, prefix in enumerate(self.prefixes)}
        self._next = np.zeros((len(numbers) + 1, len(letters) + 1), np.int32) - 1
        for prefix in self.prefixes[1:]:
            self._next[numbers[prefix[:-1]], self._column[ord(prefix[-1])]] = numbers[prefix]

    def below(self, pattern: str) -> slice:
        return slice(*(bisect_left(self.prefixes, p) for p in (pattern, pattern + "\U0010ffff")))

    def nodes(self, targets: Sequence[str]) -> Ids:
        """The deepest node that fits, by [without or with left context, position, target]."""
        codes = code_matrix([f"{START}{target}{END}" for target in targets])
        positions = len(codes) - 1
        columns = np.zeros((positions + self._depth, len(targets)), np.intp)
        columns[: len(codes)] = self._column.take(codes, mode="clip")
        opening = np.full_like(columns[:positions], self._column[ord(_ANYTHING)])
        node = self._next[0, np.stack([opening, columns[:positions]])]
        deepest: Ids = np.maximum(node, 0).astype(np.int64)
        for depth in range(1, self._depth):
            node = self._next[node, columns[depth : depth + positions]]
            np.maximum(deepest, node, out=deepest)
        return deepest


def _patterns(rule: Rule) -> list[str]:
    text, before, after = rule.target
    lefts = before.replace(START, f"{START} ") or _ANYTHING
    rights = list(after.replace(END, f"{END} ")) or [""]
    return [left + text + right for left in lefts for right in rights]
