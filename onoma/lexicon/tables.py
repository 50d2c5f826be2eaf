"""A bundle's look-up tables: attested pairs, established names, names in characters, readings."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from onoma.lexicon.arrays import Arrays, Strings

CHARACTER_NAMES = "character-names"
"""Their folder among a bundle's tables."""
SYLLABLE, FULL_NAME = "syllable", "full-name"


class Attestation(NamedTuple):
    target: str
    cluster: str
    weight: float
    source: str
    """Empty unless it is spelled with more distinctions than its key."""
    writable: bool
    """False for a folded target, which is evidence but no spelling to offer."""


class AttestedPairs:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.keys, self._rows = Strings("keys", arrays), Strings("rows", arrays)

    def packed(self) -> dict[str, str]:
        """The rows of each key, as they are stored."""
        return {self.keys[i]: self._rows[i] for i in range(len(self.keys))}

    def __contains__(self, key: str) -> bool:
        return self.keys.find(key) >= 0

    def weight_of(self, key: str) -> float:
        """How often the source was seen, with any spelling."""
        index = self.keys.find(key)
        rows = self._rows[index].split(";") if index >= 0 else ()
        return sum([float(row.rpartition(",")[2]) for row in rows])

    def of(self, key: str) -> list[Attestation]:
        index = self.keys.find(key)
        rows = [row.split(",") for row in self._rows[index].split(";")] if index >= 0 else []
        return [
            Attestation(target, cluster, float(count), source, not folded)
            for target, cluster, source, folded, count in rows
        ]


class EstablishedName(NamedTuple):
    text: str
    fame: float
    """Log-odds that the source, given alone, means this and not somebody's name."""


class EstablishedNames:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self._keys, self._rows = Strings("keys", arrays), Strings("rows", arrays)

    def of(self, key: str) -> list[EstablishedName]:
        """The most famous first."""
        index = self._keys.find(key)
        cells = self._rows[index].split("\t") if index >= 0 else []
        return [*map(EstablishedName, cells[::2], map(float, cells[1::2]))]

    def well_known(self) -> Iterator[tuple[str, str]]:
        """The key and the name of each place that is likelier meant than any person."""
        rows = (row.split("\t") for row in self._rows.joined().split("\n"))
        for key, cells in zip(self._keys.joined().split("\n"), rows, strict=True):
            if key and float(cells[1]) > 0:
                yield key, cells[0]

    def has_start(self, key: str) -> bool:
        return self._keys.has_start(key)

    def is_likely(self, key: str) -> bool:
        """Whether the source, given alone, more likely means one of these than somebody's name."""
        return any(name.fame > 0 for name in self.of(key))


class InCharacters(NamedTuple):
    text: str
    share: float
    """Of the bearers of its Latin spelling."""


class CharacterNames:
    """Names that their own people write in the target's characters, by their Latin keys."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.countries: list[str] = arrays["countries"].tolist()
        self._keys, self._rows = Strings("keys", arrays), Strings("rows", arrays)

    def of(self, country: str, kind: str, key: str) -> list[InCharacters]:
        """The commonest first. A kind is a role in a name, `SYLLABLE` or `FULL_NAME`."""
        cells = self._cells(f"{country} {kind} {key}")
        return [*map(InCharacters, cells[::2], map(float, cells[1::2]))]

    def log_odds(self, country: str, key: str) -> float | None:
        """How much likelier the word is in a listed name of that country than in any other."""
        return next(map(float, self._cells(f"{country} {key}")), None)

    def _cells(self, label: str) -> list[str]:
        index = self._keys.find(label)
        return self._rows[index].split("\t") if index >= 0 else []


def reading_of(text: str, readings: Mapping[str, str]) -> str:
    """Characters without a reading are copied."""
    return " ".join("".join(f" {readings[c]} " if c in readings else c for c in text).split())
