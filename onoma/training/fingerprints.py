"""Tell whether a command repeats the run that a work folder holds."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import FieldInfo, fields, replace

from onoma.errors import InputError
from onoma.files.storage import sha256
from onoma.neural.settings import TrainingSettings
from onoma.training.recipe import Recipe, without_folders

# Larger inputs are recognised by their size alone.
_LARGEST_HASHED = 1 << 30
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


class Fingerprints(NamedTuple):
    run: str
    """Of the data, and of the settings that differ from their defaults, but for the hardware's."""
    hardware: str
    in_first_format: str


def fingerprints_of(recipe: Recipe) -> Fingerprints:
    data = _data_digests(recipe)
    usual = {key: getattr(TrainingSettings(), key) for key in _HARDWARE_KEYS}
    portable = replace(recipe, training=replace(recipe.training, **usual))

    def digest(keys_of: Callable[[msgspec.Struct], list[str]], of: Recipe) -> str:
        settings = msgspec.json.encode(without_folders(_selected(of, keys_of)))
        return hashlib.sha256(settings + data).hexdigest()

    return Fingerprints(
        digest(lambda section: sorted(_changed_keys(section)), portable),
        " ".join(f"{key}={getattr(recipe.training, key)}" for key in _HARDWARE_KEYS),
        digest(_first_format_keys, recipe),
    )


def _selected(value: Any, keys_of: Callable[[msgspec.Struct], list[str]]) -> Any:
    if isinstance(value, msgspec.Struct):
        value = {key: getattr(value, key) for key in keys_of(value)}
    if isinstance(value, dict):
        return {key: _selected(item, keys_of) for key, item in value.items()}
    return [_selected(item, keys_of) for item in value] if isinstance(value, tuple) else value


def _changed_keys(section: msgspec.Struct) -> list[str]:
    """A key that a later Onoma adds then leaves the fingerprint as it is."""
    return [f.name for f in fields(section) if getattr(section, f.name) != _default(f)]


def _default(field: FieldInfo) -> object:
    return field.default if field.default_factory is msgspec.NODEFAULT else field.default_factory()


def _first_format_keys(section: msgspec.Struct) -> list[str]:
    known = _FIRST_FORMAT_KEYS.get(type(section).__name__, "").split()
    # The command sets this key for a `--lexicon`, and a resumed run keeps the tables that it has.
    added = [key for key in _changed_keys(section) if key != "english_lexicon"]
    return list(dict.fromkeys([*known, *added]))


def _data_digests(recipe: Recipe) -> bytes:
    digests = []
    for path in recipe.files():
        if not path.exists():
            raise InputError(f"cannot read {path}: no such file (is --data-dir right?)")
        for file in sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]:
            size = file.stat().st_size
            digests.append(sha256(file) if size < _LARGEST_HASHED else str(size))
    return "".join(digests).encode()
