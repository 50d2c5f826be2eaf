"""The tuned weights of an adapter: in a bundle, or in a user's file."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path

import msgspec

from onoma.bundle.manifest import shipped_bundles
from onoma.errors import InputError
from onoma.files.storage import require_format, write_json
from onoma.spelling.model import Model

FORMAT = 1

WeightsSource = str | os.PathLike[str] | Mapping[str, float] | None


class _WeightsFile(msgspec.Struct):
    format: int
    adapter: str
    weights: dict[str, float]


def load_weights(
    source: WeightsSource,
    adapter: str,
    model: Model,
    prior: Mapping[str, float],
    features: Collection[str],
) -> dict[str, float]:
    if isinstance(source, Mapping):
        if unknown := source.keys() - set(features):
            raise InputError(
                f"{adapter} has no feature {min(unknown)!r}: it has {', '.join(features)}"
            )
        return {**prior, **source}
    path = _tuned_for(model, adapter) if source is None else Path(source)
    if path is None:
        return dict(prior)
    try:
        stored = msgspec.json.decode(path.read_text("utf-8-sig"), type=_WeightsFile)
    except (OSError, UnicodeError, msgspec.DecodeError) as error:
        raise InputError(f"cannot read the weights {path}: {error}") from error
    require_format(str(path), stored.format, FORMAT)
    if stored.adapter != adapter:
        raise InputError(f"{path} holds weights for {stored.adapter}, not for {adapter}")
    return stored.weights


def _tuned_for(model: Model, adapter: str) -> Path | None:
    """The bundle's own, or else those of the shipped bundle for the same languages."""
    folders = filter(None, (model.folder, shipped_bundles().get("-".join(model.languages))))
    return next(filter(Path.exists, (folder / f"{adapter}.json" for folder in folders)), None)


def save_weights(path: Path, adapter: str, weights: Mapping[str, float]) -> None:
    write_json(path, _WeightsFile(FORMAT, adapter, dict(weights)))
