"""Read the name in a passport's machine-readable zone (ICAO Doc 9303)."""

import re
from typing import NamedTuple

# The line of a passport, and of the smaller cards and visas, begins with the kind of document and
# the issuing state. A card of three lines gives the name a line to itself.
_LINE_WIDTHS = (44, 36)
_FIELD_WIDTHS = (39, 31, 30)
_HEAD = re.compile(r"[PVIAC][A-Z<](?:[A-Z]{3}|D<<)(?=[A-Z])")
_FIELD = re.compile(r"[A-Z]+(?:<{1,2}[A-Z]+)*<*")


class PassportName(NamedTuple):
    surname: str
    given: str
    may_be_cut: bool
    """No filler follows the last letter."""
    is_full: bool
    """The name takes up its whole field, so that it was very likely cut."""


def read_passport(text: str) -> PassportName | None:
    """The name in a field, a line or a whole zone; None for any other text."""
    if "<" not in text:
        return None
    line = next((line for line in _lines(text.upper()) if not re.search(r"\d", line)), "")
    if _HEAD.match(line) and (len(line) in _LINE_WIDTHS or _is_plainly_a_head(line)):
        line = line[5:]
    if not _FIELD.fullmatch(line):
        return None
    surname, _, given = (part.replace("<", " ").strip() for part in line.partition("<<"))
    may_be_cut = not line.endswith("<")
    return PassportName(surname, given, may_be_cut, may_be_cut and len(line) in _FIELD_WIDTHS)


def _lines(zone: str) -> list[str]:
    lines = zone.split()
    if len(lines) == 1 and (width := {88: 44, 72: 36, 90: 30}.get(len(lines[0]))):
        return [lines[0][start : start + width] for start in range(0, len(lines[0]), width)]
    # Spaces in a zone without digits are slips of the hand or the scanner.
    return lines if re.search(r"\d", zone) else ["".join(lines)]


def _is_plainly_a_head(line: str) -> bool:
    """For a line that has lost some of its filler."""
    return line[1] == "<" or (line[0] == "P" and len(line) > max(_FIELD_WIDTHS))
