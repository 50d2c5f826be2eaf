"""The actions of `onoma mt`. Each reads and checks all its input before it writes anything."""

import argparse
import json
import logging
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from onoma import mt
from onoma.cli.options import load_model
from onoma.cli.sentence_input import given_lines, read_sentences, require_parallel
from onoma.errors import InputError
from onoma.files.layout import Layout
from onoma.files.lines import read_lines
from onoma.files.output import write_lines, write_text
from onoma.files.table_output import json_line, table_row
from onoma.language.checks import check_name
from onoma.mt.moses import ini_lines
from onoma.mt.nbest_files import nbest_lines, read_nbest
from onoma.mt.repairing import tune_repair
from onoma.mt.reranking import tune_rerank
from onoma.mt.weights import save_weights

logger = logging.getLogger(__name__)


def run_repair(options: argparse.Namespace) -> None:
    sources = read_sentences(options.source, options.encoding)
    if options.tune:
        references = _references(options, sources)
        systems = [read_sentences(path, options.encoding) for path in options.hypothesis]
        require_parallel((options.source, sources), *zip(options.hypothesis, systems, strict=True))
        save_weights(
            options.output, "repair", tune_repair(load_model(options), sources, systems, references)
        )
        return
    if len(options.hypothesis) > 1:
        raise InputError("several --hypothesis files need --tune")
    layout = Layout(options.hypothesis[0], options.encoding)
    require_parallel((options.source, sources), (options.hypothesis[0], layout.lines))
    repairs = mt.repair(
        load_model(options),
        sources,
        layout.lines,
        one_document=not options.independent,
        weights=options.weights,
    )
    rows = list(_report_rows(sources, repairs))
    if options.report:
        header: list[object] = ["line", "source", "old", "new", "reason", "confidence"]
        write_lines(map(table_row, [header, *rows]), options.report)
    if options.format == "jsonl":
        write_lines((json_line(repair.to_dict()) for repair in repairs), options.output)
    else:
        write_text(layout.with_lines([repair.text for repair in repairs]), options.output)
        for line, source, old, new, reason, _ in () if options.report else rows:
            logger.info(
                "line %s: %s",
                line,
                f"{old} -> {new} ({reason})" if old else f"{new} ({source}) seems dropped",
            )
    changed = sum(len(repair.changes) for repair in repairs)
    logger.info("%d change(s); %d name(s) seem dropped", changed, len(rows) - changed)


def run_rerank(options: argparse.Namespace) -> None:
    sources = read_sentences(options.source, options.encoding)
    references = _references(options, sources) if options.tune else None
    lists = read_nbest(options.nbest, len(sources), options.encoding)
    nbest = [[(entry.text, entry.score) for entry in entries] for entries in lists]
    reranked = mt.rerank(load_model(options), sources, nbest, weights=options.weights)
    if references is not None:
        save_weights(options.output, "rerank", tune_rerank(reranked, references))
    elif options.best:
        write_lines(
            (" ".join(best[0].text.splitlines()) if best else "" for best in reranked),
            options.output,
        )
    else:
        write_lines(nbest_lines(lists, reranked), options.output)


def run_moses(options: argparse.Namespace) -> None:
    sources = read_sentences(options.source, options.encoding)
    training = (
        read_lines(options.training_source, options.encoding) if options.training_source else ()
    )
    write = mt.moses_markup if options.format == "xml" else mt.moses_phrase_table
    lines = write(
        load_model(options),
        sources,
        training_source=(line.text for line in training),
        limits=options.limits,
        nbest=options.nbest,
        lowercase=options.lowercase,
    )
    write_lines(lines, options.output)
    if options.format == "phrase-table":
        ini = ini_lines(str(options.output.resolve()) if options.output else "TABLE")
        if options.ini:
            write_lines(ini, options.ini)
        else:
            print(
                "onoma: add to moses.ini, each under its heading:", *ini, sep="\n", file=sys.stderr
            )


def run_entities(options: argparse.Namespace) -> None:
    mentions = []
    for line in given_lines(options.mentions, options.input, options.encoding):
        try:
            if line.problem:
                raise InputError(line.problem)
            mentions.append(check_name(line.text))
        except InputError as error:
            raise InputError(f"line {line.number}: {error}") from error
    translations = mt.translate_entities(
        load_model(options), mentions, phrase_table=options.phrase_table, encoding=options.encoding
    )
    write_lines(translations, options.output)


def run_score(options: argparse.Namespace) -> None:
    paths: list[Path | None] = [
        options.hypothesis,
        options.names,
        options.reference,
        options.baseline,
    ]
    files = {path: read_sentences(path, options.encoding) for path in paths if path}
    require_parallel(*files.items())
    names, references, baseline = (files[path] if path else None for path in paths[1:])
    report = mt.score_translations(
        files[options.hypothesis],
        names=names,
        references=references,
        baseline=baseline,
        lowercase=options.lowercase,
    )
    print(json.dumps(report.to_dict(), indent=1) if options.format == "json" else report)


def _references(options: argparse.Namespace, sources: Sequence[str]) -> list[str]:
    if options.output is None:
        raise InputError("--tune needs --output, the file for the weights")
    references = read_sentences(options.tune, options.encoding)
    require_parallel((options.source, sources), (options.tune, references))
    return references


def _report_rows(sources: Sequence[str], repairs: Sequence[mt.Repair]) -> Iterator[list[object]]:
    for line, (source, repair) in enumerate(zip(sources, repairs, strict=True), 1):
        for change in repair.changes:
            yield [line, change.source, change.old, change.new, change.reason, change.confidence]
        for name in repair.dropped:
            yield [
                line,
                source[name.start : name.end],
                "",
                name.candidates[0].text,
                "dropped",
                name.probability,
            ]
