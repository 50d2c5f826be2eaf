"""The transliterate-me tagger: a conditional random field, and the folder that stores it."""

import threading
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec
import pycrfsuite

from onoma.errors import BundleError
from onoma.files.storage import require_format, verify_checksums
from onoma.language.tokens import Token, grammar_of, splits_of
from onoma.lexicon.arrays import load_arrays
from onoma.rerank.resources import Resources
from onoma.tagging.features import Describer
from onoma.tagging.hashed import HashedCodes
from onoma.tagging.likeness import Likeness
from onoma.tagging.markup import OTHER

FORMAT = 1
HEADER_FILE = "tagger.json"
DATA_FOLDER = "data"
FIELD_FILE = "field.crfsuite"


class TaggerHeader(msgspec.Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    language: str
    threshold: float = 0.5
    context: dict[str, float] = {}
    """The weights that choose a spelling in running text."""
    credits: tuple[str, ...] = ()
    scores: dict[str, float] = {}
    checksums: dict[str, str] = {}


class Verdict(NamedTuple):
    probability: float
    prefix: str
    """What to split off, if the word is a name."""


class Tagger:
    def __init__(
        self, header: TaggerHeader, field: Path, describer: Describer, statistics: HashedCodes
    ) -> None:
        self.header, self.describer, self.statistics = header, describer, statistics
        self._grammar = grammar_of(header.language)
        # Read whole, since the library cannot open every path on every system.
        self._stored = field.read_bytes()
        self._field = pycrfsuite.Tagger()
        self._field.open_inmemory(self._stored)
        self._labels = set(self._field.labels())
        self._lock = threading.Lock()

    @classmethod
    def load(cls, folder: Path, resources: Resources) -> "Tagger":
        what, data = f"the tagger {folder}", folder / DATA_FOLDER
        try:
            stored = msgspec.json.decode((folder / HEADER_FILE).read_bytes(), type=dict)
            require_format(what, stored.get("format"), FORMAT)
            header = msgspec.convert(stored, TaggerHeader)
            verify_checksums(what, folder, header.checksums)
            if header.language != resources.source.code:
                raise BundleError(f"{what} reads {header.language}, not {resources.source.code}")
            frequencies, statistics = (
                HashedCodes(load_arrays(data / name)) for name in ("frequencies", "statistics")
            )
            describer = Describer(resources, frequencies, Likeness(load_arrays(data / "likeness")))
            return cls(header, data / FIELD_FILE, describer, statistics)
        except (OSError, ValueError, msgspec.DecodeError) as error:
            raise BundleError(f"{folder} is not a readable tagger: {error}") from error

    def judge(
        self, tokens: Sequence[Token], statistics: HashedCodes | None = None
    ) -> list[Verdict]:
        if not any(token.key for token in tokens):
            return [Verdict(0.0, "")] * len(tokens)
        rows = self.describer.describe(tokens, statistics or self.statistics)
        with self._lock:
            self._field.set(rows)
            return [self._verdict(token, place) for place, token in enumerate(tokens)]

    def _verdict(self, token: Token, place: int) -> Verdict:
        if not token.key:
            return Verdict(0.0, "")
        chances = {
            split.prefix: self._field.marginal(str(len(split.prefix)), place)
            for split in splits_of(token.letters, self._grammar)
            if str(len(split.prefix)) in self._labels
        }
        name = sum(chances.values())
        probability = name / (name + self._field.marginal(OTHER, place) + 1e-12)
        return Verdict(probability, max(chances, key=chances.__getitem__, default=""))
