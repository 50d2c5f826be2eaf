"""`onoma mt`: the options of its actions. `mt_actions` carries them out."""

import argparse
from functools import partial
from importlib import import_module
from pathlib import Path

from onoma.cli.options import (
    Commands,
    add_command,
    add_encoding_option,
    add_model_options,
    add_output_option,
    positive_int,
)


def register(commands: Commands) -> None:
    parser = add_command(commands, "mt", "get names into machine translation, and measure them")
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True, dest="action")
    parser.set_defaults(run=_run, rewrites=_rewritten)

    repair = add_command(actions, "repair", "respell the names in any system's translations")
    repair.set_defaults(run=partial(_run_repair, repair), model_is_given=False)
    _add_file(repair, "--input", "XLIFF, PO or TMX; its languages choose the default model")
    _add_file(repair, "--source", "one sentence a line, or subtitles in SubRip or WebVTT")
    repair.add_argument(
        "--hypothesis",
        type=Path,
        nargs="+",
        metavar="FILE",
        help="their translations; several only with --tune",
    )
    _add_file(
        repair,
        "--report",
        "write every change and dropped name as TSV; default: list them on standard error",
    )
    repair.add_argument("--format", choices=("text", "jsonl"), default="text")
    repair.add_argument(
        "--independent",
        action="store_true",
        help="the lines or units are no document, so spellings may differ",
    )

    rerank = add_command(actions, "rerank", "reorder n-best lists by their names")
    _add_file(rerank, "--source", "one sentence a line", required=True)
    _add_file(rerank, "--nbest", "in Moses' format or JSON Lines", required=True)
    rerank.add_argument(
        "--best", action="store_true", help="print only each sentence's best translation"
    )

    for action in (repair, rerank):
        _add_file(action, "--weights", "weights that --tune wrote")
        _add_file(action, "--tune", "references: write tuned weights to --output instead")

    moses = add_command(actions, "moses", "write mark-up or a second phrase table for Moses")
    moses.add_argument(
        "--source",
        "--input",
        type=Path,
        required=True,
        metavar="FILE",
        help="tokenised, as Moses will get it",
    )
    moses.add_argument("--format", choices=("xml", "phrase-table"), default="xml")
    _add_file(moses, "--ini", "write the table's moses.ini lines here; default: standard error")
    _add_file(moses, "--training-source", "the source side that Moses was trained on")
    moses.add_argument(
        "--limits",
        type=int,
        nargs="+",
        default=[50, 100, 150],
        metavar="N",
        help="how often a name of 1, 2, 3 words may be there; default: 50 100 150",
    )
    moses.add_argument("--nbest", type=positive_int, default=5, metavar="N", help="default: 5")
    moses.add_argument("--lowercase", action="store_true", help="for a lower-cased system")

    entities = add_command(actions, "entities", "translate entity mentions")
    entities.add_argument("mentions", nargs="*", metavar="MENTION")
    _add_file(entities, "--input", "one mention a line")
    _add_file(
        entities, "--phrase-table", "in Moses' format; default: a short list of generic words"
    )

    glossary = add_command(actions, "glossary", "list a text's names for an MT service or a prompt")
    _add_file(glossary, "--source", "one sentence a line", required=True)
    glossary.add_argument(
        "--format", choices=("tsv", "csv", "prompt"), help="default: by --output, or else tsv"
    )
    glossary.add_argument(
        "--header", action="store_true", help="start with the language codes, for Amazon Translate"
    )
    glossary.add_argument(
        "--min-confidence",
        type=float,
        default=0.5,
        metavar="P",
        help="leave out names less sure than this; default: 0.5",
    )

    for action in (repair, rerank, moses, entities, glossary):
        add_output_option(action)
        add_model_options(action, tagger=True)

    score = add_command(actions, "score", "NEWA, BLEU and chrF, with a paired bootstrap")
    _add_file(score, "--hypothesis", "the translations", required=True)
    _add_file(score, "--names", "each line's names, tab-separated or marked up inline")
    _add_file(score, "--reference", "for BLEU and chrF")
    _add_file(score, "--baseline", "another system's translations, to compare with")
    score.add_argument("--lowercase", action="store_true", help="ignore case in BLEU and chrF")
    score.add_argument("--format", choices=("text", "json"), default="text")
    add_encoding_option(score)


def _add_file(
    parser: argparse.ArgumentParser, flag: str, summary: str, *, required: bool = False
) -> None:
    parser.add_argument(flag, type=Path, required=required, metavar="FILE", help=summary)


def _rewritten(options: argparse.Namespace) -> list[str]:
    """The input that the output is a new version of, if any."""
    if getattr(options, "tune", None):
        return ["weights"]
    if options.action == "repair" and options.format == "text":
        return ["hypothesis", "input"]
    return ["nbest"] if options.action == "rerank" and not options.best else []


def _run_repair(parser: argparse.ArgumentParser, options: argparse.Namespace) -> int:
    if options.input and (options.source or options.hypothesis or options.tune):
        parser.error("--input goes without --source, --hypothesis and --tune")
    if not options.input and not (options.source and options.hypothesis):
        parser.error("--source and --hypothesis are required, or else --input")
    return _run(options)


def _run(options: argparse.Namespace) -> int:
    # Imported late, so that the other commands start without sacreBLEU.
    getattr(import_module("onoma.cli.mt_actions"), f"run_{options.action}")(options)
    return 0
