"""The tagger, which says which words are names to transliterate, and the folder that stores it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from onoma.errors import BundleError
from onoma.files.storage import require_format
from onoma.files.verification import verify_checksums
from onoma.language.analyser import Analyser, analyser_of
from onoma.language.text_grammar import Grammar
from onoma.language.tokens import Token
from onoma.lexicon.arrays import load_arrays
from onoma.rerank.resources import Resources
from onoma.text.markup import INSIDE, OTHER
from onoma.text.random_field import RandomField
from onoma.text.settings import TAGGING
from onoma.text.tagger_features import Describer
from onoma.text.word_tables import Dictionary, HashedCodes, Likeness, Roles, WordTables

FORMAT = 3
"""Format 2 reads no capitals, and has plain words in all languages but these. Format 1 also has no
label for the inside of a name, and no roles, matches or dictionary."""
_ANALYSED_IN_FORMAT_2 = ("ar", "en")
HEADER_FILE = "tagger.json"
DATA_FOLDER = "data"
FIELD_FILE = "field.crfsuite"


class TaggerHeader(msgspec.Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    language: str
    threshold: float = 0.5
    context: dict[str, float] = {}
    """The weights that choose a spelling in running text."""
    base_forms: dict[str, float] = {}
    """Those that choose an inflected name's base form."""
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
        self.analyser = describer.analyser
        self._stop_words = self.analyser.stop_words - describer.particles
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
            is_new = header.format > 2
            is_plain = not is_new and header.language not in _ANALYSED_IN_FORMAT_2
            source = resources.source
            analyser = Analyser(source, Grammar()) if is_plain else analyser_of(source)
            return cls(
                header,
                data / FIELD_FILE,
                Describer(resources, tables, analyser, reads_case=is_new),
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
            for split in self.analyser.prefix_splits(token.letters)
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
