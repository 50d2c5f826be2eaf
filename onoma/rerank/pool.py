"""A word to transliterate, the pool of its candidate spellings, and the two plug-in protocols."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import numpy as np

from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.attested import Attestation
from onoma.neural.vocabulary import ANY_ORIGIN


class Word(NamedTuple):
    """All that a word's candidates depend on, and so the key under which they are cached."""

    letters: str
    key: str
    origins: tuple[str, ...] = ()
    """The given origin's cluster, or the likeliest clusters of the name that the word is in."""
    origin_given: bool = False


@dataclass(slots=True)
class Option:
    """One candidate: all the spellings that are loosely equal."""

    key: str
    generators: tuple[str, ...] = ()
    entry: int | None = None
    """Its number in the lexicon, -1 if it is not there, None until looked up."""
    spelling: str = ""
    """The form that the network is asked about; empty until something proposes one."""


class Choice(NamedTuple):
    option: Option
    score: float
    """Its log-probability among the word's candidates."""
    values: Floats
    outsider: bool = False


@dataclass
class Pool:
    word: Word
    options: dict[str, Option] = field(default_factory=dict)
    beams: dict[str, dict[str, float]] = field(default_factory=dict)
    """For each origin cluster, the network's spellings and their log-probabilities."""
    guesses: dict[str, float] = field(default_factory=dict)
    """The keys of the beam that assumed no origin, with their log-probabilities, best first."""
    advice: dict[str, dict[str, float]] = field(default_factory=dict)
    """For each classical engine, the keys of its n-best with their scores."""
    skeletons: tuple[str, ...] = ()
    attestations: Sequence[Attestation] = ()
    values: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    """A row of feature values for each option."""
    outsiders: Sequence[Choice] = ()
    """Too far behind on the cheap features to be worth the dear ones; they only fill the n-best."""

    def add(
        self, key: str, generator: str, *, spelling: str = "", entry: int | None = None
    ) -> None:
        option = self.options.get(key)
        if option is None:
            self.options[key] = Option(key, (generator,), entry, spelling)
            return
        if generator not in option.generators:
            option.generators += (generator,)
        option.spelling = option.spelling or spelling
        if entry is not None:
            option.entry = entry

    def keeping(self, rows: Sequence[int]) -> "Pool":
        options = list(self.options.values())
        kept = {options[row].key: options[row] for row in rows}
        return replace(self, options=kept, values=self.values[list(rows)])

    @property
    def keys(self) -> list[str]:
        return list(self.options)

    @property
    def entries(self) -> Ids:
        return np.array([option.entry for option in self.options.values()], np.int64)

    @property
    def plain_beam(self) -> dict[str, float]:
        return self.beams.get(ANY_ORIGIN, {})


class Generator(Protocol):
    def propose(self, pools: Sequence[Pool]) -> None:
        """Add options to each pool."""


class Feature(Protocol):
    @property
    def names(self) -> tuple[str, ...]: ...

    def measure(self, pools: Sequence[Pool]) -> list[Floats]:
        """For each pool, a row for each option and a column for each of `names`."""
