"""Named arrays stored as .npy files and memory-mapped, and strings packed into such arrays."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]
Ids = NDArray[np.int64]
Floats = NDArray[np.float64]


def save_arrays(folder: Path, arrays: Mapping[str, NDArray[Any]]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array, allow_pickle=False)


def load_arrays(folder: Path) -> Arrays:
    return {path.stem: np.asarray(np.load(path, mmap_mode="r")) for path in folder.glob("*.npy")}


def ranges(starts: NDArray[Any], ends: NDArray[Any]) -> Ids:
    """Every position of several ranges, in one array."""
    sizes = ends.astype(np.int64) - starts
    positions: Ids = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
    return positions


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
    values = np.zeros((*rows.shape, *table.shape[1:]))
    values[rows >= 0] = table[rows[rows >= 0]]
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
    distinct = np.full(rows.shape, -1)
    distinct[rows >= 0] = arrays[f"{name}-rows"][rows[rows >= 0]]
    return rows_or_zero(arrays[f"{name}-distinct"], distinct)


def pack_strings(name: str, strings: Iterable[str]) -> Arrays:
    encoded = [f"{string}\n".encode() for string in strings]
    lengths = np.array([len(item) for item in encoded], np.int64)
    return {
        f"{name}-text": np.frombuffer(b"".join(encoded), np.uint8),
        f"{name}-lengths": lengths.astype(np.min_scalar_type(lengths.max(initial=0))),
    }


class Strings:
    """Reads what `pack_strings` packed."""

    def __init__(self, name: str, arrays: Arrays) -> None:
        self._text = arrays[f"{name}-text"]
        self._starts = np.zeros(len(arrays[f"{name}-lengths"]) + 1, np.int64)
        np.cumsum(arrays[f"{name}-lengths"], out=self._starts[1:])
        self._bytes, self._offsets = self._text.data, self._starts.data

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, index: int) -> str:
        return str(self._bytes[self._offsets[index] : self._offsets[index + 1] - 1], "utf-8")

    def take(self, ids: Ids) -> list[str]:
        joined = self._text[ranges(self._starts[ids], self._starts[ids + 1])]
        return joined.tobytes().decode().split("\n")[:-1]

    def find(self, string: str) -> int:
        """The position of a string if they were packed in sorted order, or -1."""
        index = bisect_left(self, string)
        return index if index < len(self) and self[index] == string else -1
