"""The output formats of `onoma transliterate`. Each turns results into lines."""

import re
from collections.abc import Iterable, Iterator, Sequence

from onoma.cli.name_input import Entry
from onoma.files.table_output import json_line
from onoma.results import Candidate, Result

Answers = Iterable[tuple[Entry, Result]]

FORMATS = ("text", "tsv", "csv", "jsonl", "news-xml", "xlsx")
FORMAT_OF_SUFFIX = {
    ".txt": "text",
    ".tsv": "tsv",
    ".csv": "csv",
    ".jsonl": "jsonl",
    ".xml": "news-xml",
    ".xlsx": "xlsx",
}
_LINE_BREAKS = re.compile("[\t\n\v\f\r\x1c-\x1e\x85\u2028\u2029]")


def text_lines(answers: Answers) -> Iterator[str]:
    for _, result in answers:
        yield "\t".join(_LINE_BREAKS.sub(" ", candidate.text) for candidate in result.candidates)


def explained_lines(answers: Answers) -> Iterator[str]:
    for _, result in answers:
        if not result.candidates:
            yield ""
        for candidate in result.candidates:
            yield from _explained(candidate)


def jsonl_lines(answers: Answers, header: Sequence[str] | None) -> Iterator[str]:
    """With a header, each object also holds its input row."""
    for entry, result in answers:
        record = result.to_dict()
        if header is not None:
            labels = _unique(header, len(entry.cells))
            record["row"] = entry.record or dict(zip(labels, entry.cells, strict=False))
        if entry.problem:
            record["error"] = entry.problem
        yield json_line(record)


def table_rows(answers: Answers, header: Sequence[str], readings: bool) -> Iterator[list[object]]:
    yield [*header, *added_labels(header, readings)]
    for entry, result in answers:
        # Cells beyond the header go last, so that the new columns stay under their names.
        own = [*entry.cells, *[""] * (len(header) - len(entry.cells))]
        yield [*own[: len(header)], *added_cells(result, readings), *own[len(header) :]]


def added_labels(header: Sequence[str], readings: bool) -> list[str]:
    added = ["spelling", "confidence", "alternatives"] + ["reading"] * readings
    return _unique([*header, *added], 0)[len(header) :]


def added_cells(result: Result, readings: bool) -> Sequence[object]:
    if not result.candidates:
        return [""] * (3 + readings)
    best, *others = result.candidates
    alternatives = "|".join(candidate.text for candidate in others)
    return [best.text, best.confidence, alternatives, best.reading][: 3 + readings]


def _explained(candidate: Candidate) -> Iterator[str]:
    yield f"{candidate.text}\tconfidence {candidate.confidence:.2f}\t{candidate.reading}".rstrip()
    for part in candidate.explanation:
        origins = f"; origin {', '.join(part.origins)}" if part.origins else ""
        yield f"  {part.text} ({part.source}): from {', '.join(part.found_by)}{origins}"
        for item in part.evidence:
            product = f"{item.value:8.2f} x {item.weight:6.2f}"
            yield f"    {item.feature:28}{product} = {item.value * item.weight:+7.2f}"
        if part.rules:
            yield f"    rules: {' | '.join(part.rules)}"


def _unique(labels: Sequence[str], at_least: int) -> list[str]:
    unique: list[str] = []
    for label in [*labels, *[""] * (at_least - len(labels))]:
        while label in unique:
            label += "_"
        unique.append(label)
    return unique
