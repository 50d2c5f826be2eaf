"""`onoma transliterate`"""

import argparse
import logging
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from onoma.cli import formats, name_input
from onoma.cli.name_input import Entry, NameInput
from onoma.cli.options import (
    Commands,
    add_command,
    add_model_options,
    add_output_option,
    load_model,
    positive_int,
)
from onoma.errors import InputError
from onoma.files.lines import STANDARD_INPUT
from onoma.files.output import new_file, progress, write_lines
from onoma.files.table_output import table_row
from onoma.language.checks import check_name
from onoma.language.countries import country_code
from onoma.results import Result
from onoma.transliterator import Transliterator, model_of

logger = logging.getLogger(__name__)

_BATCH = 2000


def register(commands: Commands) -> None:
    parser = add_command(commands, "transliterate", "spell names in another script")
    parser.add_argument("names", nargs="*", metavar="NAME", help="quote a name of several words")
    parser.add_argument(
        "--input", type=Path, metavar="FILE", help="one name a line; - for standard input"
    )
    parser.add_argument(
        "--column", metavar="NAME", help="the column of a table that holds the names"
    )
    parser.add_argument(
        "--sheet", metavar="NAME", help="of a workbook; default: the first with the column"
    )
    parser.add_argument(
        "--origin",
        metavar="COUNTRY",
        help="whose convention to follow, as an ISO 3166 code such as EG",
    )
    parser.add_argument(
        "--origin-column", metavar="NAME", help="the column that holds each row's origin"
    )
    add_output_option(parser)
    parser.add_argument(
        "--format", choices=formats.FORMATS, help="default: by the output's suffix, else text"
    )
    parser.add_argument(
        "--nbest", type=positive_int, metavar="N", help="default: 1 for text, else 5"
    )
    parser.add_argument(
        "--explain",
        action="store_true",
        help="show each feature, and where each candidate came from",
    )
    add_model_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    origin, output_format = country_code(options.origin), _format(options)
    if options.explain and output_format not in ("text", "jsonl"):
        raise InputError("--explain needs --format text or jsonl")
    names = _names(options)
    model = load_model(options)
    job = _Job(model, options, origin, options.nbest or (1 if output_format == "text" else 5))
    answers = progress(job.answers(names.entries), "names")
    if output_format == "xlsx":
        _write_workbook(answers, names, model, options)
    else:
        # Without the byte-order mark, Excel reads a CSV file in the local code page.
        encoding = "utf-8-sig" if output_format == "csv" else "utf-8"
        write_lines(
            _lines(answers, names, model, output_format, options), options.output, encoding=encoding
        )
    if job.failures:
        logger.warning("%d line(s) could not be transliterated; all the others were", job.failures)
    return 1 if job.failures else 0


class _Job:
    def __init__(
        self, model: Transliterator, options: argparse.Namespace, origin: str, nbest: int
    ) -> None:
        self._model, self._options, self._origin, self._nbest = model, options, origin, nbest
        self.failures = 0

    def answers(self, entries: Iterator[Entry]) -> Iterator[tuple[Entry, Result]]:
        options = self._options
        typed = not options.names and options.input in (None, STANDARD_INPUT) and sys.stdin.isatty()
        while batch := [self._checked(entry) for entry in islice(entries, 1 if typed else _BATCH)]:
            results = self._model.transliterate_batch(
                ["" if entry.problem else entry.name for entry in batch],
                nbest=self._nbest,
                origin=[entry.origin or self._origin for entry in batch],
                explain=options.explain,
            )
            for entry, result in zip(batch, results, strict=True):
                yield entry, Result(entry.name, result.candidates)

    def _checked(self, entry: Entry) -> Entry:
        try:
            if entry.problem:
                raise InputError(entry.problem)
            check_name(entry.name)
            country_code(entry.origin)
        except InputError as error:
            self.failures += 1
            logger.warning("line %d: %s", entry.number, error)
            return entry._replace(origin="", problem=str(error))
        return entry


def _format(options: argparse.Namespace) -> str:
    suffix = options.output.suffix.lower() if options.output else ""
    if suffix in (".xls", ".xlsm", ".ods"):
        raise InputError(f"cannot write {suffix} files: write .xlsx or .csv")
    if options.format == "xlsx" and options.output in (None, STANDARD_INPUT):
        raise InputError("--format xlsx needs --output FILE")
    given = options.input.suffix.lower() if options.input else ""
    default = {".csv": "csv", ".jsonl": "jsonl"}.get(given, "tsv") if options.column else "text"
    return str(options.format or formats.FORMAT_OF_SUFFIX.get(suffix, default))


def _names(options: argparse.Namespace) -> NameInput:
    if options.names and (options.input or options.column):
        raise InputError("give names or --input, not both")
    if options.origin_column and not options.column:
        raise InputError("--origin-column needs --column")
    if options.names:
        return name_input.from_arguments(options.names)
    if options.input is None and sys.stdin.isatty():
        raise InputError("give one or more names, or --input FILE")
    path = options.input or STANDARD_INPUT
    if options.column:
        return name_input.from_column(
            path, options.column, options.origin_column, options.sheet, options.encoding
        )
    return name_input.from_lines(path, options.sheet, options.encoding)


def _lines(
    answers: formats.Answers,
    names: NameInput,
    model: Transliterator,
    output_format: str,
    options: argparse.Namespace,
) -> Iterator[str]:
    if output_format == "text":
        return formats.explained_lines(answers) if options.explain else formats.text_lines(answers)
    if output_format == "jsonl":
        return formats.jsonl_lines(answers, names.header if options.column else None)
    if output_format == "news-xml":
        from onoma.files.news_xml import news_xml_lines

        results = (
            (r.source, [c.text for c in r.candidates]) for _, r in answers if r.source.strip()
        )
        return news_xml_lines(results, *model.languages)
    rows = formats.table_rows(answers, names.header, bool(model_of(model).resources.readings))
    return (table_row(row, "," if output_format == "csv" else "\t") for row in rows)


def _write_workbook(
    answers: formats.Answers, names: NameInput, model: Transliterator, options: argparse.Namespace
) -> None:
    from onoma.cli.workbook_output import extend_workbook, write_new_workbook

    readings = bool(model_of(model).resources.readings)
    with new_file(options.output) as draft:
        if names.table and names.table.sheet:
            extend_workbook(options.input, names.table, answers, readings, draft)
        else:
            write_new_workbook(answers, names.header, readings, draft)
