"""The tuned weights of an adapter: shipped, in a bundle, or in a user's file."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path

import msgspec
from msgspec.structs import replace

from onoma.bundle.manifest import REPAIR_FILE, shipped_folder
from onoma.errors import InputError
from onoma.files.storage import require_format, write_json
from onoma.repair.renderings import FEATURES
from onoma.rerank.weights import HiddenLayer
from onoma.spelling.model import Model

FORMAT = 2
"""Format 1 has no hidden layer. Weights without one are still written so."""

WeightsSource = str | os.PathLike[str] | Mapping[str, float] | None


class AdapterWeights(msgspec.Struct, frozen=True, omit_defaults=True):
    format: int
    adapter: str
    weights: dict[str, float]
    layer: HiddenLayer | None = None
    made_from: str = ""
    """For the weights that all pairs share, a digest by which `onoma rebuild` knows them stale."""


def load_weights(
    source: WeightsSource,
    adapter: str,
    model: Model,
    default: AdapterWeights,
    features: Collection[str],
) -> AdapterWeights:
    """Those that were given, or else the bundle's own, or else `default`."""
    if isinstance(source, Mapping):
        if unknown := source.keys() - set(features):
            raise InputError(
                f"{adapter} has no feature {min(unknown)!r}: it has {', '.join(features)}"
            )
        return replace(default, weights={**default.weights, **source})
    path = model.folder / f"{adapter}.json" if source is None else Path(source)
    return default if source is None and not path.exists() else read_weights(path, adapter)


def repair_weights(source: WeightsSource, model: Model) -> AdapterWeights:
    shared = shared_repair_weights()
    own = load_weights(source, "repair", model, shared, FEATURES)
    if own.layer or not shared.layer:
        return own
    # Format 1 relied on rules that the shared weights have since learned, so each has half a say.
    # The first release's files leave renown out.
    earlier = {"renown": 1.0} | own.weights
    weights = {name: (earlier.get(name, 0) + shared.weights.get(name, 0)) / 2 for name in FEATURES}
    return replace(shared, weights=weights, layer=scaled(shared.layer, 0.5))


def shared_repair_weights() -> AdapterWeights:
    return read_weights(shipped_folder() / REPAIR_FILE, "repair")


def read_weights(path: Path, adapter: str) -> AdapterWeights:
    try:
        stored = msgspec.json.decode(path.read_text("utf-8-sig"), type=dict)
        require_format(str(path), stored.get("format"), FORMAT)
        own = msgspec.convert(stored, AdapterWeights)
    except (OSError, UnicodeError, msgspec.DecodeError) as error:
        raise InputError(f"cannot read the weights {path}: {error}") from error
    if own.adapter != adapter:
        raise InputError(f"{path} holds weights for {own.adapter}, not for {adapter}")
    if (layer := own.layer) and {*map(len, (*layer.inputs.values(), layer.outputs))} != {
        len(layer.biases)
    }:
        raise InputError(f"cannot read the weights {path}: its layer's lists differ in length")
    return own


def adapter_weights(
    adapter: str, weights: Mapping[str, float], layer: HiddenLayer | None = None
) -> AdapterWeights:
    return AdapterWeights(FORMAT if layer else 1, adapter, dict(weights), layer)


def save_weights(path: Path, weights: AdapterWeights) -> None:
    write_json(path, weights)


def scaled(layer: HiddenLayer, factor: float) -> HiddenLayer:
    return replace(layer, outputs=tuple(round(factor * own, 5) for own in layer.outputs))
