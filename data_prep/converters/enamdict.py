"""Lines in EUC-JP such as `リビア /(p) Libya/Llivia (Spain)/`. Only katakana names are taken."""

import re
from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    lines,
    pair_row,
    script_code,
)

# Surnames, given names, whole names, places and unclassified names; not products or companies.
_KINDS = {"s", "g", "f", "m", "h", "p", "u"}
_ENTRY = re.compile(r"(?P<name>\S+) /\((?P<kinds>[a-z,]+)\) (?P<spelling>[^/(]+)")


def convert(folder: Path) -> Iterator[Row]:
    for line in lines(folder, "enamdict", "euc-jp"):
        entry = _ENTRY.match(line)
        if (
            entry
            and _KINDS & set(entry["kinds"].split(","))
            and script_code(entry["name"]) == "Kana"
        ):
            yield pair_row("ja", "words", entry["name"], entry["spelling"])
