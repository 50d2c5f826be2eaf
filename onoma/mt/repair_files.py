"""Repair a file of translations of any length, and keep every other byte of it."""

import shutil
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, repeat, tee
from pathlib import Path
from tempfile import TemporaryDirectory

from onoma.errors import InputError
from onoma.files.lines import STANDARD_INPUT
from onoma.files.output import json_line, open_output, progress
from onoma.files.sentences import TextLayout, require_parallel
from onoma.repair.repairing import Repair, repair_stream
from onoma.repair.weights import WeightsSource
from onoma.transliterator import Transliterator

REPORT_HEADER = ("line", "source", "old", "new", "reason", "confidence")
DROPPED = "dropped"

ReportRow = tuple[int, str, str, str, str, float]


def repair_file(
    model: Transliterator,
    source: Path,
    hypothesis: Path,
    output: Path | None,
    *,
    encoding: str | None,
    as_json: bool,
    one_document: bool,
    weights: WeightsSource,
) -> Iterator[ReportRow]:
    """Yields a row for each change and dropped name. The output is written after the last."""
    with TemporaryDirectory() as folder:
        source_text = TextLayout(_rereadable(source, Path(folder, "source")), encoding, source)
        layout = TextLayout(
            _rereadable(hypothesis, Path(folder, "hypothesis")), encoding, hypothesis
        )
        require_parallel((source, source_text.lines()), (hypothesis, layout.lines()))
        sources = chain(source_text.lines(), repeat(""))
        pairs, again = tee(zip(sources, layout.lines(), strict=False))
        repairs = repair_stream(model, pairs, one_document=one_document, weights=weights)
        to_report, to_write = tee(progress(repairs, "sentences"))
        lines: Iterable[bytes] = (
            (f"{json_line(repair.to_dict())}\n".encode() for repair in to_write)
            if as_json
            else layout.with_lines(repair.text for repair in to_write)
        )
        with (draft := Path(folder, "output")).open("wb") as stream:
            for number, ((text, _), repair, line) in enumerate(
                zip(again, to_report, lines, strict=True), 1
            ):
                stream.write(line)
                yield from _report_rows(number, text, repair)
        with draft.open("rb") as stream, open_output(output) as target:
            shutil.copyfileobj(stream, target)


def _report_rows(line: int, source: str, repair: Repair) -> Iterator[ReportRow]:
    for change in repair.changes:
        yield line, change.source, change.old, change.new, change.reason, change.confidence
    for name in repair.dropped:
        spelling = name.candidates[0].text
        yield line, source[name.start : name.end], "", spelling, DROPPED, name.probability


def _rereadable(path: Path, copy: Path) -> Path:
    """The file itself, or a copy of a pipe, which can be read only once."""
    if path != STANDARD_INPUT and (path.is_file() or path.is_dir() or not path.exists()):
        return path
    piped = path == STANDARD_INPUT
    try:
        with (
            open(sys.stdin.fileno() if piped else path, "rb", closefd=not piped) as stream,
            copy.open("wb") as target,
        ):
            shutil.copyfileobj(stream, target)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    return copy
