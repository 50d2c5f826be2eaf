"""Download a source into a cache, and check it. Nothing that is downloaded is ever run."""

import hashlib
import logging
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse
from importlib.util import find_spec
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.parse import quote
from urllib.request import Request, urlopen

from tqdm import tqdm

from onoma.data.archives import CHUNK, MOST_BYTES, inside, unpack
from onoma.data.sources import Download
from onoma.errors import InputError
from onoma.files.storage import sha256

logger = logging.getLogger(__name__)

GITHUB_FILES = "https://raw.githubusercontent.com"
_GITHUB_ARCHIVES = "https://codeload.github.com"
_ARCHIVE_FILE = "archive.tar.gz"
_TIMEOUT_SECONDS = 30
_ATTEMPTS = 3
_BUSY = (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE)
# After each answer that the server is busy, unless it says how long to wait.
_PAUSES = (2, 8, 30, 60)
_LONGEST_PAUSE = 600


class Downloader:
    def __init__(self, cache: Path, github_url: str = GITHUB_FILES) -> None:
        if not github_url.startswith(("https://", "http://")):
            raise InputError(f"{github_url!r} is not an http:// or https:// address")
        self._cache, self._github_url = cache, github_url.rstrip("/")
        self._unreachable = ""

    def fetch(self, download: Download, folder: Path) -> None:
        """Put the download's `paths` into the folder."""
        if download.file:
            unpack(self._package(download, self._cache / download.file), download.paths, folder)
            return
        if download.archive:
            files = self._archived_files(download, folder)
        else:
            files = [self._repository_file(download, name, folder) for name in download.paths]
        # GitHub may pack an archive anew, so it is its files that are checked.
        if download.sha256 and _joint_checksum(files) != download.sha256:
            self.forget(download)
            raise InputError(_changed(download))

    def forget(self, download: Download) -> None:
        """Drop a repository's files that proved wrong, so that the next run fetches them anew."""
        names = (_ARCHIVE_FILE,) if download.archive else download.paths
        for name in names if download.via == "github" else ():
            self._cached(download, name).unlink(missing_ok=True)

    def _package(self, download: Download, path: Path) -> Path:
        if path.is_file():
            if sha256(path) == download.sha256:
                return path
            logger.info("  %s is changed or cut short: downloading it again", path)
        self._cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self._cache, prefix=".draft-") as folder:
            problem = _run_client(download, Path(folder))
            fetched = Path(folder) / path.name
            if problem or not fetched.is_file():
                raise InputError(
                    f"{problem or f'{download.via} brought no {path.name}'}; "
                    f"you can also put {path.name} into {self._cache} yourself"
                )
            if sha256(fetched) != download.sha256:
                raise InputError(_changed(download))
            os.replace(fetched, path)
        return path

    def _cached(self, download: Download, name: str) -> Path:
        return inside(self._cache / download.name / download.version, name)

    def _repository_file(self, download: Download, name: str, folder: Path) -> Path:
        url = f"{self._github_url}/{download.name}/{download.version}/{quote(name)}"
        cached = self._downloaded(url, self._cached(download, name))
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        return shutil.copyfile(cached, folder / name)

    def _archived_files(self, download: Download, folder: Path) -> list[Path]:
        host = _GITHUB_ARCHIVES if self._github_url == GITHUB_FILES else self._github_url
        url = f"{host}/{download.name}/tar.gz/{download.version}"
        archive = self._downloaded(url, self._cached(download, _ARCHIVE_FILE))
        try:
            unpack(archive, [f"*/{pattern}" for pattern in download.paths], folder)
        except InputError:
            self.forget(download)
            raise
        return sorted(filter(Path.is_file, folder.rglob("*")), key=Path.as_posix)

    def _downloaded(self, url: str, path: Path) -> Path:
        if path.is_file():
            return path
        if self._unreachable:
            raise InputError(self._unreachable)
        logger.info("  downloading %s", path.name)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f"{path.name}.part")
        for _ in range(_ATTEMPTS):
            try:
                if _continue_download(url, partial):
                    os.replace(partial, path)
                    return path
            except HTTPError as error:
                if error.code != HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
                    raise InputError(
                        f"{url} gave {error.code} {error.reason}; "
                        f"you can also save the file as {path} yourself"
                    ) from error
                partial.unlink(missing_ok=True)
            except URLError as error:
                # Remembered, so that further sources do not wait for the same time-out.
                self._unreachable = (
                    f"cannot reach {self._github_url} ({error.reason}); "
                    "check the network, or name a copy with --github-url"
                )
                raise InputError(self._unreachable) from error
            except (HTTPException, ConnectionError, TimeoutError):
                continue
        raise InputError(f"{url} was cut short; the next run goes on from where it stopped")


def _continue_download(url: str, partial: Path) -> bool:
    """Download what the file still lacks, and say whether it is whole now."""
    size = partial.stat().st_size if partial.exists() else 0
    request = Request(url, headers={"Range": f"bytes={size}-"} if size else {})
    with _opened(request) as response:
        size = size if response.status == HTTPStatus.PARTIAL_CONTENT else 0
        total = None if response.length is None else size + response.length
        with (
            partial.open("ab" if size else "wb") as output,
            tqdm(
                total=total, initial=size, unit="B", unit_scale=True, leave=False, disable=None
            ) as bar,
        ):
            while size <= MOST_BYTES and (chunk := response.read1(CHUNK)):
                size += output.write(chunk)
                bar.update(len(chunk))
    if size > MOST_BYTES:
        partial.unlink()
        raise InputError(f"{url} has over {MOST_BYTES:,} bytes")
    return total in (None, size)


def _opened(request: Request) -> HTTPResponse:
    """Asks again while the server says that it is busy."""
    for pause in (*_PAUSES, None):
        try:
            response: HTTPResponse = urlopen(request, timeout=_TIMEOUT_SECONDS)
        except HTTPError as error:
            error.close()
            if error.code not in _BUSY or pause is None:
                raise
            seconds = _seconds_to_wait(error.headers.get("Retry-After", ""), pause)
            busy = f"{request.full_url} gave {error.code} {error.reason}"
            if seconds > _LONGEST_PAUSE:
                raise InputError(f"{busy}: try again in {seconds / 60:.0f} minutes") from error
            logger.info("  %s: trying again in %.0f seconds", busy, seconds)
            time.sleep(seconds)
        else:
            break
    return response


def _seconds_to_wait(retry_after: str, default: float) -> float:
    """The header has a number of seconds, or a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    date = parsedate_tz(retry_after)
    return max(0.0, mktime_tz(date) - time.time()) if date else default


def _run_client(download: Download, folder: Path) -> str:
    """Run the user's own client, which knows their index and proxy, and return its error text."""
    name, version = download.name, download.version
    program, *arguments = {
        # Wheels only: pip would run the setup script of a source distribution.
        "pip": [
            *([sys.executable, "-m", "pip"] if find_spec("pip") else ["pip"]),
            *("download", "--no-deps", "--only-binary=:all:", "--ignore-requires-python"),
            *("--no-input", "--disable-pip-version-check", f"{name}=={version}"),
        ],
        "npm": ["npm", "pack", "--ignore-scripts", f"{name}@{version}"],
        "apt": ["apt-get", "download", f"{name}={version}"],
    }[download.via]
    if not (found := shutil.which(program)):
        return f"{program} is not installed"
    logger.info("  downloading %s with %s", download, download.via)
    done = subprocess.run(
        [found, *arguments],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        # On a terminal, the client draws its own progress bar.
        stdout=sys.stderr if sys.stderr.isatty() else subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    )
    lines = [
        line for line in done.stderr.splitlines() if line.strip() and "log" not in line.split()
    ]
    complaint = lines[-1].strip() if lines else f"exit status {done.returncode}"
    return f"{download.via} could not download {download} ({complaint})" if done.returncode else ""


def _joint_checksum(paths: Sequence[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _changed(download: Download) -> str:
    return (
        f"{download} does not match its checksum, so it was changed or cut short on the way; "
        "if that happens again, try another mirror"
    )
