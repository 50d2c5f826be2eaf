"""The forms that spelled names are written in."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from onoma.auto.model import AutoModel
from onoma.errors import InputError
from onoma.files.added_columns import FILE_FORMATS, Added
from onoma.files.json_tables import object_of
from onoma.files.name_input import NameEntry, NameInput
from onoma.files.output import json_line, plain_suffix, unique_labels
from onoma.results import Candidate, Result
from onoma.spelling.model import Model

FORMAT_OF_SUFFIX = {
    ".txt": "text",
    ".tsv": "tsv",
    ".csv": "csv",
    ".jsonl": "jsonl",
    ".json": "json",
    ".xml": "news-xml",
    ".xlsx": "xlsx",
    ".xlsm": "xlsx",
    ".ods": "ods",
    ".parquet": "parquet",
}
FORMATS = tuple(dict.fromkeys(FORMAT_OF_SUFFIX.values()))
_LINE_BREAKS = re.compile("[\t\n\v\f\r\x1c-\x1e\x85\u2028\u2029]")


class Answer(NamedTuple):
    entry: NameEntry
    result: Result
    pieces: Sequence[str] = ()
    """The best spelling's part for each column, if the name was joined from several."""


def choose_format(given: str | None, output: Path | None, names: NameInput) -> str:
    """The format given, or that of the output's suffix, or the input's if it is CSV or JSON."""
    suffix = plain_suffix(output)
    if suffix in (".xls", ".xlsb"):
        raise InputError(f"cannot write {suffix} files: write .xlsx or .csv")
    if given is not None and given not in FORMATS:
        raise InputError(f"unknown format {given!r}: choose one of {', '.join(FORMATS)}")
    if given in FILE_FORMATS and output is None:
        raise InputError(f"--format {given} needs --output FILE")
    default = "text"
    if names.table and names.columns:
        default = names.table.kind if names.table.kind in ("csv", "json", "jsonl") else "tsv"
    form = given or FORMAT_OF_SUFFIX.get(suffix, default)
    if form in FILE_FORMATS and output and output.suffix.lower() == ".gz":
        raise InputError(f"{form} files are compressed already: write {output.stem}")
    return form


def text_lines(answers: Iterable[Answer], with_risk: bool) -> Iterator[str]:
    """The risk comes first, as the spellings differ in number."""
    for entry, result, _ in answers:
        texts = [entry.name] if entry.is_header else [c.text for c in result.candidates]
        if with_risk and texts:
            texts.insert(0, "risk" if entry.is_header else str(result.risk))
        yield "\t".join(_LINE_BREAKS.sub(" ", text) for text in texts)


def explained_lines(answers: Iterable[Answer]) -> Iterator[str]:
    for answer in answers:
        if not answer.result.candidates:
            yield ""
        for rank, candidate in enumerate(answer.result.candidates):
            heading, *evidence = _explained(candidate)
            yield heading
            if not rank:
                yield f"  risk {answer.result.risk:.2f}"
                yield from (f"    {doubt}" for doubt in answer.result.doubts)
            yield from evidence


def jsonl_lines(answers: Iterable[Answer], names: NameInput) -> Iterator[str]:
    """Where columns were asked for, each object also holds its input row."""
    for entry, result, pieces in answers:
        record = result.to_dict()
        if names.columns:
            labels = unique_labels(names.header, len(entry.cells))
            record["row"] = object_of(entry.record) or dict(zip(labels, entry.cells, strict=False))
        if pieces:
            record["columns"] = dict(zip(names.columns, pieces, strict=True))
        if entry.problem:
            record["error"] = entry.problem
        yield json_line(record)


def added_columns(
    answers: Iterable[Answer], names: NameInput, model: Model | AutoModel, with_risk: bool = False
) -> Added:
    several = len(names.columns) > 1
    spellings = [f"{c}_spelling".lstrip("_") for c in names.columns] if several else ["spelling"]
    readings, is_auto = bool(model.readings), isinstance(model, AutoModel)
    labels = [
        *spellings,
        "confidence",
        "alternatives",
        *["reading"] * readings,
        *["model"] * is_auto,
        *["risk"] * with_risk,
    ]

    def cells(answer: Answer) -> Sequence[object]:
        if not answer.result.candidates:
            return [""] * len(labels)
        best, *others = answer.result.candidates
        own = answer.pieces if several else [best.text]
        alternatives = "|".join(candidate.text for candidate in others)
        extras = [best.reading] * readings + [answer.result.model] * is_auto
        return [*own, best.confidence, alternatives, *extras, *[answer.result.risk] * with_risk]

    return Added(
        labels, ((answer.entry, cells(answer)) for answer in answers), ["confidence", "risk"]
    )


def _explained(candidate: Candidate) -> Iterator[str]:
    yield f"{candidate.text}\tconfidence {candidate.confidence:.2f}\t{candidate.reading}".rstrip()
    for part in candidate.explanation:
        origins = f"; origin {', '.join(part.origins)}" if part.origins else ""
        found_by = ", ".join(part.found_by) or "the line"
        yield f"  {part.text} ({part.source}): from {found_by}{origins}"
        if part.taken_for:
            yield f"    read {part.taken_for}"
        for item in part.evidence:
            product = f"{item.value:8.2f} x {item.weight:6.2f}"
            yield f"    {item.feature:28}{product} = {item.value * item.weight:+7.2f}"
        if part.rules:
            yield f"    rules: {' | '.join(part.rules)}"
