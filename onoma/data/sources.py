"""The catalogue of data sources: who made each, its licence, and its files' checksums."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.recipe import Corpus
from onoma.errors import RecipeError
from onoma.files.storage import sha256
from onoma.language.settings import Settings, read_toml


class Source(Settings, frozen=True):
    made_by: str
    taken_from: str
    licence: str
    note: str = ""

    def __str__(self) -> str:
        return f"{self.made_by}; from {self.taken_from}; {self.licence}. {self.note}".strip()


class Catalogue(Settings, frozen=True):
    sources: dict[str, Source]
    checksums: dict[str, str] = {}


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
