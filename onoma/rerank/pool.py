"""A word to transliterate, the pool of its candidate spellings, and the two plug-in protocols."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise, starmap
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.tables import Attestation
from onoma.neural.vocabulary import ANY_ORIGIN
from onoma.rerank.findings import WordFindings

GLOSSARY = "glossary"
HOUSE = "house style"
CONVENTION = "convention"
LETTER_BY_LETTER = "letter by letter"


class Word(NamedTuple):
    """All that a word's candidates depend on, and so the key under which they are cached."""

    letters: str
    key: str
    origins: tuple[str, ...] = ()
    """The given origin's cluster, or the likeliest clusters of the name that the word is in."""
    origin_given: bool = False
    nativeness: int = 0
    """-2 where the name is read as foreign, and 2 as native. Older bundles have degrees between."""
    conditions: tuple[str, ...] = (ANY_ORIGIN,)
    """The origins under which the network makes its main guesses."""
    marked: str = ""
    role: str = ""
    """Both as in `Unit`."""

    def under(self, origins: tuple[str, ...]) -> "Word":
        return Word._make((self.letters, self.key, origins, *self[3:]))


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
    """Whether it missed the shortlist, and so has only a score from the cheap features."""


_NO_VALUES = np.zeros((0, 0))


@dataclass(slots=True)
class Pool:
    word: Word
    options: dict[str, Option] = field(default_factory=dict)
    beams: dict[str, dict[str, float]] = field(default_factory=dict)
    """For each origin cluster, the network's spellings and their log-probabilities."""
    guesses: dict[str, float] = field(default_factory=dict)
    """The keys of the beams under the word's conditions, with log-probabilities, best first."""
    advice: dict[str, dict[str, float]] = field(default_factory=dict)
    """For each classical engine, the keys of its n-best with their scores."""
    skeletons: tuple[str, ...] = ()
    attestations: Sequence[Attestation] = ()
    stems: Mapping[str, int] = field(default_factory=dict)
    """The attested spellings of the word with its article taken off or put on."""
    values: Floats = field(default_factory=lambda: _NO_VALUES)
    """A row of feature values for each option."""
    outsiders: Sequence[Choice] = ()
    """Too far behind on the cheap features to be worth the costly ones. They fill the n-best."""
    latecomers: dict[tuple[str, str], Choice | None] = field(default_factory=dict)
    """By generator and key, what was scored after the ranking. None does not cover the word."""
    findings: WordFindings | None = None
    """Lent while the pool is filled and measured. A ranking does not keep them."""

    @property
    def found(self) -> WordFindings:
        if self.findings is None:
            self.findings = WordFindings()
        return self.findings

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

    def add_all(self, entries: Mapping[str, int | None], generator: str) -> None:
        options, generators = self.options, (generator,)
        for key, entry in entries.items():
            if key in options:
                self.add(key, generator, entry=entry)
            else:
                options[key] = Option(key, generators, entry)

    def holding(self, options: Iterable[Option]) -> "Pool":
        """A pool of other options, with all that the generators learned of the word."""
        known = (self.beams, self.guesses, self.advice, self.skeletons, self.attestations)
        return Pool(self.word, {option.key: option for option in options}, *known, self.stems)


class Ranking(NamedTuple):
    pool: Pool
    choices: list[Choice]
    """Best first."""
    normaliser: float
    """What was taken from the raw scores to make them log-probabilities."""


class Batch:
    """The options of several pools, end to end: an array operation costs as much for one pool."""

    def __init__(self, pools: Sequence[Pool]) -> None:
        self.pools = pools
        self.options = [option for pool in pools for option in pool.options.values()]
        self.keys = [option.key for option in self.options]
        sizes = [len(pool.options) for pool in pools]
        self._sizes, self._bounds = np.array(sizes), list(accumulate(sizes, initial=0))
        self.starts = np.array(self._bounds[:-1])

    @cached_property
    def entries(self) -> Ids:
        return np.array([option.entry for option in self.options], np.int64)

    def spread(self, by_pool: ArrayLike) -> Floats:
        """Each pool's value, repeated for each of its options."""
        return np.repeat(by_pool, self._sizes, axis=0)

    def spans(self) -> Iterator[tuple[Pool, slice]]:
        return zip(self.pools, starmap(slice, pairwise(self._bounds)), strict=True)


class Generator(Protocol):
    def propose(self, pools: Sequence[Pool]) -> None:
        """Add options to each pool."""


class Feature(Protocol):
    @property
    def names(self) -> tuple[str, ...]: ...

    def measure(self, batch: Batch) -> Sequence[ArrayLike]:
        """A column for each of `names`, with a value for each option."""
