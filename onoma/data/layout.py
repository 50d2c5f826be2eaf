"""The files of a data folder, as `data_prep/files.toml` describes them."""

from typing import Literal

from onoma.data.sources import Identifier
from onoma.language.settings import Settings


class DataFile(Settings, frozen=True):
    sources: tuple[str, ...]
    columns: tuple[str, ...] = ()
    """With none, the file has no header."""
    apart_from: tuple[str, ...] = ()
    """Dev and test files, whose source names must stay out of this file."""
    verbatim: bool = False
    """Whether repeated and empty lines are kept."""


class HeldOut(Settings, frozen=True):
    """A dev and a test file, taken out of the training files."""

    name: Identifier
    reversed: Identifier
    """The name of the same two files for the other direction."""
    languages: tuple[str, str]
    among: tuple[str, ...]
    source: str
    unit: Literal["word", "name"]
    size: int


class FolderLayout(Settings, frozen=True):
    groups: dict[str, tuple[str, ...]]
    """For each language pair, how the paths of its files begin."""
    files: dict[Identifier, DataFile]
    held_out: tuple[HeldOut, ...] = ()
