"""Show a workbook's numbers and dates as their sheet does, unless that hides part of the value.

A format that rounds, drops the century, or depends on the reader's language gives way to the value
in full: plain digits, or an ISO date.
"""

import operator
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from onoma.files.rows import cell_of
from onoma.files.workbooks.sheets import Formatted

_ISO_DATE = "yyyy-mm-dd"
BUILT_IN_FORMATS = {
    1: "0",
    2: "0.00",
    3: "#,##0",
    4: "#,##0.00",
    9: "0%",
    10: "0.00%",
} | dict.fromkeys((*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)), _ISO_DATE)
"""By their numbers. How Excel's own date formats look depends on the machine."""

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|AM/PM|General|y+|m+|d+|h+|s+|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">": operator.gt,
    ">=": operator.ge,
    "<>": operator.ne,
}
_DIGITS = ("0", "#", "?")
_MOST_DIGITS = 30


@lru_cache(maxsize=1 << 14)
def formatted(stored: str, code: str, from_1904: bool) -> Formatted | None:
    """A number, as its file stores it, under a format. None leaves it to the reader of values."""
    try:
        number, sections = Decimal(stored), _sections(code)
        _check_modest(number)
        units = {token[0].lower() for token in sections[0] if _is_unit(token)}
        if units & {"y", "d"}:
            moment = _moment(number, from_1904)
            return as_shown(moment, _shown_date(moment, sections[0]))
        if units & {"h", "s", "m"} or re.search(r"\[(h+|m+|s+)\]", code, re.I):
            return None
        return as_shown(number, _shown_number(number, sections))
    except (ArithmeticError, ValueError):
        return None


def as_shown(value: Decimal | datetime, shown: str) -> Formatted:
    """With `shown` as its text if that holds all of the value, and otherwise the value in full."""
    numbers = re.findall("[0-9]+", shown)
    if isinstance(value, datetime):
        is_day = value.time() == time()
        clock = () if is_day else (value.minute, *[value.second] * bool(value.second))
        parts = {*map(int, numbers)}
        is_whole = f"{value:%Y%m%d}" in shown or {value.year, value.month, value.day} <= parts
        is_whole &= parts >= {*clock} and (is_day or ":" in shown)
        return Formatted(value.date() if is_day else value, shown if is_whole else cell_of(value))
    value = _without_noise(_check_modest(value))
    digits, whole = "".join(numbers), f"{abs(value):f}".partition(".")[0]
    significant = "".join(map(str, value.as_tuple().digits)).strip("0")
    is_whole = significant in digits and len(digits) >= len(whole)
    is_whole &= not re.search(r"\dE[+-]", shown) and (value >= 0 or bool(re.search("[-(−]", shown)))
    plain = f"{value:f}".partition(".")[0] if value == int(value) else cell_of(float(value))
    return Formatted(float(value), shown.strip() if is_whole else plain)


def _check_modest(value: Decimal) -> Decimal:
    if not value.is_finite() or abs(value.adjusted()) > _MOST_DIGITS:
        raise OverflowError(f"{value} is too long to write out")
    return value


def _without_noise(value: Decimal) -> Decimal:
    """Excel stores 0.07 as 7.0000000000000007E-2. A whole number keeps all its digits."""
    return value if value == int(value) else Decimal(f"{value:.15g}")


@lru_cache(maxsize=256)
def _sections(code: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _is_unit(token: str) -> bool:
    return token.isascii() and token[0].isalpha()


def _literal(token: str) -> str:
    """Colours, conditions and padding show nothing; `[$€-407]` shows its currency."""
    if token[0] == "[":
        return token[2:-1].partition("-")[0] if token[1:2] == "$" else ""
    return {'"': token[1:-1], "\\": token[1:], "_": "", "*": ""}.get(token[0], token)


def _shown_number(number: Decimal, sections: Sequence[Sequence[str]]) -> str:
    tokens, sign = _section_for(number, sections)
    places = [n for n, token in enumerate(tokens) if token in _DIGITS]
    is_fraction = "/" in tokens and "?" in tokens
    if not places or is_fraction or tokens[places[-1] + 1 :][:1] == [","] or "E" in tokens:
        return ""
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = [n for n in places if n < point], [n for n in places if n > point]
    scaled = abs(_without_noise(number)) * (100 if "%" in tokens else 1)
    whole, _, fraction = f"{scaled:.{len(after)}f}".partition(".")
    whole = whole.lstrip("0").zfill(sum(tokens[n] == "0" for n in before))
    fraction = fraction.rstrip("0").ljust(sum(tokens[n] == "0" for n in after), "0")
    shown = ["" if token in (*_DIGITS, ",") else _literal(token) for token in tokens]
    if "," in tokens[:point]:
        whole = re.sub(r"(?<=\d)(?=(\d{3})+$)", ",", whole)
    # The digits fill their places from the right, and the first place takes all that remain.
    for place in reversed(before):
        cut = 0 if place == before[0] else max(0, len(whole) - 1)
        whole, shown[place] = whole[:cut], whole[cut:]
    if point < len(tokens):
        shown[point] = whole + (fraction and f".{fraction}")
    return sign + "".join(shown)


def _section_for(number: Decimal, sections: Sequence[Sequence[str]]) -> tuple[Sequence[str], str]:
    """The part of a format that applies, and the minus sign unless that part has its own."""
    sign = "-" * (number < 0)
    conditions = [_CONDITION.search("".join(tokens)) for tokens in sections]
    if any(conditions):
        for tokens, condition in zip(sections, conditions, strict=True):
            if not condition or _COMPARISONS[condition[1]](number, Decimal(condition[2])):
                return tokens, sign
        return [], sign
    return (sections[1], "") if sign and sections[1:] else (sections[0], sign)


def _moment(days: Decimal, from_1904: bool) -> datetime:
    # Excel counts a 29 February 1900 that never was. So its first two months start a day later.
    start = date(1904, 1, 1) if from_1904 else date(1899, 12, 31 if 1 <= days < 60 else 30)
    return datetime.combine(start, time()) + timedelta(seconds=round(days * 86_400))


def _shown_date(moment: datetime, tokens: Sequence[str]) -> str:
    """Empty for the names of months and days, and for other calendars."""
    units = [token.lower() for token in tokens if _is_unit(token)]
    has_halves = "am/pm" in units
    hour = (moment.hour % 12 or 12) if has_halves else moment.hour
    values = {"y": moment.year, "m": moment.month, "d": moment.day, "h": hour, "s": moment.second}
    shown, place = [], 0
    for token in tokens:
        if re.fullmatch(r"\[\$-(\w{5,}|F.00)\]", token):
            return ""
        if not _is_unit(token):
            shown.append(_literal(token))
            continue
        unit, neighbours = (
            units[place],
            (units[place - 1][0] * bool(place), *units[place + 1 :][:1]),
        )
        place += 1
        if unit == "am/pm":
            shown.append("PM" if moment.hour >= 12 else "AM")
        elif unit == "yyyy" or (unit[0] in "mdhs" and len(unit) < 3):
            is_minute = unit[0] == "m" and (neighbours[0] == "h" or neighbours[-1][:1] == "s")
            shown.append(str(moment.minute if is_minute else values[unit[0]]).zfill(len(unit)))
        else:
            return ""
    return "".join(shown)
