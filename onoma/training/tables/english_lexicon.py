"""Give a pair into English its own copy of the shipped lexicon, so its bundle stands alone."""

import filecmp
import random
from collections.abc import Mapping, Sequence
from pathlib import Path

from onoma.bundle.manifest import (
    LEXICON_PARTS,
    TABLES_FOLDER,
    find_bundle,
    read_manifest,
    read_tables,
    verify,
)
from onoma.data.aligner import LetterAligner
from onoma.data.database import NamesDatabase
from onoma.data.recipe import Corpus
from onoma.files.name_lists import read_name_lists
from onoma.files.storage import copy_folder
from onoma.language.profile import TextPair
from onoma.lexicon.builder import build_lexicon
from onoma.lexicon.lexicon import HEADER_FILE, Lexicon
from onoma.training.recipe import Recipe
from onoma.training.tables.skeleton_classes import ClassTable, learn_source_classes

LENDER = "ar-en"
# An unnamed target is called `latin` when many of its names have accents, as Wikidata's have.
_ENGLISH_CODES = ("en", "eng", "latin")
_MOST_ALIGNED = 40_000


class EnglishLexicon:
    def __init__(self, lender: Path) -> None:
        self._bundle = lender
        self._manifest = read_manifest(self._bundle)
        verify(self._bundle, self._manifest)
        self._tables = self._bundle / TABLES_FOLDER
        self._classes = Lexicon.load(self._tables / "lexicon").header.classes

    def credits(self, tables: Path) -> tuple[str, ...]:
        """The lender's credits, if these tables hold its lexicon; less its bitexts, not in it."""
        own, lent = (folder / "lexicon" / HEADER_FILE for folder in (tables, self._tables))
        if not filecmp.cmp(own, lent, shallow=False):
            return ()
        bitexts = {name.partition(".")[0] for name in self._manifest.recipe["reranker"]["bitext"]}
        return tuple(c for c in self._manifest.credits if c.partition(":")[0] not in bitexts)

    def renamed(self, clusters: Mapping[str, str], natives: Sequence[str] = ()) -> dict[str, str]:
        """A corpus's origin clusters under the names by which the lexicon counts its people.

        A cluster is named after its largest country. Two that the lexicon has as one stay apart,
        and the natives' has the first claim to its name.
        """
        shipped = read_tables(self._bundle).clusters
        names = {name: name for name in sorted(set(clusters.values()))}
        for name in sorted(names, key=lambda name: name not in natives):
            if shipped.get(name, name) not in names.values():
                names[name] = shipped[name]
        return {country: names[name] for country, name in clusters.items()}

    def source_classes(self, database: NamesDatabase, pairs: Sequence[TextPair]) -> ClassTable:
        """The lexicon is indexed by its English classes, so the source's must follow them."""
        if database.source.skeleton and database.target.skeleton:
            return database.source.skeleton
        pairs = random.Random(0).sample(pairs, min(len(pairs), _MOST_ALIGNED))
        return learn_source_classes(
            LetterAligner(pairs, by_source=True).align(pairs), self._classes
        )

    def copy_into(
        self, tables: Path, database: NamesDatabase, corpus: Corpus, encoding: str | None
    ) -> None:
        """The corpus's own lists become the bundle's preferred names, as in fine-tuning."""
        for part in LEXICON_PARTS:
            copy_folder(self._tables / part, tables / part)
        if corpus.lexicon:
            names = read_name_lists(corpus.lexicon, encoding)
            build_lexicon(names, database.target, self._classes, {}).save(tables / "preferred")


def lender_for(recipe: Recipe, rebuilt: Path | None = None) -> Path | None:
    """The bundle whose lexicon the recipe gets, unless its pairs show that it is not into English.

    That is the installed one, if no `rebuilt` one takes its place.
    """
    corpus = recipe.data
    wanted = not corpus.lexicon if recipe.english_lexicon is None else recipe.english_lexicon
    is_named = corpus.target and not corpus.target.endswith(".toml")
    if not wanted or (is_named and not is_english(corpus.target)):
        return None
    return rebuilt or find_bundle(LENDER)


def is_english(code: str) -> bool:
    return code.lower().partition("-")[0] in _ENGLISH_CODES
