"""Named arrays stored as .npy files and memory-mapped, and strings packed into such arrays."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, reduce
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]
Ids = NDArray[np.int64]
Floats = NDArray[np.float64]

_STRINGS_IN_A_BLOCK = 64
_END_LETTERS = 3


def save_arrays(folder: Path, arrays: Mapping[str, NDArray[Any]]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array, allow_pickle=False)


def load_arrays(folder: Path) -> Arrays:
    return {path.stem: np.asarray(np.load(path, mmap_mode="r")) for path in folder.glob("*.npy")}


def ranges(starts: NDArray[Any], ends: NDArray[Any]) -> Ids:
    """Every position of several ranges, in one array."""
    sizes = ends.astype(np.int64) - starts
    after = sizes.cumsum()
    positions: Ids = (ends - after).repeat(sizes) + np.arange(after[-1] if len(after) else 0)
    return positions


def without_repeats(ordered: Ids) -> Ids:
    is_first = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=is_first[1:])
    return ordered[is_first]


def find_one(table: NDArray[Any], wanted: int) -> int:
    """`find_sorted` for one integer, without the cost of an array."""
    values = table.data
    index = bisect_left(values, wanted)
    return index if index < len(values) and values[index] == wanted else -1


def find_sorted(table: NDArray[Any], wanted: NDArray[Any]) -> Ids:
    """The position of each wanted value in a sorted array, or -1."""
    if not len(table):
        return np.full(wanted.shape, -1)
    # With mixed types numpy would convert the whole table on every call.
    wanted = wanted.astype(table.dtype, copy=False)
    positions = np.minimum(table.searchsorted(wanted), len(table) - 1)
    return np.where(table[positions] == wanted, positions, -1)


def rows_or_zero(table: NDArray[Any], rows: Ids) -> Floats:
    """The rows of a table, with zeros where the row is -1."""
    if not len(table):
        return np.zeros((*rows.shape, *table.shape[1:]))
    values: Floats = table.take(rows, axis=0).astype(float)
    values[rows < 0] = 0
    return values


def code_matrix(texts: Sequence[str]) -> Ids:
    """Code points as [position, text], padded with zeros."""
    packed = np.array(texts, dtype=str)
    return packed.view(np.uint32).reshape(len(texts), packed.itemsize // 4).T.astype(np.int64)


def pack_rows(name: str, table: NDArray[np.uint8]) -> Arrays:
    """Store each distinct row once: most names have the same few small counts."""
    as_one_value = np.ascontiguousarray(table).view(f"V{table.shape[1]}").ravel()
    _, first, rows = np.unique(as_one_value, return_index=True, return_inverse=True)
    return {
        f"{name}-distinct": table[first],
        f"{name}-rows": rows.astype(np.min_scalar_type(len(first))),
    }


def packed_rows(name: str, arrays: Arrays, rows: Ids) -> Floats:
    """Reads what `pack_rows` packed, with zeros where the row is -1."""
    numbers = arrays[f"{name}-rows"]
    distinct = np.where(rows < 0, rows, numbers.take(rows)) if len(numbers) else rows
    return rows_or_zero(arrays[f"{name}-distinct"], distinct)


def pack_strings(name: str, strings: Iterable[str]) -> Arrays:
    encoded = [f"{string}\n".encode() for string in strings]
    lengths = np.array([len(item) for item in encoded], np.int64)
    return {
        f"{name}-text": np.frombuffer(b"".join(encoded), np.uint8),
        f"{name}-lengths": lengths.astype(np.min_scalar_type(lengths.max(initial=0))),
    }


class Outlines(NamedTuple):
    """The lengths and the ends of some strings, in bytes."""

    lengths: NDArray[np.int32]
    ends: NDArray[np.uint8]
    """By [place, string]: some first bytes, and then as many last ones."""

    @staticmethod
    def reach_for(*others: str) -> int:
        """How many bytes of each end a comparison with these strings needs."""
        return _END_LETTERS * len(max("".join(others), default="").encode())

    @classmethod
    def joined(cls, parts: Sequence["Outlines"]) -> "Outlines":
        if len(parts) == 1:
            return parts[0]
        lengths, ends = zip(*parts, strict=True)
        return cls(np.concatenate(lengths), np.concatenate(ends, axis=1))

    def differences(self, *others: str) -> NDArray[np.int32]:
        """How far each string is from the nearest of these, by its length and three end letters.

        A rough stand-in for edit distance, which orders thousands without decoding one.
        """
        return reduce(np.minimum, map(self._differences_from, others))

    def _differences_from(self, other: str) -> NDArray[np.int32]:
        encoded = other.encode()
        # A letter's last byte is the one that tells most.
        lasts = [end - 1 for end in accumulate(map(len, map(str.encode, other)))]
        head, tail = lasts[:_END_LETTERS], lasts[-_END_LETTERS:]
        ends = self.ends.take(head + [place - len(encoded) for place in tail], axis=0)
        wanted = np.array([encoded[place] for place in head + tail], np.uint8)[:, None]
        unlike = (ends != wanted).view(np.uint8).sum(axis=0, dtype=np.uint8)
        differences: NDArray[np.int32] = 2 * unlike + abs(self.lengths - len(encoded))
        return differences


class Strings:
    """Reads what `pack_strings` packed."""

    def __init__(self, name: str, arrays: Arrays) -> None:
        self._text, self._lengths = arrays[f"{name}-text"], arrays[f"{name}-lengths"]
        self._starts = np.concatenate([[0], self._lengths], dtype=np.int64)
        self._starts.cumsum(out=self._starts)
        self._bytes, self._offsets = self._text.data, self._starts.data

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, index: int) -> str:
        return str(self._bytes[self._offsets[index] : self._offsets[index + 1] - 1], "utf-8")

    def joined(self) -> str:
        """All the strings, each on a line."""
        return str(self._bytes, "utf-8")

    def outlines(self, ids: Ids, reach: int) -> Outlines:
        starts, lengths = self._starts.take(ids), self._lengths.take(ids).astype(np.int32) - 1
        places = np.array([starts, starts + lengths - reach])[:, None] + np.arange(reach)[:, None]
        return Outlines(lengths, self._text.take(places, mode="clip").reshape(2 * reach, len(ids)))

    def differences(self, ids: Ids, *others: str) -> NDArray[np.int32]:
        """See `Outlines.differences`."""
        return self.outlines(ids, Outlines.reach_for(*others)).differences(*others)

    def take(self, ids: Ids) -> list[str]:
        starts = self._starts.take(ids)
        joined = self._text.take(ranges(starts, starts + self._lengths.take(ids)))
        return joined.tobytes().decode().split("\n")[:-1]

    def find(self, string: str) -> int:
        """The position of a string if they were packed in sorted order, or -1."""
        number = bisect_right(self._block_heads, string) - 1
        if number < 0 or "\n" in string:
            return -1
        block = self._block(number)
        at = block.find(f"\n{string}\n".encode("utf-8", "surrogatepass"))
        return number * _STRINGS_IN_A_BLOCK + block.count(b"\n", 0, at) if at >= 0 else -1

    def has_start(self, start: str) -> bool:
        """Whether some string starts so, if they were packed in sorted order."""
        heads = self._block_heads
        block = bisect_left(heads, start)
        if block < len(heads) and heads[block].startswith(start):
            return True
        return block > 0 and f"\n{start}".encode("utf-8", "surrogatepass") in self._block(block - 1)

    def _block(self, number: int) -> bytes:
        """Its strings, each between two line breaks."""
        first = number * _STRINGS_IN_A_BLOCK
        after = min(first + _STRINGS_IN_A_BLOCK, len(self._offsets) - 1)
        return b"\n" + self._bytes[self._offsets[first] : self._offsets[after]]

    @cached_property
    def _block_heads(self) -> list[str]:
        return self.take(np.arange(0, len(self), _STRINGS_IN_A_BLOCK))
