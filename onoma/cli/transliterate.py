"""`onoma transliterate`"""

import argparse
import sys
from pathlib import Path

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
from onoma.files.name_input import NameInput, from_arguments
from onoma.jobs.file_job import open_names, run_job
from onoma.jobs.formats import FORMATS
from onoma.jobs.spelling import RowSpelling
from onoma.language.countries import country_code
from onoma.language.parser import KINDS
from onoma.language.styles import STYLES
from onoma.parallel.processes import rare_collections
from onoma.parallel.workers import large_job

# From this many bytes, some hundreds of names, it pays to start the worker processes at once.
_LARGE_FILE = 10_000
_EXAMPLES = """\
examples:
  onoma transliterate "جمال حداد" --origin Egypt --nbest 3
  onoma transliterate --model ru-en --standard icao-9303 "Юлия Щеглова"
  onoma transliterate --input names.txt --model auto
  onoma transliterate --input staff.xlsx --column first --column last --output spelled.xlsx"""


def register(commands: Commands) -> None:
    parser = add_command(commands, "transliterate", "spell names in another script")
    parser.epilog = _EXAMPLES
    parser.add_argument("names", nargs="*", metavar="NAME", help="quote a name of several words")
    parser.add_argument(
        "--input",
        type=Path,
        metavar="FILE",
        help="one name a line, or a table; - for standard input",
    )
    parser.add_argument(
        "--column",
        action="append",
        metavar="NAME",
        help="the table's column of names; repeat it for first and last names",
    )
    parser.add_argument(
        "--sheet", metavar="NAME", help="of a workbook; default: the first with the column"
    )
    parser.add_argument(
        "--origin", metavar="COUNTRY", help="whose convention to follow, such as Egypt or EG"
    )
    parser.add_argument(
        "--origin-column", metavar="NAME", help="the column that holds each row's origin"
    )
    parser.add_argument("--kind", choices=KINDS, help="what the names are; default: estimated")
    parser.add_argument(
        "--style",
        choices=STYLES,
        help="plain is ASCII, and passport ASCII capitals; default: usual",
    )
    parser.add_argument(
        "--standard", metavar="NAME", help="romanize by an official standard: see onoma standards"
    )
    parser.add_argument(
        "--consistent", action="store_true", help="one spelling for each word and origin throughout"
    )
    add_output_option(parser)
    parser.add_argument(
        "--format", choices=FORMATS, help="default: by the output's suffix, else text"
    )
    parser.add_argument(
        "--nbest", type=positive_int, metavar="N", help="default: 1 for text, else 5"
    )
    parser.add_argument(
        "--risk", action="store_true", help="add the chance that a spelling is a wrong name"
    )
    parser.add_argument(
        "--explain",
        action="store_true",
        help="say why a name is risky, and show each candidate's sources and features",
    )
    add_model_options(parser)
    # The job itself refuses to replace its input with less than that holds.
    parser.set_defaults(run=run, rewrites=lambda _: ["input"])


def run(options: argparse.Namespace) -> int:
    typed = not options.names and options.input in (None, STANDARD_INPUT) and sys.stdin.isatty()
    how = RowSpelling(
        options.nbest,
        country_code(options.origin),
        options.explain,
        options.kind,
        options.style,
        options.consistent,
        one_by_one=typed,
        risk=options.risk,
        standard=options.standard,
    )
    names = _names(options)
    is_large = (
        options.input and options.input.is_file() and options.input.stat().st_size > _LARGE_FILE
    )
    with large_job() if is_large else rare_collections():
        model = load_model(options)
        source = None if options.names else options.input or STANDARD_INPUT
        report = run_job(model, names, source, options.output, options.format, how)
    return 1 if report.failed else 0


def _names(options: argparse.Namespace) -> NameInput:
    if options.names:
        if options.input or options.column or options.origin_column:
            raise InputError("give names, or --input with its columns, but not both")
        return from_arguments(options.names)
    if options.input is None and sys.stdin.isatty():
        raise InputError("give one or more names, or --input FILE")
    path = options.input or STANDARD_INPUT
    return open_names(path, options.column, options.origin_column, options.sheet, options.encoding)
