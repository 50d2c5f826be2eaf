"""ISO 3166-1 country codes, which name origins, and the other ways that people write them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path

from onoma.errors import InputError

_LONGEST = 100
_FOLDED = str.maketrans("ةىیک", "هييك", "ـ")
_NOT_AVAILABLE = re.compile(r"n\W+a\W*", re.IGNORECASE)
_NEEDLESS_WORDS = re.compile(
    r"^(the )?((republic|kingdom|state|sultanate) of (the )?)?"
    r"|^(دوله|جمهوريه|مملكه|سلطنه) | الجنسيه$"
)
# An Arabic demonym is its country's name with another ending; a French one has a feminine.
_AFFIXES = re.compile("^(ال)+|(يه|يا|ي|ا|ه)$|(?<=ien)ne$|(?<=ais|ain)e$")


@cache
def country_names() -> dict[str, list[str]]:
    """Each code's names, demonyms and other codes. The first is its name in English."""
    lines = Path(__file__).with_name("countries.tsv").read_text("utf-8").splitlines()
    return {code: names.split("|") for code, names in (line.split("\t") for line in lines)}


@cache
def country_codes() -> frozenset[str]:
    return frozenset(country_names())


def country_code(origin: str | None) -> str:
    """The code in capitals, or an empty string for no origin."""
    if (code := find_country(str(origin or ""))) is None:
        raise InputError(
            f"unknown origin {origin!r}: give a country's name, or its ISO 3166 code such as EG"
        )
    return code


def find_country(text: str) -> str | None:
    """The code for a code, a name or a demonym; empty for blank text, and None for any other."""
    code = text.strip().upper()
    if not code or code in country_codes():
        return code
    # `N/A` is not Namibia.
    if len(code) > _LONGEST or _NOT_AVAILABLE.fullmatch(code):
        return None
    if found := _by(_plain).get(_plain(text)) or _by(_stem).get(_stem(text)):
        return found
    # As in `Egypt (EG)`, where every part names the same country.
    parts = [part for part in re.split(r"[()/,]| - ", text) if part.strip()]
    codes = {find_country(part) for part in parts} if len(parts) > 1 else set()
    return codes.pop() if len(codes) == 1 else None


def _plain(text: str) -> str:
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    words = re.findall(r"[^\W_]+", bare.casefold().translate(_FOLDED).replace("&", " and "))
    return _NEEDLESS_WORDS.sub("", " ".join(words)).replace(" ", "")


def _stem(text: str) -> str:
    return _AFFIXES.sub("", _plain(text))


@cache
def _by(form: Callable[[str], str]) -> dict[str, str]:
    """The codes by this form of their names, where it belongs to one country alone."""
    found = defaultdict(set)
    for code, names in country_names().items():
        for name in (code, *names):
            found[form(name)].add(code)
    return {key: codes.pop() for key, codes in found.items() if key and len(codes) == 1}
