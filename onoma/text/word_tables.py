"""What a tagger stores of single words: how name-like each is, its roles and its translations."""

import zlib
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from onoma.lexicon.arrays import Arrays, Strings, find_one, find_sorted, pack_strings, rows_or_zero

BUCKETS = 1 << 16
ZIPF_STEPS = 4
"""A frequency's code is its Zipf value times this."""
STEPS = (2, 4, 16, 100)
"""The numbers of bearers at which a word's role moves up a step. A single bearer is step 0."""
IN_A_PLACE, A_PLACE = 1, 2
"""A word is part of a place's name, or the whole of one."""
PERSON_PAIR, PLACE_PAIR = 1, 2
"""Two words follow each other in a person's name, or in a place's."""


class HashedCodes:
    """A byte for each string. Only the strings' hashes are stored."""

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


class Likeness:
    """Logistic regression over hashed letter n-grams."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays

    def log_odds(self, word: str) -> float:
        return float(self.arrays["weights"][buckets_of(word)].sum(dtype=float))


def buckets_of(word: str) -> list[int]:
    padded = f"^{word}$"
    ngrams = (padded[i : i + size] for size in (1, 2, 3, 4) for i in range(len(padded) - size + 1))
    return [zlib.crc32(ngram.encode()) % BUCKETS for ngram in ngrams]


class ListedRole(NamedTuple):
    given: int = 0
    family: int = 0
    """Each a step from 0 to 4."""
    place: int = 0

    @property
    def code(self) -> int:
        return 25 * self.place + 5 * self.family + self.given

    @property
    def person(self) -> int:
        return max(self.given, self.family)

    @property
    def bearers(self) -> int:
        """At least so many people in the lists have it."""
        return (0, *STEPS)[self.person]

    @property
    def is_mostly_a_place(self) -> bool:
        return self.place == A_PLACE and self.person < 3


class Roles(HashedCodes):
    """Keys are words, and pairs of words with a space between them."""

    def of_word(self, key: str) -> ListedRole:
        code = self.one(key)
        return ListedRole(code % 5, code // 5 % 5, code // 25)


class Dictionary:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self._keys, self._rows = Strings("keys", arrays), Strings("rows", arrays)

    @classmethod
    def of(cls, translations: Mapping[str, Iterable[str]]) -> "Dictionary":
        keys = sorted(translations)
        rows = (" ".join(translations[key]) for key in keys)
        return cls(pack_strings("keys", keys) | pack_strings("rows", rows))

    def translations(self, key: str) -> list[str]:
        row = self._keys.find(key) if len(self._keys) else -1
        return self._rows[row].split() if row >= 0 else []


class WordTables(NamedTuple):
    """What a tagger knows of single words. Each is stored in a folder of its name."""

    frequencies: HashedCodes
    likeness: Likeness
    roles: Roles
    matches: HashedCodes


def character_key(character: str) -> str:
    """In `roles`, that of how much more names use a character than running text does."""
    return f"#{character}"
