"""The catalogue of data sources: who made each, its licence, and where it is downloaded."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta

from onoma.data.recipe import Corpus
from onoma.errors import RecipeError
from onoma.files.storage import sha256
from onoma.language.settings import Settings, read_toml

# These end up in commands and paths, so none may look like an option or leave its folder.
Identifier = Annotated[str, Meta(pattern=r"^\w[\w.+-]*(/\w[\w.+-]*)*$")]


class Download(Settings, frozen=True):
    via: Literal["pip", "npm", "apt", "github"]
    name: Identifier
    version: Identifier
    """For GitHub, a commit."""
    paths: tuple[str, ...]
    """Files of the repository, or patterns for the members of a package or an `archive`."""
    archive: bool = False
    """Whether the repository is downloaded whole, as its files are too many to ask for each."""
    file: Identifier | None = None
    """The package's file name."""
    sha256: str = ""
    """Of the package, or of the repository's files one after another; an archive's by path."""

    def __post_init__(self) -> None:
        if self.via != "github" and not (self.file and self.sha256):
            raise ValueError("a package needs its `file` and `sha256`")

    def __str__(self) -> str:
        return f"{self.name} {self.version[:12]}"


class Source(Settings, frozen=True):
    made_by: str
    taken_from: str
    licence: str
    note: str = ""
    use: Literal["any", "measure-only", "non-commercial"] = "any"
    downloads: tuple[Download, ...] = ()
    """Places that hold the same data, tried in turn."""
    least_rows: int = 1
    """Fewer rows than this mean that the download is not what its converter was written for."""

    def __str__(self) -> str:
        return f"{self.made_by}; from {self.taken_from}; {self.licence}. {self.note}".strip()


class Catalogue(Settings, frozen=True):
    sources: dict[str, Source]
    checksums: dict[str, str] = {}


def shipped_catalogue() -> Path:
    package = Path(__file__).parent.parent
    # A wheel carries the folder inside the package; a checkout keeps it beside it.
    inside = package / "data_prep"
    return (inside if inside.is_dir() else package.parent / "data_prep") / "sources.toml"


def credit_lines(corpus: Corpus) -> tuple[str, ...]:
    """Without a catalogue, the recipe's credits are taken as written."""
    if not corpus.catalogue:
        return corpus.credits
    sources = read_toml(Path(corpus.catalogue), Catalogue).sources
    if unknown := [name for name in corpus.credits if name not in sources]:
        raise RecipeError(f"{corpus.catalogue} has no source named {', '.join(unknown)}")
    return tuple(f"{name}: {sources[name]}" for name in corpus.credits)


def check_files(catalogue: Path, data_folder: Path) -> Iterator[tuple[str, str]]:
    """Each file of the catalogue, and whether it is `ok`, `missing` or `different`."""
    for name, checksum in read_toml(catalogue, Catalogue).checksums.items():
        path = data_folder / name
        yield (
            name,
            "missing" if not path.is_file() else "ok" if sha256(path) == checksum else "different",
        )
