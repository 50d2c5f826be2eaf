"""What a transliteration returns."""

from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple, TypeVar

Stored = TypeVar("Stored")


def _opens_earlier_pickles(cls: type[Stored]) -> type[Stored]:
    """In Python 3.11.2, which Debian 12 has, `dataclass` replaces a class's own `__setstate__`."""
    setattr(cls, "__setstate__", vars(cls)["_unpickle"])  # noqa: B010
    return cls


@dataclass(frozen=True, slots=True)
class Evidence:
    """One feature. It adds `value * weight` to the score; the weight may depend on the others."""

    feature: str
    value: float
    weight: float


@_opens_earlier_pickles
@dataclass(frozen=True, slots=True)
class Explanation:
    """Why one word, or a name of several words as a whole, is spelled as it is."""

    source: str
    text: str
    found_by: tuple[str, ...]
    origins: tuple[str, ...]
    """The spelling conventions assumed, each named after a country that follows it."""
    evidence: tuple[Evidence, ...]
    rules: tuple[str, ...] = ()
    taken_for: str = ""
    """How the name was read, in plain words, such as "as a foreign name"."""

    def _unpickle(self, state: list[Any]) -> None:
        # One that an earlier release pickled does not say what it was taken for.
        for name, value in zip(self.__slots__, (*state, ""), strict=False):
            object.__setattr__(self, name, value)


class Piece(NamedTuple):
    """A stretch of a candidate's text, and the offsets in the source of what it stands for."""

    text: str
    start: int
    end: int
    """Both are 0 for a separator."""
    word: str = ""
    """The source's letters, unless a table or a well-known name fixes their spelling."""


@_opens_earlier_pickles
@dataclass(frozen=True, slots=True)
class Candidate:
    text: str
    score: float
    """The log-probability among the candidates that were considered."""
    confidence: float
    """The estimated chance that this is the spelling in use."""
    reading: str = ""
    """The pronunciation, where the model knows it: pinyin for Chinese."""
    explanation: tuple[Explanation, ...] = ()
    pieces: tuple[Piece, ...] = field(default=(), repr=False, compare=False)
    """For Onoma's own use, and no part of the stable API."""

    def to_dict(self) -> dict[str, Any]:
        fields = {"text": self.text, "score": self.score, "confidence": self.confidence}
        extras = {"reading": self.reading, "explanation": tuple(map(asdict, self.explanation))}
        return fields | {name: value for name, value in extras.items() if value}

    def _unpickle(self, state: list[Any]) -> None:
        # A candidate that the first release pickled has no pieces.
        for name, value in zip(self.__slots__, (*state, ()), strict=False):
            object.__setattr__(self, name, value)


@_opens_earlier_pickles
@dataclass(frozen=True, slots=True)
class Result:
    source: str
    candidates: tuple[Candidate, ...]
    """Best first. Empty only when the source is blank."""
    model: str = field(default="", compare=False)
    """The model that spelled it. Under `auto`, a line in two scripts has two, as in `ru-en+ar-en`,
    and one that no model claims has none."""
    risk: float = field(default=0.0, compare=False)
    """The estimated chance that the best spelling is a wrong name, and not just another accepted
    spelling of this one."""
    doubts: tuple[str, ...] = field(default=(), compare=False)
    """If an explanation was asked for and the risk is 0.2 or more, its reasons as sentences."""
    error: str = field(default="", compare=False)
    """Why it has no spelling: under `auto`, the standard does not cover its language."""

    @property
    def text(self) -> str:
        """The best spelling."""
        return self.candidates[0].text if self.candidates else ""

    def __str__(self) -> str:
        return self.text

    def to_dict(self) -> dict[str, Any]:
        fields = {"source": self.source, "candidates": [c.to_dict() for c in self.candidates]}
        found = {"model": self.model, "risk": self.risk} if self.candidates else {}
        found |= {"error": self.error} if self.error else {}
        return fields | found | ({"doubts": list(self.doubts)} if self.doubts else {})

    def _unpickle(self, state: list[Any]) -> None:
        # An earlier release's has no risk, which is at most what its confidence leaves.
        risk = round(1 - state[1][0].confidence, 4) if state[1] else 0.0
        later = ("", risk, (), "")[len(state) - 2 :]
        for name, value in zip(self.__slots__, (*state, *later), strict=True):
            object.__setattr__(self, name, value)


@dataclass(frozen=True, slots=True)
class ModelScore:
    """How a model did on one test file. Spellings are compared loosely."""

    names: int
    top_1: float
    top_5: float
    """The shares of the names whose first spelling, or one of whose first five, is right."""
    calibration_error: float


@dataclass(frozen=True, slots=True)
class InstalledModel:
    name: str
    source: str
    target: str
    """The codes of its languages."""
    tags: bool
    """Whether it finds names in running text."""
    scores: dict[str, ModelScore]
    """By test file."""

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True, slots=True)
class Match:
    text: str
    index: int
    """Its position in the list that was searched."""
    probability: float


@_opens_earlier_pickles
@dataclass(frozen=True, slots=True)
class TaggedName:
    start: int
    end: int
    """Offsets in characters, so that `text[start:end]` is the name as it was given."""
    prefix: str
    """What stands just before `start` in the same word, and is to be translated."""
    probability: float
    """That this is something to transliterate."""
    candidates: tuple[Candidate, ...]
    base: str = ""
    """The name as it stands alone: Шопен, for Шопена. That is what the candidates spell."""
    suffix: str = ""
    """A particle or a possessive that stands just after `end` in the same word."""

    def to_dict(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in self.__slots__}
        return fields | {"candidates": [candidate.to_dict() for candidate in self.candidates]}

    def _unpickle(self, state: list[Any]) -> None:
        # One that an earlier release pickled has no base form and no suffix.
        for name, value in zip(self.__slots__, (*state, "", ""), strict=False):
            object.__setattr__(self, name, value)


@dataclass(frozen=True, slots=True)
class TaggedText:
    text: str
    names: tuple[TaggedName, ...]

    def to_dict(self) -> dict[str, Any]:
        return {"text": self.text, "names": [name.to_dict() for name in self.names]}
