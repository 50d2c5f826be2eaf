"""Corpus recipes: which files make up a names database and a lexicon. See docs/recipes.md."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from onoma.files.name_lists import LexiconFile
from onoma.language.settings import Settings, check_patterns, read_toml

Positive = Annotated[float, Meta(gt=0)]


class PairFile(Settings, frozen=True):
    path: str
    columns: dict[Literal["source", "target", "count", "origin", "reading"], str] = {}
    folded: Literal["source", "target"] | None = None
    """The side whose spelling has lost the distinctions that its profile folds."""
    convert: str = ""
    """An OpenCC conversion for both sides, such as `t2s` for simplified Chinese."""
    strip: str = ""
    """A regular expression for what to take out of both sides."""
    skip: str = ""
    """A regular expression for sources whose rows are left out."""
    borrowed: bool = False
    """The file is a related language's. Only the source language's own names are taken from it."""

    def __post_init__(self) -> None:
        check_patterns(self.strip, self.skip)

    @property
    def column_names(self) -> dict[str, str]:
        return {str(role): name for role, name in self.columns.items()}


class Provenance(Settings, frozen=True):
    weight: Annotated[float, Meta(ge=0)] = 1.0
    ship: bool = True
    """Whether a bundle may hold these rows themselves, and not only what is learned from them."""
    places: bool = False
    """Whether its rows are places, and so never stand for the language's own people."""
    aside: bool = False
    """Whether its rows follow other conventions than the rest. The network learns them under a
    token of their own, and the ranker weighs the two."""


class NativeNamesFile(Settings, frozen=True):
    """A table of the names that the source language's own people bear, with no spellings."""

    path: str
    name_column: str = "source"
    kind_column: str = "kind"
    """Only kinds that begin with `given`, `patronymic` or `surname` are read."""
    count_column: str = "count"
    list_column: str = "provenance"
    """Counts are compared only within one list. This column and the counts may be missing."""


class CharacterNamesFile(Settings, frozen=True):
    """A people's names in the target's characters, which are not spelled by their sound.

    Its columns are source, reading, romanized, kind and weight.
    """

    path: str
    country: str
    language: str
    """The profile whose conventions give each reading in Latin letters."""
    convert: tuple[str, ...] = ()
    """OpenCC conversions, in order."""


class EstablishedFile(Settings, frozen=True):
    """A gazetteer with the columns language, name, english, kind, country and population."""

    path: str
    script: str = ""
    """What `language` holds in the rows that have only a script, such as `Arab`."""
    convert: str = ""
    supplement: str = ""
    """A further file of the same kind."""
    renames: str = ""
    """A table of English names as the gazetteer has them, `listed`, and as they are `usual`."""
    region_word: str = "(?!)"
    """A regular expression for the generic word in a region's name."""
    keep_region_word: bool = False
    dictionary: str = ""
    dictionary_provenance: str = ""
    """A file of pairs into English, whose rows of this provenance are established names too."""

    @property
    def paths(self) -> dict[str, str]:
        return {key: getattr(self, key) for key in ("path", "supplement", "renames", "dictionary")}

    def located(self, find: Callable[[str], str]) -> "EstablishedFile":
        return replace(self, **{name: find(path) for name, path in self.paths.items()})


class OrganizationFiles(Settings, frozen=True):
    """Each table has a column `language`, so that one file serves all pairs."""

    names: str
    """With the columns `source` and `references`."""
    legal_forms: str = ""
    """With `source` and `english_class`."""
    address_words: str = ""
    """With `source` and `variants`."""
    bitext: tuple[str, ...] = ()

    @property
    def paths(self) -> list[str]:
        return [self.names, self.legal_forms, self.address_words, *self.bitext]

    def located(self, find: Callable[[str], str]) -> "OrganizationFiles":
        names, legal_forms, address_words, *bitext = map(find, self.paths)
        return OrganizationFiles(
            names=names, legal_forms=legal_forms, address_words=address_words, bitext=tuple(bitext)
        )


class Corpus(Settings, frozen=True):
    source: str = ""
    """A shipped profile, a profile file, or any other code; likewise `target`."""
    target: str = ""
    pairs: tuple[PairFile, ...] = ()
    provenance: dict[str, Provenance] = {}
    lexicon: tuple[LexiconFile, ...] = ()
    origins: tuple[LexiconFile, ...] = ()
    """Lists of names whose origins are projected onto pairs that have none."""
    established: EstablishedFile | None = None
    character_names: tuple[CharacterNamesFile, ...] = ()
    kanji_names: str = ""
    """A table of Japanese names with their readings."""
    organizations: OrganizationFiles | None = None
    origin_clusters: Annotated[int, Meta(ge=0, le=250)] = 32
    natives: tuple[str, ...] = ()
    """The countries whose names are the pair's own, as against foreign ones. Into Latin
    letters, a lone native word that shows no origin follows the convention of the first."""
    native_names: tuple[NativeNamesFile, ...] = ()
    find_natives: bool = False
    """Whether rows with no origin are made native by the `origins` lists and by their form."""
    source_variants: str = ""
    """An OpenCC conversion, whose characters the source's profile is to replace."""
    restore_folded: bool = False
    min_alignment: float = 0.0
    catalogue: str = ""
    credits: tuple[str, ...] = ()

    def files(self) -> list[Path]:
        lists = (*self.lexicon, *self.origins)
        paths = [file.path for files in (self.pairs, self.native_names, lists) for file in files]
        paths += [file.path for file in self.character_names] + [self.kanji_names]
        paths += self.established.paths.values() if self.established else []
        paths += self.organizations.paths if self.organizations else []
        return [Path(p) for p in paths + [file.origin_labels for file in lists] if p]

    def located(self, recipe_folder: Path, data_folder: Path | None) -> "Corpus":
        """This recipe with absolute paths."""

        def find(path: str) -> str:
            return locate(path, recipe_folder, data_folder)

        def lists(files: tuple[LexiconFile, ...]) -> tuple[LexiconFile, ...]:
            return tuple(
                replace(file, path=find(file.path), origin_labels=find(file.origin_labels))
                for file in files
            )

        return replace(
            self,
            source=find(self.source) if self.source.endswith(".toml") else self.source,
            target=find(self.target) if self.target.endswith(".toml") else self.target,
            pairs=tuple(replace(file, path=find(file.path)) for file in self.pairs),
            native_names=tuple(replace(file, path=find(file.path)) for file in self.native_names),
            character_names=tuple(replace(f, path=find(f.path)) for f in self.character_names),
            kanji_names=find(self.kanji_names),
            catalogue=find(self.catalogue),
            lexicon=lists(self.lexicon),
            origins=lists(self.origins),
            established=self.established and self.established.located(find),
            organizations=self.organizations and self.organizations.located(find),
        )


def load_corpus(path: Path, data_folder: Path | None = None) -> Corpus:
    return read_toml(path, Corpus).located(path.parent, data_folder)


def locate(path: str, recipe_folder: Path, data_folder: Path | None) -> str:
    """A path that starts with ./ or ../ lies beside the recipe; others in the data folder."""
    beside_recipe = path.startswith(("./", "../"))
    folder = recipe_folder if beside_recipe or data_folder is None else data_folder
    return path and str((folder / path).resolve())
