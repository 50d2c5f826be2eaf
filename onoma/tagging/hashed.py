"""A table from strings to one byte each, which stores only the strings' hashes."""

import zlib
from collections.abc import Iterable, Mapping

import numpy as np

from onoma.lexicon.arrays import Arrays, find_one, find_sorted, rows_or_zero


class HashedCodes:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays

    @classmethod
    def of(cls, codes: Mapping[str, int]) -> "HashedCodes":
        hashes, first = np.unique(np.array(_hashes(codes), np.uint32), return_index=True)
        return cls({"hashes": hashes, "codes": np.array(list(codes.values()), np.uint8)[first]})

    def one(self, string: str) -> int:
        """`get` for one string, without the cost of an array."""
        row = find_one(self.arrays["hashes"], zlib.crc32(string.encode()))
        return int(self.arrays["codes"][row]) if row >= 0 else 0

    def get(self, strings: Iterable[str]) -> list[int]:
        """Zero for a string that is not in the table."""
        rows = find_sorted(self.arrays["hashes"], np.array(_hashes(strings), np.uint32))
        codes: list[int] = rows_or_zero(self.arrays["codes"], rows).astype(int).tolist()
        return codes


def _hashes(strings: Iterable[str]) -> list[int]:
    return [zlib.crc32(string.encode()) for string in strings]
