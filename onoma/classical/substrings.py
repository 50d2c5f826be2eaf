"""Tables of substring pairs, and tokens written as single characters."""

from collections.abc import Iterable
from typing import NamedTuple


class Entry(NamedTuple):
    target: str
    channel: float
    """log P(source | target)"""
    direct: float
    """log P(target | source)"""


Table = dict[str, list[Entry]]


class Symbols:
    """One character for each token, so that letter models and the aligner work on tokens."""

    _FIRST = 0xF0000

    def __init__(self, tokens: Iterable[str]) -> None:
        self.tokens = sorted(set(tokens))
        self._symbols = {token: chr(self._FIRST + n) for n, token in enumerate(self.tokens)}

    def encode(self, tokens: Iterable[str]) -> str:
        return "".join(map(self._symbols.__getitem__, tokens))

    def decode(self, symbols: str) -> list[str]:
        return [self.tokens[ord(symbol) - self._FIRST] for symbol in symbols]

    def __contains__(self, token: str) -> bool:
        return token in self._symbols
