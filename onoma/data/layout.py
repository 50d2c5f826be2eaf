"""A data folder: its files as `data_prep/files.toml` describes them, and its record of them."""

from pathlib import Path
from typing import Literal

import msgspec

from onoma.data.sources import Identifier
from onoma.errors import BundleError
from onoma.files.storage import require_format, write_json
from onoma.language.settings import Settings

FORMAT = 1
RECORD_FILE = "prepared.json"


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


class PreparedFile(msgspec.Struct):
    rows: dict[str, int] = {}
    """From each source. With none, the file was not written."""
    lacks: list[str] = []
    """Its sources that failed or were left out."""


class Prepared(msgspec.Struct):
    format: int = FORMAT
    files: dict[str, PreparedFile] = {}
    credits: dict[str, str] = {}

    @classmethod
    def load(cls, folder: Path) -> "Prepared | None":
        """None for a folder that was made in another way."""
        path = folder / RECORD_FILE
        if not path.is_file():
            return None
        try:
            fields = msgspec.json.decode(path.read_bytes(), type=dict)
            require_format(str(path), fields.get("format"), FORMAT)
            return msgspec.convert(fields, cls)
        except msgspec.DecodeError as error:
            raise BundleError(f"{path} is damaged ({error}): prepare a new folder") from error

    def save(self, folder: Path) -> None:
        write_json(folder / RECORD_FILE, self)
