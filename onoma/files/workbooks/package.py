"""The zip file that holds a workbook's parts."""

import shutil
import zipfile
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lxml import etree

from onoma.errors import InputError
from onoma.files.limits import LARGEST_WORKBOOK, check_expansion, check_size

# A parsed element takes several hundred bytes, however short it is written.
_MOST_TAGS = 4_000_000
_DAMAGE = (zipfile.BadZipFile, zlib.error, KeyError, EOFError, SyntaxError, NotImplementedError)


def unreadable(path: Path, cause: object) -> InputError:
    return InputError(f"{path} is not a readable workbook, or has a password: {cause}")


@contextmanager
def open_package(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as package:
            size = sum(part.file_size for part in package.infolist())
            check_expansion(path, path.stat().st_size, size)
            check_size(path, size, LARGEST_WORKBOOK)
            if any(part.flag_bits & 1 for part in package.infolist()):
                raise unreadable(path, "it is encrypted")
            yield package
    except _DAMAGE as error:
        raise unreadable(path, error) from error


def parse_part(package: zipfile.ZipFile, name: str, limit: int) -> Any:
    """The root element. Entities are left unexpanded."""
    what = f"{package.filename} ({name})"
    check_size(what, package.getinfo(name).file_size, limit)
    content = package.read(name)
    if content.count(b"<") > _MOST_TAGS:
        raise InputError(f"{what} is over the limit of {_MOST_TAGS:,} tags: save it as CSV")
    return etree.fromstring(content, etree.XMLParser(resolve_entities=False, no_network=True))


def serialised(root: Any) -> bytes:
    return bytes(etree.tostring(root.getroottree(), encoding="UTF-8", xml_declaration=True))


def copy_package(
    package: zipfile.ZipFile,
    draft: Path,
    changed: Mapping[str, Iterable[bytes]],
    dropped: Collection[str] = (),
) -> None:
    """Copy a workbook. A part that is neither changed nor dropped keeps its bytes and its place."""
    with draft.open("wb") as stream, zipfile.ZipFile(stream, "w") as copy:
        for part in package.infolist():
            if part.filename in dropped:
                continue
            entry = zipfile.ZipInfo(part.filename, part.date_time)
            entry.compress_type, entry.external_attr = part.compress_type, part.external_attr
            # The expected size decides whether the entry needs the 64-bit form.
            entry.file_size = part.file_size * (3 if part.filename in changed else 1)
            with copy.open(entry, "w") as target:
                if part.filename in changed:
                    target.writelines(changed[part.filename])
                else:
                    with package.open(part) as source:
                        shutil.copyfileobj(source, target)


def is_signed(path: Path) -> bool:
    with open_package(path) as package:
        marks = ("_xmlsignatures/", "META-INF/documentsignatures")
        return any(name.startswith(marks) for name in package.namelist())
