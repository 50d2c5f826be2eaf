"""Rules compiled into arrays, so that their costs at many positions take one look-up."""

import threading
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Ids
from onoma.rules.language import END, MAX_TARGET, START, Rule

# Opens the pattern of a rule that has no left context.
_ANYTHING = "*"

Costs = NDArray[np.float32]

NO_RULES = 0
_BLOCK_BITS = 5
_BLOCK = 1 << _BLOCK_BITS


class PatternTrie:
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
        """The deepest node that fits, by [without or with left context, position].

        The targets lie end to end, each with a position for every letter and one for its end.
        """
        text = END.join(targets) + END * self._depth
        codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)
        columns = self._column.take(codes, mode="clip")
        positions = len(text) - self._depth + 1
        before = np.full((2, positions), self._column[ord(_ANYTHING)])
        before[1, 0] = start = self._column.take(ord(START), mode="clip")
        before[1, 1:] = np.where(codes == ord(END), start, columns)[: positions - 1]
        node = self._next[0].take(before)
        deepest: Ids = np.maximum(node, 0)
        for depth in range(self._depth - 1):
            # The last row is the dead end, which -1 reaches.
            node = self._next.take(node * self._next.shape[1] + columns[depth : depth + positions])
            np.maximum(deepest, node, out=deepest)
        return deepest.astype(np.int64)


def patterns_of(rule: Rule) -> list[str]:
    text, before, after = rule.target
    lefts = before.replace(START, f"{START} ") or _ANYTHING
    rights = list(after.replace(END, f"{END} ")) or [""]
    return [left + text + right for left in lefts for right in rights]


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
