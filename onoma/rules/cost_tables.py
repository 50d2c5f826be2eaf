"""Rules compiled into arrays, so that their costs at many positions take one look-up."""

import threading
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Ids
from onoma.rules.language import MAX_TARGET, Rule
from onoma.rules.patterns import PatternTrie, patterns_of

Costs = NDArray[np.float32]

NO_RULES = 0


class CostTables:
    """A table gives, for each node of the trie, the cheapest of some rules that fits there.

    Tables are compiled as they are needed, since one name uses few of them.
    """

    def __init__(self, trie: PatternTrie, styles: Sequence[str]) -> None:
        self._trie, self._styles = trie, list(styles)
        self._columns: NDArray[Any] = np.zeros((1, len(trie.prefixes)), np.uint16)
        self._costs = np.full((len(styles), MAX_TARGET + 1, 1), np.inf, np.float32)
        self._table_count = self._column_count = 1
        self._lock = threading.Lock()

    def add(self, rules: Sequence[Rule]) -> int:
        """Compile a table, and return its number."""
        by_pattern = defaultdict(list)
        for rule in rules:
            for pattern in patterns_of(rule):
                by_pattern[pattern].append(rule)
        with self._lock:
            table, first = self._table_count, self._column_count
            self._table_count, self._column_count = table + 1, first + len(by_pattern)
            self._make_room()
            columns = self._columns[table]
            # A node takes the column of its longest pattern, which holds the shorter ones too.
            for column, pattern in enumerate(sorted(by_pattern), first):
                nodes, costs = self._trie.below(pattern), self._costs[..., column]
                costs[:] = self._costs[..., columns[nodes.start]]
                columns[nodes] = column
                for rule in by_pattern[pattern]:
                    style = self._styles.index(rule.style) if rule.style else slice(None)
                    cell = style, len(rule.target.text)
                    costs[cell] = np.minimum(costs[cell], rule.cost)
        return table

    def costs(self, tables: Ids, nodes: Ids, style_count: int) -> Costs:
        """By [style, target length, *tables.shape]; a table's last axis is that of the nodes."""
        rows, costs = tables * self._columns.shape[1], self._costs[:style_count]
        plain, by_left = (costs.take(self._columns.take(rows + own), axis=2) for own in nodes)
        cheapest: Costs = np.minimum(plain, by_left, out=plain)
        return cheapest

    def _make_room(self) -> None:
        # Other threads may be reading, so an array is filled before it replaces the old one.
        kind = np.promote_types(np.uint16, np.min_scalar_type(self._column_count))
        if self._table_count > len(self._columns) or kind != self._columns.dtype:
            columns = np.zeros((4 * self._table_count, self._columns.shape[1]), kind)
            columns[: self._table_count - 1] = self._columns[: self._table_count - 1]
            self._columns = columns
        if self._column_count > self._costs.shape[2]:
            self._costs = np.pad(self._costs, ((0, 0), (0, 0), (0, self._column_count)))
