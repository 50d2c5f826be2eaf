"""Take the wanted files out of a wheel, a tarball or a Debian package, and nothing else."""

import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import IO

from onoma.errors import InputError

MOST_BYTES = 500_000_000
CHUNK = 1 << 18
_AR_MAGIC = b"!<arch>\n"
_AR_HEADER_SIZE = 60


def unpack(
    archive: Path, patterns: Sequence[str], folder: Path, most_bytes: int = MOST_BYTES
) -> None:
    """Only regular files are written, never links. Their size is counted, not taken on trust."""
    unmatched, written = set(patterns), 0
    try:
        for name, stream in _members(archive):
            if matching := {pattern for pattern in patterns if fnmatchcase(name, pattern)}:
                unmatched -= matching
                path = inside(folder, name)
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("wb") as output:
                    while chunk := stream.read(CHUNK):
                        if (written := written + len(chunk)) > most_bytes:
                            raise InputError(f"{archive.name} unpacks to over {most_bytes:,} bytes")
                        output.write(chunk)
    except (zipfile.BadZipFile, tarfile.TarError, lzma.LZMAError, zlib.error, EOFError) as error:
        raise InputError(f"{archive.name} is damaged or cut short ({error})") from error
    if unmatched:
        raise InputError(f"{archive.name} holds no {', '.join(sorted(unmatched))}")


def inside(folder: Path, name: str) -> Path:
    """The path of that name, which must stay in the folder on any system."""
    for path in (PurePosixPath(name), PureWindowsPath(name)):
        if path.anchor or ".." in path.parts:
            raise InputError(f"the path {name!r} would leave {folder}")
    return folder / name


def _members(archive: Path) -> Iterator[tuple[str, IO[bytes]]]:
    if archive.suffix in (".whl", ".zip"):
        with zipfile.ZipFile(archive) as zipped:
            for entry in zipped.infolist():
                if not entry.is_dir():
                    with zipped.open(entry) as stream:
                        yield entry.filename, stream
        return
    with archive.open("rb") as raw:
        if archive.suffix == ".deb":
            _seek_debian_data(raw)
        with tarfile.open(fileobj=raw, mode="r|*") as tar:
            for member in tar:
                if member.isfile() and (content := tar.extractfile(member)):
                    yield member.name.removeprefix("./"), content


def _seek_debian_data(raw: IO[bytes]) -> None:
    """A Debian package is an `ar` archive, whose last member is the tarball of its files."""
    if raw.read(len(_AR_MAGIC)) == _AR_MAGIC:
        while (header := raw.read(_AR_HEADER_SIZE))[48:58].strip().isdigit():
            if header.startswith(b"data.tar"):
                return
            size = int(header[48:58])
            raw.seek(size + size % 2, 1)
    raise tarfile.ReadError("not a Debian package")
