"""The rows of the report on a repaired file."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from onoma.repair.repairing import Repair

DROPPED = "dropped"


class ReportRow(NamedTuple):
    """A change to a file, or a name that its translation seems to lack."""

    line: int
    """In the file of translations, from 1."""
    source: str
    old: str
    new: str
    reason: str
    """That of a `Change`, or `dropped`."""
    confidence: float


def report_rows(
    source: str, repair: Repair, line: int, lines_of_changes: Iterable[int] | None = None
) -> Iterator[ReportRow]:
    lines = [line] * len(repair.changes) if lines_of_changes is None else lines_of_changes
    for own, change in zip(lines, repair.changes, strict=True):
        yield ReportRow(
            own, change.source, change.old, change.new, change.reason, change.confidence
        )
    for name in repair.dropped:
        given, spelling = source[name.start : name.end], name.candidates[0].text
        yield ReportRow(line, given, "", spelling, DROPPED, name.probability)
