"""Write rows and JSON so that users' text stays text."""

import csv
import io
import json
import re
from collections.abc import Sequence

_FORMULA = re.compile(r"\s*[=+\-@]")
# Amounts and phone numbers: without letters or other operators, they can call and fetch nothing.
_HARMLESS = re.compile(r"\s*[+-][\s().\-$€£¥]*\d[\d\s().,/%$€£¥\-\u2010-\u2015\u200e\u200f]*|-+")
_LINE_BREAKS = {0x85: "\\u0085", 0x2028: "\\u2028", 0x2029: "\\u2029"}


def table_row(cells: Sequence[object], delimiter: str = "\t") -> str:
    # The apostrophe is how a spreadsheet is told that a cell is text and no formula.
    safe = [
        f"'{c}" if _FORMULA.match(c) and not _HARMLESS.fullmatch(c) else c for c in map(str, cells)
    ]
    line = io.StringIO()
    csv.writer(line, delimiter=delimiter).writerow(safe)
    return line.getvalue().removesuffix("\r\n")


def json_line(record: object) -> str:
    """Also escapes the line breaks that JSON allows, since some readers split on them."""
    return json.dumps(record, ensure_ascii=False).translate(_LINE_BREAKS)


def unique_labels(labels: Sequence[str], at_least: int = 0) -> list[str]:
    """At least so many labels, where a repeated one gains underscores and then its position."""
    unique: dict[str, None] = {}
    for place, label in enumerate([*labels, *[""] * (at_least - len(labels))], 1):
        while label in unique:
            label += str(place) if label.endswith("___") else "_"
        unique[label] = None
    return list(unique)
