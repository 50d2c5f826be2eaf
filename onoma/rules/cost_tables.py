"""Rules compiled into arrays, so that their costs at many positions take one look-up."""

import math
import threading
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Ids
from onoma.rules.language import END, MAX_TARGET, START, Rule, Side

# Opens the pattern of a rule that has no left context.
_ANYTHING = "*"

Costs = NDArray[np.float32]

NO_RULES = 0
_BLOCK_BITS = 5
_BLOCK = 1 << _BLOCK_BITS
_LENGTHS = MAX_TARGET + 1


class PatternTrie:
    """Target patterns, contexts included. In sorted order every subtree is one slice."""

    def __init__(self, patterns: set[str]) -> None:
        prefixes = level = patterns | {_ANYTHING}
        self._depth = max(map(len, prefixes))
        while level := {text[:-1] for text in level} - prefixes:
            prefixes |= level
        self.prefixes = sorted(prefixes)
        self._numbers = numbers = dict(zip(self.prefixes, range(len(prefixes)), strict=True))
        lasts = np.array([ord(prefix[-1]) for prefix in self.prefixes[1:]])
        letters = sorted(set(lasts.tolist()))
        self._column = np.zeros(letters[-1] + 2, np.intp)
        self._column[letters] = np.arange(1, len(letters) + 1)
        self._next = np.full((len(numbers) + 1, len(letters) + 1), -1, np.int32)
        parents = [numbers[prefix[:-1]] for prefix in self.prefixes[1:]]
        self._next[parents, self._column[lasts]] = np.arange(1, len(numbers))

    def below(self, pattern: str) -> range:
        first = self._numbers[pattern]
        return range(first, bisect_left(self.prefixes, pattern + "\U0010ffff", first))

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


def patterns_of(target: Side) -> list[str]:
    text, before, after = target
    if not before and not after:
        return [_ANYTHING + text]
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
        self._columns = np.zeros(_BLOCK, np.int32)
        self._costs = np.full((len(styles), _LENGTHS, 1), np.inf, np.float32)
        self._table_count = self._block_count = self._column_count = 1
        self._lock = threading.Lock()

    def add(self, rules: Sequence[Rule]) -> int:
        """Compile a table, and return its number."""
        by_pattern = defaultdict(list)
        for rule in rules:
            for pattern in patterns_of(rule.target):
                by_pattern[pattern].append(rule)
        patterns = sorted(by_pattern)
        subtrees = [*map(self._trie.below, patterns)]
        # A node takes the column of its longest pattern, which holds the shorter ones too.
        enclosing = [(len(self._trie.prefixes), [math.inf] * len(self._styles) * _LENGTHS)]
        columns = []
        for pattern, nodes in zip(patterns, subtrees, strict=True):
            while enclosing[-1][0] <= nodes.start:
                enclosing.pop()
            columns.append(self._with_rules(enclosing[-1][1], by_pattern[pattern]))
            enclosing.append((nodes.stop, columns[-1]))
        with self._lock:
            return self._store(subtrees, columns)

    def costs(self, tables: Ids, nodes: Ids, style_count: int) -> Costs:
        """By [style, target length, *tables.shape]; a table's last axis is that of the nodes."""
        rows, costs = tables * self._block_starts.shape[1], self._costs[:style_count]
        # Every index is in range, and NumPy is quicker when it need not say so.
        plain, by_left = (
            costs.take(self._columns.take(starts + within, mode="clip"), axis=2, mode="clip")
            for block, within in zip(nodes >> _BLOCK_BITS, nodes & (_BLOCK - 1), strict=True)
            for starts in [self._block_starts.take(rows + block, mode="clip")]
        )
        cheapest: Costs = np.minimum(plain, by_left, out=plain)
        return cheapest

    def _with_rules(self, column: Sequence[float], rules: Sequence[Rule]) -> list[float]:
        """A column has a cost for each style and each length of the target."""
        costs = list(column)
        for _, target, cost, style in rules:
            cells = range(len(target.text), len(costs), _LENGTHS)
            for cell in [cells[self._styles.index(style)]] if style else cells:
                if cost < costs[cell]:
                    costs[cell] = cost
        return costs

    def _store(self, subtrees: Sequence[range], columns: Sequence[Sequence[float]]) -> int:
        blocks = sorted({block for nodes in subtrees for block in _blocks_of(nodes)})
        table, first_block, first_column = self._table_count, self._block_count, self._column_count
        self._table_count += 1
        self._block_count += len(blocks)
        self._column_count += len(columns)
        self._block_starts = _with_room(self._block_starts, self._table_count, axis=0)
        self._columns = _with_room(self._columns, self._block_count * _BLOCK, axis=0)
        self._costs = _with_room(self._costs, self._column_count, axis=2)
        starts = range(first_block * _BLOCK, self._block_count * _BLOCK, _BLOCK)
        self._block_starts[table, blocks] = starts
        start_of = dict(zip(blocks, starts, strict=True))
        # A subtree's blocks follow each other here too, so it is still one slice.
        for column, nodes in enumerate(subtrees, first_column):
            start = start_of[nodes.start >> _BLOCK_BITS] + nodes.start % _BLOCK
            self._columns[start : start + len(nodes)] = column
        costs = np.array(columns, np.float32).T.reshape(len(self._styles), _LENGTHS, len(columns))
        self._costs[..., first_column : self._column_count] = costs
        return table


def _blocks_of(nodes: range) -> range:
    return range(nodes.start >> _BLOCK_BITS, (nodes[-1] >> _BLOCK_BITS) + 1)


def _with_room(array: NDArray[Any], size: int, axis: int) -> NDArray[Any]:
    """A larger copy if need be: other threads may still be reading the old one."""
    if size <= array.shape[axis]:
        return array
    added = size * 3 // 2 - array.shape[axis]
    return np.pad(array, [(0, added * (own == axis)) for own in range(array.ndim)])
