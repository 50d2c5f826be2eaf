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
from onoma.text.markup import INSIDE, OTHER
from onoma.text.statistics import OFTEN_AND_MOSTLY, edge_keys
from onoma.text.tagger_features import Describer, WordTables
from onoma.text.word_tables import A_PLACE, Dictionary, HashedCodes, Likeness, Roles

FORMAT = 2
"""Format 1 has no label for the inside of a name, and no roles, matches or dictionary."""
HEADER_FILE = "tagger.json"
DATA_FOLDER = "data"
FIELD_FILE = "field.crfsuite"
# A few are also parts of foreign names, as in Mary Ann.
_SURE_OF_A_STOP_WORD = 0.9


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
    """What to split off, if the word starts a name."""
    opens: bool = False
    """Whether it starts a name of its own, even if the word before it is a name."""


class Tagger:
    def __init__(
        self,
        header: TaggerHeader,
        field: Path,
        describer: Describer,
        statistics: HashedCodes,
        dictionary: Dictionary,
    ) -> None:
        self.dictionary = dictionary
        self.header, self.describer, self.statistics = header, describer, statistics
        self._grammar = grammar_of(header.language)
        self._stop_words = set(self._grammar.stop_words.split())
        self._stop_words -= describer.particles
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
            arrays = {path.name: load_arrays(path) for path in data.iterdir() if path.is_dir()}
            if header.format == 1:
                arrays |= dict.fromkeys(("roles", "matches"), HashedCodes.of({}).arrays)
                arrays["dictionary"] = Dictionary.of({}).arrays
            tables = WordTables(
                HashedCodes(arrays["frequencies"]),
                Likeness(arrays["likeness"]),
                Roles(arrays["roles"]),
                HashedCodes(arrays["matches"]),
            )
            return cls(
                header,
                data / FIELD_FILE,
                Describer(resources, tables),
                HashedCodes(arrays["statistics"]),
                Dictionary(arrays["dictionary"]),
            )
        except (OSError, ValueError, KeyError, msgspec.DecodeError) as error:
            raise BundleError(f"{folder} is not a readable tagger: {error}") from error

    def judge(
        self, tokens: Sequence[Token], statistics: HashedCodes | None = None
    ) -> list[Verdict]:
        if not any(token.key for token in tokens):
            return [Verdict(0.0, "")] * len(tokens)
        rows = self.describer.describe(tokens, statistics or self.statistics)
        with self._lock:
            self._field.set(rows)
            verdicts = [self._verdict(token, place) for place, token in enumerate(tokens)]
        for place in range(1, len(tokens)):
            if self._is_stop_word_after_name(tokens[place], verdicts[place - 1 : place + 1]):
                verdicts[place] = Verdict(0.0, "")
        for place in range(2, len(tokens)):
            if self._is_place_after_name(
                tokens[place - 1 : place + 1], verdicts[place - 2 : place + 1]
            ):
                verdicts[place] = verdicts[place]._replace(opens=True)
        return verdicts

    def _is_stop_word_after_name(self, token: Token, verdicts: Sequence[Verdict]) -> bool:
        """The field likes a name to go on, and so joins the two of `Huda said that Sara`."""
        before, own = (verdict.probability for verdict in verdicts)
        is_doubtful = before >= self.header.threshold and own < _SURE_OF_A_STOP_WORD
        return is_doubtful and not self._stop_words.isdisjoint((token.letters, token.key))

    def _is_place_after_name(self, tokens: Sequence[Token], verdicts: Sequence[Verdict]) -> bool:
        """A much-named place is no third word of a name. Training text has too few to show that."""
        if any(v.opens for v in verdicts[1:]) or any(v.probability < 0.5 for v in verdicts):
            return False
        roles, (before, key) = self.describer.tables.roles, (token.key for token in tokens)
        role, as_first_word = roles.of_word(key), self.statistics.one(edge_keys(key)[0])
        is_bound = before in self.describer.particles or roles.one(f"{before} {key}")
        return (
            role.place == A_PLACE
            and role.person < 3
            and as_first_word in OFTEN_AND_MOSTLY
            and not is_bound
        )

    def _verdict(self, token: Token, place: int) -> Verdict:
        if not token.key:
            return Verdict(0.0, "")
        other = self._field.marginal(OTHER, place)
        chances = {
            split.prefix: self._field.marginal(str(len(split.prefix)), place)
            for split in splits_of(token.letters, self._grammar)
            if str(len(split.prefix)) in self._labels
        }
        prefix, first = max(chances, key=chances.__getitem__, default=""), sum(chances.values())
        if INSIDE not in self._labels:
            return Verdict(first / (first + other + 1e-12), prefix, bool(prefix))
        inside = self._field.marginal(INSIDE, place)
        probability = (first + inside) / (first + inside + other + 1e-12)
        # A word that continues a name loses no letters, even if the word before it is not tagged.
        return Verdict(probability, prefix * (first > inside), first > inside)
