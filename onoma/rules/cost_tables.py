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
_BLOCK_BITS = 5
_BLOCK = 1 << _BLOCK_BITS


class CostTables:
    """A table gives, for each node of the trie, the cheapest of some rules that fits there.

    Tables are compiled as they are needed, since one name uses few of them. Nearly all of a table
    is empty, so it is kept in blocks of nodes, and the empty blocks are all the first.
    """

    def __init__(self, trie: PatternTrie, styles: Sequence[str]) -> None:
        self._trie, self._styles = trie, list(styles)
        self._block_starts = np.zeros((1, len(trie.prefixes) // _BLOCK + 1), np.int32)
        self._columns = np.zeros((1, _BLOCK), np.int32)
        self._costs = np.full((len(styles), MAX_TARGET + 1, 1), np.inf, np.float32)
        self._table_count = self._block_count = self._column_count = 1
        self._lock = threading.Lock()

    def add(self, rules: Sequence[Rule]) -> int:
        """Compile a table, and return its number."""
        by_pattern = defaultdict(list)
        for rule in rules:
            for pattern in patterns_of(rule):
                by_pattern[pattern].append(rule)
        with self._lock:
            first, self._column_count = self._column_count, self._column_count + len(by_pattern)
            self._costs = _with_room(self._costs, self._column_count, axis=2)
            columns = np.zeros(self._block_starts.shape[1] * _BLOCK, np.int32)
            # A node takes the column of its longest pattern, which holds the shorter ones too.
            for column, pattern in enumerate(sorted(by_pattern), first):
                nodes, costs = self._trie.below(pattern), self._costs[..., column]
                costs[:] = self._costs[..., columns[nodes.start]]
                columns[nodes] = column
                for rule in by_pattern[pattern]:
                    style = self._styles.index(rule.style) if rule.style else slice(None)
                    cell = style, len(rule.target.text)
                    costs[cell] = np.minimum(costs[cell], rule.cost)
            return self._store(columns.reshape(-1, _BLOCK))

    def costs(self, tables: Ids, nodes: Ids, style_count: int) -> Costs:
        """By [style, target length, *tables.shape]; a table's last axis is that of the nodes."""
        rows, costs = tables * self._block_starts.shape[1], self._costs[:style_count]
        plain, by_left = (
            costs.take(self._columns.take(self._block_starts.take(rows + block) + within), axis=2)
            for block, within in zip(nodes >> _BLOCK_BITS, nodes & (_BLOCK - 1), strict=True)
        )
        cheapest: Costs = np.minimum(plain, by_left, out=plain)
        return cheapest

    def _store(self, blocks: NDArray[np.int32]) -> int:
        filled = np.flatnonzero(blocks.any(axis=1))
        table, places = self._table_count, self._block_count + np.arange(len(filled))
        self._table_count, self._block_count = table + 1, self._block_count + len(filled)
        self._columns = _with_room(self._columns, self._block_count, axis=0)
        self._block_starts = _with_room(self._block_starts, self._table_count, axis=0)
        self._columns[places] = blocks[filled]
        self._block_starts[table, filled] = places * _BLOCK
        return table


def _with_room(array: NDArray[Any], size: int, axis: int) -> NDArray[Any]:
    """A larger copy if need be: other threads may still be reading the old one."""
    if size <= array.shape[axis]:
        return array
    added = size * 3 // 2 - array.shape[axis]
    return np.pad(array, [(0, added * (own == axis)) for own in range(array.ndim)])
