"""How large a user's file may be. A file past a limit is refused before it fills the memory."""

from pathlib import Path

from onoma.errors import InputError

MEGABYTE = 1_000_000
LONGEST_LINE = 4_000_000
MOST_COLUMNS = 16_384
MOST_SHEET_ROWS = 1_048_576
LARGEST_WORKBOOK = 2000 * MEGABYTE
# These have to be held in memory whole.
LARGEST_JSON = 50 * MEGABYTE
MOST_JSON_VALUES = 3_000_000
LARGEST_WORKBOOK_PART = 200 * MEGABYTE
LARGEST_ODS = 100 * MEGABYTE
LARGEST_TRANSLATORS_FILE = 200 * MEGABYTE

# Real text and workbooks unpack to 3 to 30 times their size, so far more means a bomb.
_ANY_FILE_MAY_UNPACK_TO = 100 * MEGABYTE
_MOST_EXPANSION = 100


def most_unpacked(packed: int) -> int:
    return max(_ANY_FILE_MAY_UNPACK_TO, _MOST_EXPANSION * packed)


def check_expansion(path: Path, packed: int, unpacked: int) -> None:
    if unpacked > most_unpacked(packed):
        raise InputError(
            f"{path} unpacks to over the limit of {_ANY_FILE_MAY_UNPACK_TO // MEGABYTE} MB and "
            f"{_MOST_EXPANSION} times its own size"
        )


def check_size(what: object, size: int, limit: int, advice: str = "save it as CSV") -> None:
    if size > limit:
        raise InputError(f"{what} is over the limit of {limit // MEGABYTE} MB unpacked: {advice}")
