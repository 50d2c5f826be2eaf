"""Read the weights in a CTranslate2 model file, which that library has no call for."""

import struct
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from onoma.errors import BundleError

_VERSION = 6
_TYPES = ("f4", "i1", "i2", "i4", "f2")


def read_variables(folder: Path) -> dict[str, NDArray[np.float32]]:
    """By name, with the int8 ones scaled back."""
    with (folder / "model.bin").open("rb") as file:
        if (version := _number(file, "I")) != _VERSION:
            raise BundleError(f"cannot train from {folder}: its CTranslate2 format is {version}")
        _text(file)
        _number(file, "I")
        variables = dict(_variable(file) for _ in range(_number(file, "I")))
        aliases = [(_text(file), _text(file)) for _ in range(_number(file, "I"))]
    variables |= {alias: variables[name] for alias, name in aliases}
    scales = {name.removesuffix("_scale"): v for name, v in variables.items() if "_scale" in name}
    return {
        name: (values / scales[name][:, None] if name in scales else values).astype(np.float32)
        for name, values in variables.items()
    }


def _variable(file: BinaryIO) -> tuple[str, NDArray[Any]]:
    name = _text(file)
    shape = [_number(file, "I") for _ in range(_number(file, "B"))]
    kind = _TYPES[_number(file, "B")]
    return name, np.frombuffer(file.read(_number(file, "I")), kind).reshape(shape)


def _text(file: BinaryIO) -> str:
    return file.read(_number(file, "H"))[:-1].decode()


def _number(file: BinaryIO, kind: str) -> int:
    return int(struct.unpack(kind, file.read(struct.calcsize(kind)))[0])
