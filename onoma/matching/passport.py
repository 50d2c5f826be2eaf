"""The name in a passport's machine-readable zone (ICAO Doc 9303)."""

import re
from functools import cache
from typing import NamedTuple

from onoma.language.countries import find_country
from onoma.language.profile import Profile
from onoma.language.romanization import romanization_of
from onoma.language.standards import rules_of

# The machine-readable line of a passport, a smaller card or a visa begins with the kind of document
# and the issuing state. A card of three lines gives the name a line to itself.
_LINE_WIDTHS = (44, 36)
_FIELD_WIDTHS = (39, 31, 30)
_HEAD = re.compile(r"[PVIAC][A-Z<](?:[A-Z]{3}|D<<)(?=[A-Z])")
_FIELD = re.compile(r"[A-Z]+(?:<{1,2}[A-Z]+)*<*")
_STANDARD, _ESCAPE = "icao-9303", "x"


class PassportName(NamedTuple):
    surname: str
    given: str
    may_be_cut: bool
    """No filler follows the last letter."""
    is_full: bool
    """The name takes up its whole field, so that it was very likely cut."""


def read_passport(text: str) -> list[PassportName]:
    """The name in a field, a line or a whole zone, and nothing for any other text.

    A line that has lost its filler may be read both with a head and without: PPCANMARTIN is a
    Canadian passport's, and PAPANDREOU no Panamanian one's.
    """
    if "<" not in text:
        return []
    line = next((line for line in _lines(text.upper()) if not re.search(r"\d", line)), "")
    fields = [line]
    if _HEAD.match(line):
        if len(line) in _LINE_WIDTHS or _is_plainly_a_head(line):
            fields = [line[5:]]
        elif find_country(line[2:5]) or line[2:5] == "D<<":
            fields.append(line[5:])
    return [_name_in(field) for field in fields if _FIELD.fullmatch(field)]


def in_own_letters(text: str, profile: Profile) -> str:
    """Arabic that ICAO's table wrote, as in MXHMD, in its own letters. Else an empty string."""
    table = _letters_by_form(profile.code)
    if not table or not text.isupper() or _ESCAPE not in text.lower():
        return ""
    forms = "|".join(sorted(table, key=len, reverse=True))
    own = re.sub(forms, lambda form: table[form[0]], text.lower())
    return "" if re.search("[a-z]", own) else own


@cache
def _letters_by_form(code: str) -> dict[str, str]:
    """Empty unless the language's table can be read backwards, as only Arabic script's can."""
    rules, table = rules_of(_STANDARD, code), dict[str, str]()
    if rules:
        tables = romanization_of(rules.code).letters
        for letter in (c for step in rules.system.steps for c in tables.get(step, ())):
            # A letter may have one form at the end of a word, and another inside it.
            for form in (rules.applied([letter])[0], rules.applied([letter + "_"])[0][:-1]):
                table.setdefault(form, letter)
    has_escapes = sum(form.startswith(_ESCAPE) for form in table) > 1
    return {form: letter for form, letter in table.items() if form and has_escapes}


def _name_in(field: str) -> PassportName:
    surname, _, given = (part.replace("<", " ").strip() for part in field.partition("<<"))
    may_be_cut = not field.endswith("<")
    return PassportName(surname, given, may_be_cut, may_be_cut and len(field) in _FIELD_WIDTHS)


def _lines(zone: str) -> list[str]:
    lines = zone.split()
    if len(lines) == 1 and (width := {88: 44, 72: 36, 90: 30}.get(len(lines[0]))):
        return [lines[0][start : start + width] for start in range(0, len(lines[0]), width)]
    # Spaces in a zone without digits are slips of the hand or the scanner.
    return lines if re.search(r"\d", zone) else ["".join(lines)]


def _is_plainly_a_head(line: str) -> bool:
    """For a line that has lost some of its filler."""
    return line[1] == "<" or (line[0] == "P" and len(line) > max(_FIELD_WIDTHS))
