"""Split lines of text into cells, whichever separator and quoting they were saved with."""

import re
from collections import Counter, deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache

from onoma.files.headers import label_of
from onoma.files.limits import LONGEST_LINE, MOST_COLUMNS
from onoma.files.lines import Line
from onoma.files.rows import Row

EQUALS = "="
"""A glossary's separator. It splits a line once, and knows no quoting."""
EQUALS_SIGN = re.compile("[=＝]")

_DELIMITERS = "\t,;"
# Too common inside cells to be trusted, unless they split a header or the rows must have two cells.
_OTHER_SCRIPTS_DELIMITERS = "؛،；，"
_MOST_LINES_IN_ROW = 10_000
_QUOTED_TEXT = '(?:[^"]++|"")*+'
_STILL_QUOTED = re.compile(_QUOTED_TEXT)


def choose_delimiter(
    sample: Sequence[Line], labels: Collection[str], min_width: int, default: str
) -> str:
    """The separator that splits most lines, or that splits a header with one of `labels`.

    The labels are in the form that `label_of` gives.
    """
    shares, headed = {}, set()
    for delimiter in _DELIMITERS + "|" + _OTHER_SCRIPTS_DELIMITERS:
        rows = [row.cells for row in split_rows(sample, delimiter) if "".join(row.cells).strip()]
        split = [cells for cells in rows if len(cells) > 1]
        shares[delimiter] = len(split) / max(len(rows), 1)
        if any(label_of(cell) in labels for cells in split[:5] for cell in cells[:500]):
            headed.add(delimiter)
    if shares["\t"] > 0.5:
        return "\t"
    if headed:
        return max((d for d in shares if d in headed), key=shares.__getitem__)
    best = max(_DELIMITERS, key=shares.__getitem__)
    if min_width > 1 and shares[best] <= 0.5:
        best = max(_DELIMITERS + _OTHER_SCRIPTS_DELIMITERS, key=shares.__getitem__)
    return best if shares[best] > 0.5 or (min_width > 1 and shares[best]) else default


def uses_equals(sample: Sequence[Line]) -> bool:
    entries = [line.text for line in sample if line.text.strip() and line.text[0] != "#"]
    return sum("\t" not in text for text in filter(EQUALS_SIGN.search, entries)) > len(entries) / 2


def usual_width(sample: Sequence[Line], delimiter: str) -> int:
    widths = Counter(len(line.text.split(delimiter)) for line in sample if delimiter in line.text)
    return widths.most_common(1)[0][0] if widths else 1


def split_rows(lines: Iterable[Line], delimiter: str, width: int = 1) -> Iterator[Row]:
    """A quoted cell may span lines. `width` is how many cells a row usually has."""
    unread, waiting = iter(lines), deque[Line]()
    while line := (waiting.popleft() if waiting else next(unread, None)):
        if delimiter == EQUALS:
            cells = line.text.split("\t") if "\t" in line.text else EQUALS_SIGN.split(line.text, 1)
            yield Row(line.number, cells, line.problem)
            continue
        record = [line]
        quoted, is_open = _split(line.text, delimiter)
        while is_open and (following := waiting.popleft() if waiting else next(unread, None)):
            record.append(following)
            if not _STILL_QUOTED.fullmatch(following.text):
                is_open = _split(f'"{following.text}', delimiter)[1]
            if len(record) % 100 == 0 or len(following.text) > LONGEST_LINE / 100:
                size = sum(len(part.text) for part in record)
                is_open &= len(record) < _MOST_LINES_IN_ROW and size < LONGEST_LINE
        if len(record) > 1:
            quoted = _split("\n".join(part.text for part in record), delimiter)[0]
            # A stray quote must not swallow the rows below.
            if quoted is None or (delimiter == "\t" and _are_rows(record, width)):
                waiting.extendleft(reversed(record[1:]))
                record, quoted = [line], None
        problem = next((part.problem for part in record if part.problem), "")
        yield Row(line.number, quoted or line.text.split(delimiter, MOST_COLUMNS), problem)


def _are_rows(lines: Sequence[Line], width: int) -> bool:
    """Whether lines between two quotes are rather rows of their own, in TSV that has no quoting."""
    if width == 1:
        return len(lines) > 3
    return all(line.text.count("\t") + 1 >= width for line in lines if line.text)


def _split(text: str, delimiter: str) -> tuple[list[str] | None, bool]:
    """The cells, unless the quotes are not CSV quoting; and whether a quoted cell is left open."""
    if '"' not in text:
        return text.split(delimiter, MOST_COLUMNS), False
    cells, place, pattern = list[str](), 0, _cell_pattern(delimiter)
    while len(cells) < MOST_COLUMNS and (cell := pattern.match(text, place)):
        quoted, closed, plain, more = cell.groups()
        if quoted is not None and not closed:
            return None, True
        cells.append(plain if quoted is None else quoted.replace('""', '"'))
        if not more:
            return cells, False
        place = cell.end()
    return None, False


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    # Not the csv module: it cannot tell a stray quote from an open one, and its limit on a cell's
    # length is shared by the whole process.
    end = re.escape(delimiter)
    return re.compile(f'(?: *"({_QUOTED_TEXT})(" *)?|(?! *")([^{end}]*+))(?:({end})|\\Z)')
