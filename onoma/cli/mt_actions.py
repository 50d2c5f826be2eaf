"""The actions of `onoma mt`. Each reads and checks all its input before it writes anything."""

import argparse
import json
import logging
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from onoma import mt
from onoma.cli.guard import guard_files
from onoma.cli.options import given_lines, load_model
from onoma.errors import InputError
from onoma.files.lines import read_lines
from onoma.files.output import plain_suffix, table_row, write_lines
from onoma.files.sentences import read_parallel, stream_sentences
from onoma.files.translations.formats import read_bilingual, subtitle_format
from onoma.language.checks import check_name
from onoma.mt.file_languages import shipped_model_for
from onoma.mt.moses import ini_lines
from onoma.mt.nbest_files import nbest_lines, read_nbest
from onoma.mt.repair_files import repair_pair
from onoma.mt.repair_report import DROPPED, ReportRow
from onoma.mt.repair_units import repair_units
from onoma.mt.reranking import tune_rerank
from onoma.repair.tuning import tune_repair
from onoma.repair.weights import adapter_weights, save_weights

logger = logging.getLogger(__name__)


def run_repair(options: argparse.Namespace) -> None:
    if options.tune:
        for path in (options.source, options.tune, *options.hypothesis):
            if path.is_file() and subtitle_format(path, path):
                raise InputError(f"--tune takes a sentence a line, and {path} holds subtitles")
        sources, references, *systems = _tuning_files(options, *options.hypothesis)
        weights = tune_repair(load_model(options), sources, systems, references)
        save_weights(options.output, weights)
        return
    rows = _repaired_rows(options)
    counts: Counter[bool] = Counter()

    def counted() -> Iterator[ReportRow]:
        for row in rows:
            counts[row.reason == DROPPED] += 1
            yield row

    if options.report:
        write_lines(map(table_row, chain([ReportRow._fields], counted())), options.report)
    for line, source, old, new, reason, _ in counted():
        if options.format == "text":
            change, loss = f"{old} -> {new} ({reason})", f"{new} ({source}) seems dropped"
            logger.info("line %s: %s", line, loss if reason == DROPPED else change)
    logger.info("%d change(s); %d name(s) seem dropped", counts[False], counts[True])


def _repaired_rows(options: argparse.Namespace) -> Iterator[ReportRow]:
    how = {
        "as_json": options.format == "jsonl",
        "one_document": not options.independent,
        "weights": options.weights,
    }
    if options.input:
        file = read_bilingual(options.input, options.encoding)
        if not options.model_is_given:
            options.model = shipped_model_for(file)
            guard_files(options)
        return repair_units(load_model(options), file, options.output, **how)
    if len(options.hypothesis) > 1:
        raise InputError("several --hypothesis files need --tune")
    files = (options.source, options.hypothesis[0], options.output)
    return repair_pair(load_model(options), *files, encoding=options.encoding, **how)


def run_rerank(options: argparse.Namespace) -> None:
    if options.tune:
        sources, references = _tuning_files(options)
    else:
        sources, references = list(stream_sentences(options.source, options.encoding)), None
    lists = read_nbest(options.nbest, sources, options.encoding)
    nbest = [[(entry.text, entry.score) for entry in entries] for entries in lists]
    reranked = mt.rerank(load_model(options), sources, nbest, weights=options.weights)
    if references is not None:
        save_weights(options.output, adapter_weights("rerank", tune_rerank(reranked, references)))
    elif options.best:
        write_lines(
            (" ".join(best[0].text.splitlines()) if best else "" for best in reranked),
            options.output,
        )
    else:
        write_lines(nbest_lines(lists, reranked), options.output)


def run_moses(options: argparse.Namespace) -> None:
    sources = list(stream_sentences(options.source, options.encoding))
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


def run_glossary(options: argparse.Namespace) -> None:
    form = options.format or ("csv" if plain_suffix(options.output) == ".csv" else "tsv")
    if options.header and form == "prompt":
        raise InputError("--header is for --format tsv or csv")
    model = load_model(options)
    terms = mt.glossary(
        model,
        stream_sentences(options.source, options.encoding),
        min_confidence=options.min_confidence,
        exact_match=form != "prompt",
    )
    if form == "prompt":
        write_lines(map(str, terms), options.output)
    else:
        rows = [model.languages] * options.header + [(term.source, term.target) for term in terms]
        write_lines(
            (table_row(row, "," if form == "csv" else "\t") for row in rows), options.output
        )
    logger.info("%d term(s)", len(terms))


def run_score(options: argparse.Namespace) -> None:
    paths: list[Path | None] = [
        options.hypothesis,
        options.names,
        options.reference,
        options.baseline,
    ]
    given = [path for path in paths if path]
    files = dict(zip(given, read_parallel(given, options.encoding), strict=True))
    names, references, baseline = (files[path] if path else None for path in paths[1:])
    report = mt.score_translations(
        files[options.hypothesis],
        names=names,
        references=references,
        baseline=baseline,
        lowercase=options.lowercase,
    )
    print(json.dumps(report.to_dict(), indent=1) if options.format == "json" else report)


def _tuning_files(options: argparse.Namespace, *others: Path) -> list[list[str]]:
    """The sources, the references, and the lines of the other files."""
    if options.output is None:
        raise InputError("--tune needs --output, the file for the weights")
    return read_parallel([options.source, options.tune, *others], options.encoding)
