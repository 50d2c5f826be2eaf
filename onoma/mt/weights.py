"""The tuned weights of an adapter: shipped for a pair of languages, or in a user's file."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path

import msgspec

from onoma.errors import InputError
from onoma.files.storage import require_format, write_json

FORMAT = 1
_SHIPPED = Path(__file__).with_name("tuned")

WeightsSource = str | os.PathLike[str] | Mapping[str, float] | None


class _Stored(msgspec.Struct):
    format: int
    adapter: str
    weights: dict[str, float]


def load_weights(
    source: WeightsSource,
    adapter: str,
    languages: tuple[str, str],
    prior: Mapping[str, float],
    features: Collection[str],
) -> dict[str, float]:
    if isinstance(source, Mapping):
        if unknown := source.keys() - set(features):
            raise InputError(
                f"{adapter} has no feature {min(unknown)!r}: it has {', '.join(features)}"
            )
        return {**prior, **source}
    path = _SHIPPED / f"{adapter}-{'-'.join(languages)}.json" if source is None else Path(source)
    if source is None and not path.exists():
        return dict(prior)
    try:
        stored = msgspec.json.decode(path.read_text("utf-8-sig"), type=_Stored)
    except (OSError, UnicodeError, msgspec.DecodeError) as error:
        raise InputError(f"cannot read the weights {path}: {error}") from error
    require_format(str(path), stored.format, FORMAT)
    if stored.adapter != adapter:
        raise InputError(f"{path} holds weights for {stored.adapter}, not for {adapter}")
    return stored.weights


def save_weights(path: Path, adapter: str, weights: Mapping[str, float]) -> None:
    write_json(path, _Stored(FORMAT, adapter, dict(weights)))
