"""ISO 3166-1 country codes, which name origins."""

from functools import cache
from pathlib import Path

from onoma.errors import InputError


@cache
def country_codes() -> frozenset[str]:
    return frozenset(Path(__file__).with_name("countries.txt").read_text("ascii").split())


def country_code(origin: str | None) -> str:
    """The code in capitals, or an empty string for no origin."""
    code = str(origin or "").strip().upper()
    if code and code not in country_codes():
        raise InputError(
            f"unknown origin {origin!r}: give a two-letter ISO 3166 code such as EG, DZ or FR"
        )
    return code
