"""Names that nobody transliterates, such as Cairo for القاهرة."""

from typing import NamedTuple

from onoma.lexicon.arrays import Arrays, Strings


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

    def is_likely(self, key: str) -> bool:
        """Whether the source, given alone, more likely means one of these than somebody's name."""
        return any(name.fame > 0 for name in self.of(key))
