"""The folder beside a bundle where a run keeps its finished steps, so that it can resume."""

import gc
import hashlib
import os
import shutil
import time
from collections.abc import Callable, Collection, Mapping
from pathlib import Path

import msgspec
from msgspec.structs import replace

from onoma.bundle.manifest import NETWORK_FOLDER
from onoma.errors import BundleError, InputError
from onoma.files.storage import atomic, require_format, write_json
from onoma.neural.settings import TrainingSettings
from onoma.training.recipe import Recipe, changed_keys, given_keys, without_folders
from onoma.training.stages import Inputs, data_digest, digest, is_bundle

FORMAT = 3
NAMES_DATABASE, NETWORK_DATABASE, ORDINARY_DATABASE = "names.db", "network.db", "ordinary.db"
CHECKPOINT_FILE, STREAM_FOLDER, LOGS_FOLDER = "checkpoint.pt", "stream", "tensorboard"
_STATE_FILE = "run.json"
_REPLACED_FOLDER = "replaced"
_KEPT_WHEN_DONE = (_STATE_FILE, LOGS_FOLDER, "dev.tsv", "test.tsv")
_UP_TO_THE_NETWORK = (
    *(_STATE_FILE, NAMES_DATABASE, NETWORK_DATABASE, ORDINARY_DATABASE),
    *(CHECKPOINT_FILE, STREAM_FOLDER, LOGS_FOLDER, NETWORK_FOLDER),
)
_HARDWARE_KEYS = ("batch_size", "accumulate", "precision", "threads", "checkpoint_seconds")
# Format 1 hashed every key of these sections, whether it was set or not, and in this order.
_FIRST_FORMAT_KEYS = {
    "Recipe": "corpus name notes base engines dev test minutes seed network training reranker "
    "search",
    "Corpus": "source target pairs provenance lexicon origins origin_clusters min_alignment "
    "catalogue credits",
    "PairFile": "path columns folded",
    "Provenance": "weight ship",
    "LexiconFile": "path kind name_column count_column rank_column origin_column origin_labels",
    "NetworkSettings": "width feedforward heads encoder_layers decoder_layers",
    "TrainingSettings": "epochs batch_size accumulate learning_rate weight_decay dropout precision "
    "threads count_power tasks stream stream_share steps evaluations average_best "
    "checkpoint_seconds",
    "RerankerSettings": "hidden_share held_out rules bitext advisers",
    "Search": "beam fast_beam origin_beam listed shortlist margin score_likely_origins",
}


class _State(msgspec.Struct):
    format: int
    fingerprint: str
    """Of all that the run reads, but for the hardware's settings."""
    network: str = ""
    """Likewise, of its steps up to the network."""
    hardware: str = ""
    """The settings that may change while the network is being trained."""
    seconds: dict[str, float] = {}
    """What each finished step took."""
    finished: bool = False


class Workspace:
    def __init__(
        self,
        output: Path,
        recipe: Recipe,
        inputs: Inputs,
        kept: Mapping[str, str],
        *,
        discard_work: bool,
    ) -> None:
        """`kept` has a digest of each stage that the run takes from an earlier bundle."""
        self.folder, self._output = work_folder(output), output
        movable = {f"training.{key}" for key in _HARDWARE_KEYS}
        network = {key: value for key, value in inputs["network"].items() if key not in movable}
        self._state = _State(
            FORMAT,
            digest((inputs | {"network": network}, kept)),
            digest((network, kept.get("network"), kept.get("tables"))),
            " ".join(f"{key}={getattr(recipe.training, key)}" for key in _HARDWARE_KEYS),
        )
        try:
            if self.folder.exists() and any(self.folder.glob("[!.]*")):
                self._take_over(None if kept else recipe, discard_work)
            self.folder.mkdir(parents=True, exist_ok=True)
            self._save()
        except OSError as error:
            raise InputError(
                f"cannot write to {output.parent}: {error.strerror}; choose another --output"
            ) from error

    @property
    def seconds_spent(self) -> float:
        return sum(self._state.seconds.values())

    def step(self, name: str, build: Callable[[Path], object]) -> Path:
        """The step's file or folder, built unless an earlier run finished it."""
        path = self.folder / name
        if not path.exists():
            started = time.monotonic()
            with atomic(path) as draft:
                build(draft)
                if draft.is_dir():
                    _release_mapped_files()
            self._state.seconds[name] = round(time.monotonic() - started, 1)
            self._save()
        return path

    def publish(self, bundle: Path) -> None:
        """Move a finished bundle to the output. No half of one ever stands among its neighbours."""
        replaced = self.folder / _REPLACED_FOLDER
        _release_mapped_files()
        shutil.rmtree(replaced, ignore_errors=True)
        if self._output.exists():
            os.replace(self._output, replaced)
        os.replace(bundle, self._output)
        shutil.rmtree(replaced, ignore_errors=True)

    def finish(self, keeping: Collection[str] = _KEPT_WHEN_DONE) -> None:
        """By default, leave only the logs and the dev and test names."""
        self._state.finished = True
        self._save()
        self._clear(keeping)

    def remove(self) -> None:
        # The state goes last, or a kill could leave files that no run would claim.
        self.finish(keeping=(_STATE_FILE,))
        shutil.rmtree(self.folder)

    def _take_over(self, whole_run: Recipe | None, discard_work: bool) -> None:
        """Keep the steps whose inputs are the same. Only `discard_work` gives up a checkpoint."""
        try:
            stored = msgspec.json.decode((self.folder / _STATE_FILE).read_bytes(), type=_State)
        except (FileNotFoundError, msgspec.DecodeError) as error:
            raise BundleError(f"{self.folder} is not the work of a run: move it away") from error
        require_format(str(self.folder), stored.format, FORMAT)
        state = self._state
        if stored.format < 3 and whole_run and _is_same_earlier_run(stored, whole_run):
            stored = replace(stored, fingerprint=state.fingerprint, network=state.network)
        # Once the network is trained, other hardware settings can only mean another run.
        is_trained = (self.folder / NETWORK_FOLDER).exists()
        fits_hardware = stored.hardware in ("", state.hardware) or not is_trained
        if stored.network == state.network and fits_hardware and not stored.finished:
            if stored.fingerprint != state.fingerprint:
                self._clear(keeping=_UP_TO_THE_NETWORK)
            state.seconds = {n: s for n, s in stored.seconds.items() if (self.folder / n).exists()}
        elif stored.finished or discard_work or not (self.folder / CHECKPOINT_FILE).exists():
            self._clear(keeping=(_STATE_FILE,))
        else:
            raise InputError(
                f"{self.folder} holds an unfinished run with other data or settings: "
                "repeat that command to resume it, or add --overwrite to start anew"
            )

    def _clear(self, keeping: Collection[str]) -> None:
        _release_mapped_files()
        for path in self.folder.iterdir():
            if path.name in keeping:
                continue
            if path.is_dir():
                # Renamed first, or a kill could leave half a folder that passes for a whole one.
                shutil.rmtree(path.rename(path.with_name(f".{os.getpid()}-{path.name}")))
            else:
                path.unlink()

    def _save(self) -> None:
        write_json(self.folder / _STATE_FILE, self._state)


def work_folder(output: Path) -> Path:
    return output.with_name(f"{output.name}.work")


def restore_bundle(output: Path) -> None:
    """Put back a bundle that a killed run had moved aside and not yet replaced."""
    replaced = work_folder(output) / _REPLACED_FOLDER
    if is_bundle(replaced) and not output.exists():
        os.replace(replaced, output)


def check_output(output: Path, overwrite: bool) -> None:
    if is_bundle(output):
        if not overwrite:
            raise InputError(f"{output} already holds a bundle: add --overwrite to replace it")
    elif output.exists() and (not output.is_dir() or any(output.iterdir())):
        raise InputError(f"{output} exists and is not a bundle: choose another --output")
    if output.exists() and not os.access(output, os.W_OK):
        raise InputError(f"cannot write to {output}: choose another --output")


def _release_mapped_files() -> None:
    """Windows cannot rename or delete a mapped file, and a dropped model's cycles keep its maps."""
    gc.collect()


def _is_same_earlier_run(stored: _State, recipe: Recipe) -> bool:
    """Formats 1 and 2 have one fingerprint, of the whole recipe and its data."""
    if stored.format == 1:
        keys = given_keys(recipe, _first_format_keys)
    else:
        usual = {key: getattr(TrainingSettings(), key) for key in _HARDWARE_KEYS}
        keys = given_keys(replace(recipe, training=replace(recipe.training, **usual)))
    settings, data = msgspec.json.encode(without_folders(keys)), map(data_digest, recipe.files())
    return stored.fingerprint == hashlib.sha256(settings + "".join(data).encode()).hexdigest()


def _first_format_keys(section: msgspec.Struct) -> list[str]:
    known = _FIRST_FORMAT_KEYS.get(type(section).__name__, "").split()
    # `--lexicon` now sets this key, which format 1 did not have.
    added = [key for key in changed_keys(section) if key != "english_lexicon"]
    return list(dict.fromkeys([*known, *added]))
