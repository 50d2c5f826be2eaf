"""The folder beside the output where a run keeps its finished stages, so that it can resume."""

import gc
import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path

import msgspec

from onoma.bundle.manifest import MANIFEST_FILE, NETWORK_FOLDER
from onoma.errors import BundleError, InputError
from onoma.files.storage import atomic, require_format, write_json
from onoma.training.fingerprints import Fingerprints, fingerprints_of
from onoma.training.recipe import Recipe

FORMAT = 2
_STATE_FILE = "run.json"
KEPT_WHEN_DONE = ("tensorboard", "dev.tsv", "test.tsv", _STATE_FILE)


class _State(msgspec.Struct):
    format: int
    fingerprint: str
    hardware: str = ""
    """The settings that may change when a run is resumed."""
    seconds: dict[str, float] = {}
    """What each finished stage took."""
    finished: bool = False


class Workspace:
    def __init__(self, output: Path, recipe: Recipe, *, overwrite: bool) -> None:
        self.folder = work_folder(output)
        prints = fingerprints_of(recipe)
        self._state = _State(FORMAT, prints.run, prints.hardware)
        try:
            if self.folder.exists() and any(self.folder.glob("[!.]*")):
                self._take_over(prints, overwrite)
            self.folder.mkdir(parents=True, exist_ok=True)
            self._save()
        except OSError as error:
            raise InputError(
                f"cannot write to {output.parent}: {error.strerror}; choose another --output"
            ) from error

    @property
    def seconds_spent(self) -> float:
        return sum(self._state.seconds.values())

    def stage(self, name: str, build: Callable[[Path], None]) -> Path:
        """The stage's file or folder, built unless an earlier run finished it."""
        path = self.folder / name
        if not path.exists():
            started = time.monotonic()
            with atomic(path) as draft:
                build(draft)
                release_mapped_files()
            self.record(name, time.monotonic() - started)
        return path

    def record(self, stage: str, seconds: float) -> None:
        self._state.seconds[stage] = round(seconds, 1)
        self._save()

    def finish(self, *, keep: bool) -> None:
        if not keep:
            self._state.finished = True
            self._save()
            self._clear(keeping=KEPT_WHEN_DONE)

    def _take_over(self, prints: Fingerprints, overwrite: bool) -> None:
        try:
            stored = msgspec.json.decode((self.folder / _STATE_FILE).read_bytes(), type=_State)
        except (FileNotFoundError, msgspec.DecodeError) as error:
            raise BundleError(f"{self.folder} is not the work of a run: move it away") from error
        require_format(str(self.folder), stored.format, FORMAT)
        if stored.format == 1:
            is_same = stored.fingerprint == prints.in_first_format
        else:
            # Once the network is trained, other hardware settings can only mean another run.
            is_same = stored.fingerprint == prints.run and (
                stored.hardware == prints.hardware or not (self.folder / NETWORK_FOLDER).exists()
            )
        if is_same and not stored.finished:
            self._state.seconds = stored.seconds
        elif stored.finished or overwrite:
            self._clear(keeping=(_STATE_FILE,))
        else:
            raise InputError(
                f"{self.folder} holds an unfinished run with other data or settings: "
                "repeat that command to resume it, or add --overwrite to start anew"
            )

    def _clear(self, keeping: tuple[str, ...]) -> None:
        release_mapped_files()
        for path in self.folder.iterdir():
            if path.name in keeping:
                continue
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()

    def _save(self) -> None:
        write_json(self.folder / _STATE_FILE, self._state)


def release_mapped_files() -> None:
    """Windows cannot rename or delete a mapped file, and a dropped model's cycles keep its maps."""
    gc.collect()


def work_folder(output: Path) -> Path:
    return output.with_name(f"{output.name}.work")


def check_output(output: Path, overwrite: bool) -> None:
    if (output / MANIFEST_FILE).is_file():
        if not overwrite:
            raise InputError(f"{output} already holds a bundle: add --overwrite to replace it")
    elif output.exists() and (not output.is_dir() or any(output.iterdir())):
        raise InputError(f"{output} exists and is not a bundle: choose another --output")
    if output.exists() and not os.access(output, os.W_OK):
        raise InputError(f"cannot write to {output}: choose another --output")
