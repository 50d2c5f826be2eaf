"""Models of the target language, as the decoder consults them: a piece at a time."""

import math
from bisect import bisect_left
from functools import lru_cache
from typing import Protocol

import numpy as np

from onoma.lexicon.letter_model import END, START, LetterModel
from onoma.lexicon.lexicon import Lexicon

_CACHED = 200_000
_IMPOSSIBLE = -math.inf


class Language(Protocol):
    @property
    def start(self) -> str: ...

    def extend(self, state: str, text: str) -> tuple[float, str]:
        """The log-probability of the text in this state, and the state after it."""

    def finish(self, state: str) -> float: ...


class NGrams:
    """A letter model, cut to an order. With `memory`, less than that crosses between pieces."""

    def __init__(self, model: LetterModel, order: int, memory: int | None = None) -> None:
        self._context = order - 1
        self._memory = memory or self._context
        self.start = START * self._memory
        self._letter = lru_cache(_CACHED)(model.log_probability)
        self.extend = lru_cache(_CACHED)(self._extend)

    def _extend(self, state: str, text: str) -> tuple[float, str]:
        total = 0.0
        for letter in text:
            total += self._letter(state, letter)
            state = (state + letter)[-self._context :]
        return total, state[-self._memory :]

    def finish(self, state: str) -> float:
        return self._letter(state, END)


class WordAcceptor:
    """The word unigram model as an acceptor. A prefix weighs what all its words do together."""

    start = ""

    def __init__(self, lexicon: Lexicon) -> None:
        entries = np.arange(len(lexicon.keys))
        self._keys = lexicon.keys.take(entries)
        self._below = np.append(0, np.cumsum(lexicon.bearers(entries))).data
        self._mass = lru_cache(_CACHED)(self._log_mass)

    def extend(self, state: str, text: str) -> tuple[float, str]:
        mass = self._mass(state + text)
        return mass if mass == _IMPOSSIBLE else mass - self._mass(state), state + text

    def finish(self, state: str) -> float:
        mass = self._log_mass(state, "\0")
        return mass if mass == _IMPOSSIBLE else mass - self._mass(state)

    def _log_mass(self, prefix: str, last: str = "\U0010ffff") -> float:
        first = bisect_left(self._keys, prefix)
        if first == len(self._keys) or not self._keys[first].startswith(prefix):
            return _IMPOSSIBLE
        mass = self._below[bisect_left(self._keys, prefix + last, first)] - self._below[first]
        return math.log(mass) if mass > 1e-6 else _IMPOSSIBLE
