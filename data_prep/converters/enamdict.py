"""Lines in EUC-JP such as `リビア /(p) Libya/Llivia (Spain)/` and `山 [やま] /(s) Yama/`."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import product
from pathlib import Path

from onoma.data.converting import Row, lines, pair_row, script_code

# Products and companies are left out.
_KINDS = {
    "s": "surname",
    "g": "given",
    "f": "given-female",
    "m": "given-male",
    "h": "full-name",
    "p": "place",
    "u": "unclassified",
}
_ENTRY = re.compile(
    r"(?P<name>\S+) (\[(?P<reading>\S+)\] )?/\((?P<kinds>[a-z,]+)\) (?P<spelling>[^/(]+)"
)

_Entry = tuple[str, str, str]
"""A name, its reading and its kind."""


def convert(folder: Path) -> Iterator[Row]:
    in_kanji: dict[_Entry, str] = {}
    for entry in filter(None, map(_ENTRY.match, lines(folder, "enamdict", "euc-jp"))):
        kinds = [_KINDS[letter] for letter in entry["kinds"].split(",") if letter in _KINDS]
        if entry["reading"]:
            in_kanji |= {
                (entry["name"], entry["reading"], kind): entry["spelling"] for kind in kinds
            }
        elif kinds and script_code(entry["name"]) == "Kana":
            yield pair_row("ja", "words", entry["name"], entry["spelling"])
    counts = _counts_in_full_names(in_kanji)
    for (name, reading, kind), spelling in in_kanji.items():
        weight = counts[name, reading, kind.partition("-")[0]] or ""
        yield "ja-en/train.kanji.tsv.gz", name, reading, spelling, kind, weight


def _counts_in_full_names(entries: Collection[_Entry]) -> Counter[_Entry]:
    """Of the surnames and given names, in the full names that part into them in just one way."""
    known = {(name, reading, kind.partition("-")[0]) for name, reading, kind in entries}
    counts: Counter[_Entry] = Counter()
    for name, reading, _ in (entry for entry in entries if entry[2] == "full-name"):
        ways = [
            (surname, given)
            for cut, end in product(range(1, len(name)), range(1, len(reading)))
            if (surname := (name[:cut], reading[:end], "surname")) in known
            if (given := (name[cut:], reading[end:], "given")) in known
        ]
        counts.update(ways[0] if len(ways) == 1 else ())
    return counts
