"""The output formats of `onoma transliterate`. Each turns results into lines."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence

from onoma.cli.name_input import Entry
from onoma.results import Candidate, Result

Answers = Iterable[tuple[Entry, Result]]

FORMATS = ("text", "tsv", "csv", "jsonl", "news-xml")
FORMAT_OF_SUFFIX = {
    ".txt": "text",
    ".tsv": "tsv",
    ".csv": "csv",
    ".jsonl": "jsonl",
    ".xml": "news-xml",
}
_LINE_BREAKS = re.compile("[\t\n\v\f\r\x1c-\x1e\x85\u2028\u2029]")
_FORMULA = re.compile(r"\s*[=+\-@]")
_NUMBER = re.compile(r"[+-]?\d+([.,]\d+)?")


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
            record["row"] = dict(zip(_unique(header, len(entry.cells)), entry.cells, strict=False))
        if entry.problem:
            record["error"] = entry.problem
        yield json.dumps(record, ensure_ascii=False).translate(
            {0x85: "\\u0085", 0x2028: "\\u2028", 0x2029: "\\u2029"}
        )


def table_lines(
    answers: Answers, header: Sequence[str], delimiter: str, *, readings: bool
) -> Iterator[str]:
    added = ["spelling", "confidence", "alternatives"] + ["reading"] * readings
    labels = _unique([*header, *added], 0)
    yield _row([*header, *labels[len(header) :]], delimiter)
    for entry, result in answers:
        cells = [""] * len(added)
        if result.candidates:
            best, *others = result.candidates
            alternatives = "|".join(candidate.text for candidate in others)
            cells = [best.text, f"{best.confidence:.4f}", alternatives, best.reading][: len(added)]
        # Cells beyond the header go last, so that the new columns stay under their names.
        own = [*entry.cells, *[""] * (len(header) - len(entry.cells))]
        yield _row([*own[: len(header)], *cells, *own[len(header) :]], delimiter)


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


def _row(cells: Sequence[str], delimiter: str) -> str:
    # The apostrophe is how a spreadsheet is told that a cell is text and no formula.
    safe = [f"'{c}" if _FORMULA.match(c) and not _NUMBER.fullmatch(c) else c for c in cells]
    line = io.StringIO()
    csv.writer(line, delimiter=delimiter).writerow(safe)
    return line.getvalue().removesuffix("\r\n")


def _unique(labels: Sequence[str], at_least: int) -> list[str]:
    unique: list[str] = []
    for label in [*labels, *[""] * (at_least - len(labels))]:
        while label in unique:
            label += "_"
        unique.append(label)
    return unique
