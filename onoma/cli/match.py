"""`onoma match`"""

import argparse
from collections.abc import Iterable, Iterator, Sequence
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
from onoma.files.new_table import BINARY_FORMATS, TABLE_FORMATS, table_format, write_table
from onoma.files.notices import collected_notices
from onoma.files.output import json_line, progress, table_row, write_lines
from onoma.matching.list_file import ListFile, NameRows, PairRows, cells_at
from onoma.matching.results import ExplainedMatch, SearchResult
from onoma.matching.tables import NUMERIC, Cells, Sought, duplicate_table, match_table, words_of
from onoma.transliterator import Transliterator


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
        "--threshold",
        type=_probability,
        metavar="P",
        help="the least score to show (0), or to group by (0.5)",
    )
    parser.add_argument(
        "--duplicates", action="store_true", help="group the --list's rows that may be one name"
    )
    parser.add_argument(
        "--kind", type=str.lower, metavar="KIND", help="person or organization; default: estimated"
    )
    parser.add_argument(
        "--keep",
        action="extend",
        nargs="+",
        metavar="COLUMN",
        help="columns of the queries and the list to carry into a table with a header",
    )
    parser.add_argument("--explain", action="store_true", help="show which words were paired")
    parser.add_argument("--format", choices=TABLE_FORMATS, help="default: tsv")
    parser.add_argument("--glossary", type=Path, metavar="FILE", help="pairs that always fit")
    add_output_option(parser)
    add_bundle_option(parser)
    add_encoding_option(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    _check(options)
    form, keep = table_format(options.format, options.output), options.keep or ()
    # The files are opened first, so that a wrong column is reported before the long work.
    queries = _queries(options) if options.input else None
    pairs = PairRows(options.pairs, options.encoding, keep) if options.pairs else None
    listed = None
    if options.list:
        listed = ListFile(options.list, options.column, options.encoding, options.sheet, keep)
    _check_kept(keep, [file for file in (queries, pairs, listed) if file])
    model = Transliterator.load(
        options.model, glossary=options.glossary, encoding=options.encoding, threads=options.threads
    )
    if listed and options.duplicates:
        threshold = 0.5 if options.threshold is None else options.threshold
        groups = model.duplicates(listed.names, threshold=threshold, kind=options.kind)
        write_table(*duplicate_table(groups, listed), form, options.output, NUMERIC)
    else:
        results = _results(model, queries, pairs, listed, options)
        if keep or options.format in ("csv", "json") or form in BINARY_FORMATS:
            own = (list(file.kept) if file else [] for file in (queries or pairs, listed))
            found = (Sought(r, cells, _rows(r, listed, options, kept=True)) for r, cells in results)
            table = match_table(found, next(own), next(own), options.explain)
            write_table(*table, form, options.output, NUMERIC)
        else:
            write_lines(_lines(results, listed, options), options.output)
    skipped = (file.skipped.count for file in (queries, pairs) if file)
    return int(any(skipped) or bool(listed and listed.skipped))


def _results(
    model: Transliterator,
    queries: NameRows | None,
    pairs: PairRows | None,
    listed: ListFile | None,
    options: argparse.Namespace,
) -> Iterator[tuple[SearchResult, Cells]]:
    """Each with the cells of its query's or its pair's row that come back."""
    if not listed:
        rows = pairs or [(options.source, options.targets, dict[str, str]())]
        yield from ((_ranked(model, name, targets, options), own) for name, targets, own in rows)
        return
    index = model.index([*options.targets, *listed.names])
    settings = {name: getattr(options, name) for name in ("nbest", "explain", "kind")}
    names: Iterable[tuple[str, Cells]] = [(options.source, {})]
    if queries:
        names = progress(((name, cells_at(row, queries.kept)) for name, row in queries), "names")
    for name, cells in names:
        yield index.search(name, threshold=options.threshold or 0, **settings), cells


def _rows(
    result: SearchResult, listed: ListFile | None, options: argparse.Namespace, *, kept: bool
) -> list[Cells]:
    """Of each match. Spellings on the command line come before the list, and have no row."""
    rows = (match.index - len(options.targets) for match in result.matches)
    cells_of = listed and (listed.kept_cells if kept else listed.other_cells)
    return [cells_of(row) if cells_of and row >= 0 else {} for row in rows]


def _check_kept(labels: Sequence[str], files: Sequence[NameRows | PairRows | ListFile]) -> None:
    for label in labels:
        if not any(label in file.kept for file in files):
            listings = "".join(f"; in {f.table.path}, {f.table.listing()}" for f in files)
            raise InputError(f"no file has a column {label!r} to keep{listings}")


def _check(options: argparse.Namespace) -> None:
    ways = (options.source, options.input, options.pairs)
    if options.duplicates:
        if any(ways) or options.explain or not options.list:
            raise InputError(
                "--duplicates takes a --list, and no name, --input, --pairs or --explain"
            )
        return
    if sum(map(bool, ways)) != 1 or bool(options.pairs) == bool(options.targets or options.list):
        raise InputError(
            "give a name with its spellings or a --list; or --input with a --list; "
            "or give --pairs alone; or a --list with --duplicates"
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
        keep=options.keep or (),
    )


def _ranked(
    model: Transliterator, source: str, targets: Iterable[str], options: argparse.Namespace
) -> SearchResult:
    with collected_notices() as notices:
        matches = model.match(source, targets, explain=options.explain, kind=options.kind)
    kept = (m for m in matches[: options.nbest] if m.probability >= (options.threshold or 0))
    return SearchResult(source, tuple(kept), tuple(notices))


def _lines(
    results: Iterable[tuple[SearchResult, Cells]],
    listed: ListFile | None,
    options: argparse.Namespace,
) -> Iterator[str]:
    """Each result comes with the rest of its row of --pairs, which follows the score."""
    for result, of_pair in results:
        cells = [own or of_pair for own in _rows(result, listed, options, kept=False)]
        if options.format == "jsonl":
            record = result.to_dict()
            for match, own in zip(record["matches"], cells, strict=True):
                match |= {"row": own} if options.column or of_pair else {}
            yield json_line(record)
            continue
        for match, own in zip(result.matches, cells, strict=True):
            words = [words_of(match)] if isinstance(match, ExplainedMatch) else []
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
