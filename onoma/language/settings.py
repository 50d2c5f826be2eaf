"""A language's data files, and the validated TOML in which they and recipes are written."""

import re
from functools import cache
from pathlib import Path
from typing import TypeVar

import msgspec

from onoma.errors import RecipeError

T = TypeVar("T")


class Settings(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Base of every section read from TOML, so that a misspelled key is an error."""


def read_toml(path: Path, kind: type[T]) -> T:
    try:
        return msgspec.toml.decode(path.read_text(encoding="utf-8-sig"), type=kind)
    except OSError as error:
        raise RecipeError(f"cannot read {path}: {error.strerror}") from error
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise RecipeError(f"{path}: {error}") from error


@cache
def language_files(name: str) -> dict[str, Path]:
    """By language code, the file of this name in each language's folder that has one."""
    return {
        path.parent.name: path
        for path in sorted(Path(__file__).parent.glob("*/*"))
        if path.name == name
    }


def read_language_toml(code: str, name: str, kind: type[T]) -> T:
    """A language without the file gets the defaults of `kind`."""
    path = language_files(name).get(code)
    return read_toml(path, kind) if path else kind()


def check_patterns(*patterns: str) -> None:
    for pattern in patterns:
        try:
            re.compile(pattern)
        except re.error as error:
            raise ValueError(f"{pattern!r} is not a regular expression: {error}") from error
