"""What every classical engine is: substring tables, and an n-best under log-linear weights."""

import gzip
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar, NamedTuple

import msgspec
import numpy as np

from onoma.files.storage import require_format
from onoma.language.profile import Profile
from onoma.lexicon.arrays import load_arrays, save_arrays
from onoma.lexicon.letter_model import LetterModel
from onoma.lexicon.lexicon import Lexicon
from onoma.lexicon.skeleton import Skeletons
from onoma.rules.scorer import RuleScorer

FORMAT = 1
_FILE = "engine.json.gz"

Proposals = Mapping[str, Sequence[float]]
"""For each spelling, its value of each feature."""


@dataclass(frozen=True, kw_only=True)
class BundleTables:
    source: Profile
    target: Profile
    skeletons: Skeletons
    """Of the source. The lexicon has those of the target."""
    lexicon: Lexicon
    rules: RuleScorer
    letter_model: LetterModel
    clusters: dict[str, str] = field(default_factory=dict)
    readings: dict[str, str] = field(default_factory=dict)


class SubstringEntry(NamedTuple):
    target: str
    channel: float
    """log P(source | target)"""
    direct: float
    """log P(target | source)"""


Table = dict[str, list[SubstringEntry]]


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


class Languages(NamedTuple):
    source: Profile
    target: Profile
    has_readings: bool


class _EngineFile(msgspec.Struct):
    format: int
    tables: dict[str, Table]
    symbols: dict[str, list[str]]
    priors: dict[str, float]
    weights: dict[str, float]
    models: list[str]


@dataclass
class Learned:
    tables: dict[str, Table] = field(default_factory=dict)
    models: dict[str, LetterModel] = field(default_factory=dict)
    symbols: dict[str, list[str]] = field(default_factory=dict)
    priors: dict[str, float] = field(default_factory=dict)
    weights: dict[str, float] = field(default_factory=dict)

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True)
        stored = _EngineFile(
            FORMAT, self.tables, self.symbols, self.priors, self.weights, list(self.models)
        )
        (folder / _FILE).write_bytes(gzip.compress(msgspec.json.encode(stored), mtime=0))
        for number, model in enumerate(self.models.values()):
            save_arrays(folder / f"model-{number}", model.arrays)

    @classmethod
    def load(cls, folder: Path) -> "Learned":
        fields = msgspec.json.decode(gzip.decompress((folder / _FILE).read_bytes()), type=dict)
        require_format(f"the engine {folder}", fields.get("format"), FORMAT)
        stored = msgspec.convert(fields, _EngineFile)
        models = {
            name: LetterModel(load_arrays(folder / f"model-{number}"))
            for number, name in enumerate(stored.models)
        }
        return cls(stored.tables, models, stored.symbols, stored.priors, stored.weights)


class Engine(ABC):
    features: ClassVar[dict[str, float]] = {"score": 1.0}
    """With their weights before tuning. The first sets the scale and is not tuned."""

    def __init__(self, tables: BundleTables, learned: Learned) -> None:
        self.tables, self.learned = tables, learned
        self.weights = self.features | learned.weights

    @classmethod
    def misfit(cls, languages: Languages) -> str:
        """Why the engine cannot serve this pair of languages, if it cannot."""
        return ""

    @abstractmethod
    def propose(self, key: str, cluster: str) -> Proposals:
        """Spellings for a source's key. `cluster` is that of the origin given, or empty."""

    def spell(self, key: str, cluster: str = "") -> dict[str, float]:
        """Spellings with their scores, best first."""
        proposals = self.propose(key, cluster)
        if not proposals:
            return {}
        scores = np.array(list(proposals.values())) @ list(self.weights.values())
        return dict(sorted(zip(proposals, scores.tolist(), strict=True), key=lambda item: -item[1]))
