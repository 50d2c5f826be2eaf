"""`onoma match`"""

import argparse
from collections.abc import Iterable, Iterator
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
from onoma.files.notices import collected_notices
from onoma.files.output import json_line, progress, table_row, write_lines
from onoma.matching.list_file import ListFile, NameRows, PairRows
from onoma.matching.results import ExplainedMatch, SearchResult
from onoma.transliterator import Transliterator

Cells = dict[str, str]
"""The rest of a row, by its labels."""


def register(commands: Commands) -> None:
    parser = add_command(commands, "match", "say how well names fit, or search a list for them")
    parser.add_argument("source", nargs="?", metavar="NAME", help="in either script")
    parser.add_argument("targets", nargs="*", metavar="SPELLING", help="to rank, in either script")
    parser.add_argument(
        "--input", type=Path, metavar="FILE", help="instead of NAME, many to seek; - for a pipe"
    )
    parser.add_argument(
        "--input-column", action="append", metavar="NAME", help="the column that holds those"
    )
    parser.add_argument("--list", type=Path, metavar="FILE", help="the names to search")
    parser.add_argument(
        "--column",
        action="append",
        metavar="NAME",
        help="the list's column of names, or several to join; the other cells come back",
    )
    parser.add_argument("--sheet", metavar="NAME", help="the list's sheet, in a workbook")
    parser.add_argument(
        "--pairs",
        type=Path,
        metavar="FILE",
        help="instead, score each row's two names; its other cells come back",
    )
    parser.add_argument("--nbest", type=positive_int, default=10, metavar="N", help="default: 10")
    parser.add_argument(
        "--threshold", type=_probability, default=0.0, metavar="P", help="the least score to show"
    )
    parser.add_argument("--explain", action="store_true", help="show which words were paired")
    parser.add_argument("--format", choices=("tsv", "jsonl"), default="tsv")
    parser.add_argument("--glossary", type=Path, metavar="FILE", help="pairs that always fit")
    add_output_option(parser)
    add_bundle_option(parser)
    add_encoding_option(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    _check(options)
    # The files are opened first, so that a wrong column is reported before the long work.
    queries = _queries(options) if options.input else None
    pairs = PairRows(options.pairs, options.encoding) if options.pairs else None
    listed = None
    if options.list:
        listed = ListFile(options.list, options.column, options.encoding, options.sheet)
    model = Transliterator.load(
        options.model, glossary=options.glossary, encoding=options.encoding, threads=options.threads
    )
    results: Iterable[tuple[SearchResult, Cells]]
    if listed:
        index = model.index([*options.targets, *listed.names])
        settings = {name: getattr(options, name) for name in ("nbest", "threshold", "explain")}
        names = progress((name for name, _ in queries), "names") if queries else [options.source]
        results = ((index.search(name, **settings), {}) for name in names)
    else:
        rows = pairs or [(options.source, options.targets, Cells())]
        results = ((_ranked(model, name, targets, options), own) for name, targets, own in rows)
    write_lines(_lines(results, listed, options), options.output)
    skipped = (file.skipped.count for file in (queries, pairs) if file)
    return int(any(skipped) or bool(listed and listed.skipped))


def _check(options: argparse.Namespace) -> None:
    ways = (options.source, options.input, options.pairs)
    if sum(map(bool, ways)) != 1 or bool(options.pairs) == bool(options.targets or options.list):
        raise InputError(
            "give a name with its spellings or a --list; or --input with a --list; "
            "or give --pairs alone"
        )
    if options.input_column and not options.input:
        raise InputError("--input-column is a column of --input, which is not given")
    if options.input == options.list == Path("-"):
        raise InputError("only one of --input and --list can be standard input")


def _queries(options: argparse.Namespace) -> NameRows:
    columns, usual = options.input_column or (), options.column or ()
    return NameRows(
        options.input,
        columns,
        options.encoding,
        flag="--input-column",
        usual=usual if len(usual) == 1 else (),
    )


def _ranked(
    model: Transliterator, source: str, targets: Iterable[str], options: argparse.Namespace
) -> SearchResult:
    with collected_notices() as notices:
        matches = model.match(source, targets, explain=options.explain)[: options.nbest]
    kept = (match for match in matches if match.probability >= options.threshold)
    return SearchResult(source, tuple(kept), tuple(notices))


def _lines(
    results: Iterable[tuple[SearchResult, Cells]],
    listed: ListFile | None,
    options: argparse.Namespace,
) -> Iterator[str]:
    """Each result comes with the rest of its row of --pairs, which follows the score."""
    for result, of_pair in results:
        # Spellings on the command line come before the list, and have no row.
        rows = [match.index - len(options.targets) for match in result.matches]
        cells = [listed.other_cells(row) if listed and row >= 0 else of_pair for row in rows]
        if options.format == "jsonl":
            record = result.to_dict()
            for match, own in zip(record["matches"], cells, strict=True):
                match |= {"row": own} if options.column or of_pair else {}
            yield json_line(record)
            continue
        for match, own in zip(result.matches, cells, strict=True):
            words = ["; ".join(map(str, match.words))] if isinstance(match, ExplainedMatch) else []
            score = f"{match.probability:.4f}"
            yield table_row([result.source, match.text, score, *words, *own.values()])
        if not result.matches:
            yield table_row(
                [
                    result.source,
                    "",
                    "",
                    *[""] * bool(of_pair and options.explain),
                    *of_pair.values(),
                ]
            )


def _probability(text: str) -> float:
    try:
        if 0 <= float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 1")
