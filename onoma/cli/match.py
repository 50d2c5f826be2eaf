"""`onoma match`"""

import argparse
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from onoma.cli.options import (
    Commands,
    add_bundle_option,
    add_command,
    add_encoding_option,
    add_output_option,
    positive_int,
)
from onoma.errors import InputError
from onoma.files.name_lists import LexiconFile, read_name_list
from onoma.files.output import write_lines
from onoma.files.pairs import read_pairs
from onoma.files.table_output import json_line, table_row
from onoma.transliterator import Transliterator


def register(commands: Commands) -> None:
    parser = add_command(commands, "match", "say how likely spellings in two scripts are one name")
    parser.add_argument("source", nargs="?", metavar="NAME", help="in the source script")
    parser.add_argument(
        "targets", nargs="*", metavar="SPELLING", help="to rank, in the target script"
    )
    parser.add_argument("--list", type=Path, metavar="FILE", help="spellings to rank, one a line")
    parser.add_argument("--column", metavar="NAME", help="the list's column that holds them")
    parser.add_argument(
        "--pairs", type=Path, metavar="FILE", help="instead, score each row's source and target"
    )
    parser.add_argument("--nbest", type=positive_int, default=10, metavar="N", help="default: 10")
    parser.add_argument("--format", choices=("tsv", "jsonl"), default="tsv")
    add_output_option(parser)
    add_bundle_option(parser)
    add_encoding_option(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    if bool(options.pairs) == bool(options.source) or bool(options.source) != bool(
        options.targets or options.list
    ):
        raise InputError("give a name with its spellings or a --list; or give --pairs alone")
    model = Transliterator.load(options.model)

    def lines() -> Iterator[str]:
        for source, targets in _queries(options):
            matches = model.match(source, targets)[: options.nbest]
            if options.format == "jsonl":
                yield json_line({"source": source, "matches": [*map(asdict, matches)]})
            else:
                yield from (table_row([source, m.text, f"{m.probability:.4f}"]) for m in matches)

    write_lines(lines(), options.output)
    return 0


def _queries(options: argparse.Namespace) -> Iterator[tuple[str, list[str]]]:
    if options.pairs:
        for pair in read_pairs(options.pairs, encoding=options.encoding):
            yield pair.source, list(pair.targets)
        return
    listed = []
    if options.list:
        file = LexiconFile(path=str(options.list), name_column=options.column or "name")
        listed = [name.text for name in read_name_list(file, options.encoding)]
        if not listed:
            raise InputError(f"{options.list} holds no names")
    yield options.source, [*options.targets, *listed]
