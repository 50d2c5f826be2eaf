"""Find which rules' target patterns fit at each position of many targets at once."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from onoma.lexicon.arrays import Ids
from onoma.rules.language import END, START, Rule

# Opens the pattern of a rule that has no left context.
_ANYTHING = "*"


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
