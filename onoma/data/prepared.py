"""The record that `onoma data prepare` leaves in a data folder."""

from pathlib import Path

import msgspec

from onoma.errors import BundleError
from onoma.files.storage import require_format, write_json

FORMAT = 1
RECORD_FILE = "prepared.json"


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
