"""Read a bitext, naming the lines that are no sentence pair."""

from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from onoma.errors import InputError
from onoma.files.lines import Line, read_lines
from onoma.files.rows import SkippedRows
from onoma.files.tables import is_table, read_table
from onoma.language.profile import Profile

MAX_SENTENCE_LENGTH = 5000
_HEADERS = ("source", "target", "arabic", "english")
_MOST_UNEQUAL = 5
# So many bad lines before a good one mean that the whole file has the wrong form.
_BAD_FROM_THE_START = 20


class SentencePair(NamedTuple):
    number: int
    source: str
    target: str


def read_bitext(
    path: Path, target_path: Path | None, source: Profile, target: Profile, encoding: str | None
) -> Iterator[SentencePair]:
    """One file with a tab between the sides, or one file for each side."""
    skipped = SkippedRows(path)
    first_problem, good = "", 0
    for line, sides in _rows(path, target_path, encoding):
        blank = not "".join(sides).strip() or (not good and sides[0].strip().lower() in _HEADERS)
        if blank and not line.problem:
            continue
        if problem := line.problem or _problem(sides, source, target):
            first_problem = first_problem or f"line {line.number}: {problem}"
            if not good and skipped.count >= _BAD_FROM_THE_START:
                break
            skipped.add(line.number, problem)
        else:
            good += 1
            yield SentencePair(line.number, *sides)
    if not good:
        raise InputError(f"{path} is not a usable bitext: {first_problem or 'it is empty'}")
    skipped.summarise()


def _rows(
    path: Path, target_path: Path | None, encoding: str | None
) -> Iterator[tuple[Line, list[str]]]:
    if target_path is None and is_table(path) and ".tsv" not in path.suffixes:
        for row in read_table(path, header_names=_HEADERS, encoding=encoding, min_width=2).rows:
            yield (
                Line(row.number, "", row.problem),
                row.cells[:2] if not "".join(row.cells[2:]).strip() else row.cells,
            )
        return
    if target_path is None:
        # Split plainly: in TSV a sentence that opens with a quotation mark is not a quoted cell.
        for line in read_lines(path, encoding):
            sides = line.text.split("\t")
            yield line, sides[:2] if not "".join(sides[2:]).strip() else sides
        return
    for own, other in zip_longest(read_lines(path, encoding), read_lines(target_path, encoding)):
        if own is None or other is None:
            longer, extra = (path, own) if own else (target_path, other)
            if extra.text.strip():
                raise InputError(
                    f"the sides are unequal: line {extra.number} of {longer} has no partner"
                )
        else:
            yield (other if other.problem else own), [own.text, other.text]


def _problem(sides: list[str], source: Profile, target: Profile) -> str:
    if len(sides) != 2:
        return "no tab between the two sides" if len(sides) == 1 else f"{len(sides)} columns, not 2"
    shorter, longer = sorted(len(side.strip()) for side in sides)
    if not shorter or longer > _MOST_UNEQUAL * shorter + 60:
        return f"the sides are unequal, with {len(sides[0])} and {len(sides[1])} characters"
    if longer > MAX_SENTENCE_LENGTH:
        return f"a side is over {MAX_SENTENCE_LENGTH} characters"
    if (
        source.scripts != target.scripts
        and not any(map(source.owns, sides[0]))
        and any(map(source.owns, sides[1]))
    ):
        return f"the columns are swapped: {source.code} must come first"
    return ""
