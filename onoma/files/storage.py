"""Atomic writes, versions and checksums: what every stored format builds on."""

import hashlib
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec

from onoma.errors import BundleError


def write_json(path: Path, value: object) -> None:
    with atomic(path) as draft:
        draft.write_bytes(msgspec.json.format(msgspec.json.encode(value), indent=1) + b"\n")


def require_format(what: str, found: object, supported: int) -> None:
    if not isinstance(found, int) or found < 1:
        raise BundleError(f"{what} is damaged: it has no format version")
    if found > supported:
        raise BundleError(
            f"{what} has format {found}, newer than the {supported} this Onoma reads: upgrade Onoma"
        )


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def checksums_under(folder: Path, parts: Iterable[str]) -> dict[str, str]:
    """The checksum of every file in these subfolders, by its path from `folder`."""
    files = sorted(path for part in parts for path in (folder / part).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): sha256(path) for path in files}


def copy_folder(source: Path, target: Path) -> None:
    """Copy all but the permissions: an installed bundle may be read-only, and a copy must not."""
    for path in source.rglob("*"):
        if path.is_file():
            (copy := target / path.relative_to(source)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a draft path; the file or folder made there replaces `path` if all goes well."""
    draft = path.with_name(f".draft-{uuid.uuid4().hex[:8]}-{path.name}")
    try:
        yield draft
        if draft.is_dir() and path.exists():
            # No system swaps folders in one step, so the old one stays whole until the new is in.
            replaced = path.with_name(f"{path.name}.replaced-{uuid.uuid4().hex[:8]}")
            os.replace(path, replaced)
            os.replace(draft, path)
            shutil.rmtree(replaced)
        else:
            if path.is_file():
                shutil.copymode(path, draft)
            os.replace(draft, path)
    finally:
        if draft.is_dir():
            shutil.rmtree(draft, ignore_errors=True)
        elif draft.exists():
            draft.unlink()
