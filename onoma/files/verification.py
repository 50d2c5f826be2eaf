"""Compare stored files with their checksums. A lexicon's take longer than loading a model."""

import hashlib
import mmap
import os
import threading
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from onoma.errors import BundleError
from onoma.files.storage import sha256

# From this many bytes a file is a large one. In a bundle those are arrays and the network.
_LARGE = 1 << 20
# A thread waits for the interpreter between files, and meanwhile another can hash.
_THREADS = 2


class _SealedFile(NamedTuple):
    what: str
    name: str
    path: Path
    checksum: str


_sound: set[tuple[object, ...]] = set()
"""The large files that matched, as they stood then. Several models read the same lexicon."""


def verify_checksums(what: str, folder: Path, checksums: Mapping[str, str]) -> None:
    with verifying_checksums(what, folder, checksums):
        pass


@contextmanager
def verifying_checksums(what: str, folder: Path, checksums: Mapping[str, str]) -> Iterator[None]:
    """Small files are verified before the block, and large ones in other threads during it.

    Damage is reported in place of whatever else it made the block raise.
    """
    files = [
        _SealedFile(what, name, _inside(what, folder, name), c) for name, c in checksums.items()
    ]
    sizes = {file: _size(file.path) for file in files}
    large = sorted((file for file in files if sizes[file] >= _LARGE), key=lambda f: -sizes[f])
    checks = _BackgroundChecks(large)
    try:
        for file in files:
            if sizes[file] < _LARGE:
                _require_sound(file)
        try:
            yield
        except Exception:
            checks.finish()
            raise
        checks.finish()
    finally:
        checks.stop()


class _BackgroundChecks:
    def __init__(self, files: list[_SealedFile]) -> None:
        self._files, self._waiting = files, deque(files)
        self._passed: set[_SealedFile] = set()
        self._threads: list[threading.Thread] = []
        # An interpreter that is shutting down starts no thread. Then `finish` does it all.
        with suppress(RuntimeError):
            for _ in files[:_THREADS]:
                (thread := threading.Thread(target=self._work)).start()
                self._threads.append(thread)

    def finish(self) -> None:
        """A file passes only by matching. Any other is read again here, to raise its error."""
        self._work()
        self.stop()
        for file in self._files:
            if file not in self._passed:
                _require_sound(file)

    def stop(self) -> None:
        self._waiting.clear()
        for thread in self._threads:
            thread.join()

    def _work(self) -> None:
        with suppress(IndexError):
            while file := self._waiting.popleft():
                with suppress(OSError, ValueError):
                    if _large_file_matches(file):
                        self._passed.add(file)


def _inside(what: str, folder: Path, name: str) -> Path:
    # Windows' form of a path covers that of the other systems.
    if (path := PureWindowsPath(name)).anchor or ".." in path.parts or "\0" in name:
        raise BundleError(f"{what} is refused: it lists {name!r}, which lies outside it")
    return folder / name


def _size(path: Path) -> int:
    with suppress(OSError):
        return path.stat().st_size
    return 0


def _require_sound(file: _SealedFile) -> None:
    try:
        problem = "" if sha256(file.path) == file.checksum else "does not match its checksum"
    except OSError as error:
        problem = f"cannot be read ({error.strerror})"
    if problem:
        raise BundleError(f"{file.what} is damaged: {file.name} {problem}")


def _large_file_matches(file: _SealedFile) -> bool:
    with file.path.open("rb") as stream:
        own = os.fstat(stream.fileno())
        state = file.path, file.checksum, own.st_ino, own.st_size, own.st_mtime_ns, own.st_ctime_ns
        if state not in _sound:
            # In one call, which needs the interpreter only at its end.
            with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
                if hashlib.sha256(content).hexdigest() == file.checksum:
                    _sound.add(state)
    return state in _sound
