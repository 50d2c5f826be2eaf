"""The tagger, which says which words are names to transliterate, and the folder that stores it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from onoma.errors import BundleError
from onoma.files.storage import require_format, verify_checksums
from onoma.language.tokens import Token, grammar_of, splits_of
from onoma.lexicon.arrays import load_arrays
from onoma.rerank.resources import Resources
from onoma.text.markup import INSIDE, OTHER
from onoma.text.random_field import RandomField
from onoma.text.settings import TAGGING
from onoma.text.tagger_features import Describer, WordTables
from onoma.text.word_tables import Dictionary, HashedCodes, Likeness, Roles

FORMAT = 2
"""Format 1 has no label for the inside of a name, and no roles, matches or dictionary."""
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
        self._field = RandomField(field)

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
        verdicts = [*map(self._verdict, tokens, self._field.marginals(rows))]
        for place in range(1, len(tokens)):
            if self._is_stop_word_after_name(tokens[place], verdicts[place - 1 : place + 1]):
                verdicts[place] = Verdict(0.0, "")
        return verdicts

    def _is_stop_word_after_name(self, token: Token, verdicts: Sequence[Verdict]) -> bool:
        before, own = (verdict.probability for verdict in verdicts)
        is_doubtful = before >= self.header.threshold and own < TAGGING.stop_word_after_name
        return is_doubtful and not self._stop_words.isdisjoint((token.letters, token.key))

    def _verdict(self, token: Token, chances: Mapping[str, float]) -> Verdict:
        """From the labels that the word can have: it has only some of the prefixes."""
        if not token.key:
            return Verdict(0.0, "")
        by_prefix = {
            split.prefix: chances[label]
            for split in splits_of(token.letters, self._grammar)
            if (label := str(len(split.prefix))) in chances
        }
        prefix = max(by_prefix, key=by_prefix.__getitem__, default="")
        first, inside = sum(by_prefix.values()), chances.get(INSIDE, 0.0)
        # Just short of certainty, which is kept for a glossary's entries.
        probability = (first + inside) / (first + inside + chances.get(OTHER, 0.0) + 1e-12)
        if INSIDE not in chances:
            return Verdict(probability, prefix, bool(prefix))
        # A word that continues a name loses no letters, even if the word before it is not tagged.
        return Verdict(probability, prefix * (first > inside), first > inside)
