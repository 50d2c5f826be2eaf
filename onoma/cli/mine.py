"""`onoma mine` and `onoma train-tagger`"""

import argparse
import logging
from pathlib import Path

from onoma.cli.options import (
    Commands,
    add_bundle_option,
    add_command,
    add_encoding_option,
    positive_int,
)
from onoma.errors import InputError
from onoma.files.output import new_folder, progress, write_lines
from onoma.runtime import usable_cores
from onoma.spelling.model import Model, Setup

logger = logging.getLogger(__name__)


def register(commands: Commands) -> None:
    mine = add_command(commands, "mine", "link the transliterated words of a bitext")
    mine.add_argument("bitext", type=Path, metavar="BITEXT.tsv", help="source, a tab, and target")
    mine.add_argument(
        "target", type=Path, nargs="?", metavar="TARGET", help="if each side has its own file"
    )
    mine.add_argument(
        "--output",
        type=Path,
        metavar="DIR",
        help="write links, mark-up and pairs here; default: print the links",
    )
    mine.add_argument(
        "--processes", type=positive_int, metavar="N", help="default: one for each core"
    )
    mine.set_defaults(run=run_mine)

    train = add_command(commands, "train-tagger", "learn what to transliterate from mined mark-up")
    train.add_argument(
        "markup",
        type=Path,
        nargs="+",
        metavar="MARKUP",
        help="a folder or a markup.jsonl of onoma mine",
    )
    train.add_argument(
        "--output", type=Path, required=True, metavar="DIR", help="the tagger to write"
    )
    for flag, summary in (
        ("--entities", "tokens and their BIO labels, or .jsonl with texts and their spans"),
        ("--names", "name pairs, whose sources are put into mined sentences"),
        ("--places", "established places and their translations, to be tagged too"),
    ):
        train.add_argument(
            flag,
            type=Path,
            action="append",
            default=[],
            metavar="FILE",
            help=f"{summary}; may be repeated",
        )
    train.add_argument(
        "--credit",
        action="append",
        default=[],
        metavar="TEXT",
        help="a data credit to store; may be repeated",
    )
    train.add_argument(
        "--retune",
        action="store_true",
        help="keep the model's tagger, and only refit its choice of spellings",
    )
    train.set_defaults(run=run_train_tagger)

    for parser in (mine, train):
        parser.add_argument(
            "--overwrite", action="store_true", help="replace an earlier result in DIR"
        )
        add_bundle_option(parser)
        add_encoding_option(parser)


def run_mine(options: argparse.Namespace) -> int:
    from onoma.text.mining import FILES, link_lines, mine, read_bitext, write_results

    model = Model(Setup(options.model))
    source, target = model.manifest.source, model.manifest.target
    pairs = read_bitext(options.bitext, options.target, source, target, options.encoding)
    mined = mine(model.folder, pairs, options.processes or options.threads or usable_cores())
    if options.output is None:
        write_lines(link_lines(mined), None)
        logger.info("add --output DIR to get the tagger's mark-up and the name pairs too")
        return 0
    with new_folder(options.output, FILES, overwrite=options.overwrite) as draft:
        counts = write_results(progress(mined, "sentences"), draft)
    logger.info(
        "wrote %s: %d names in %d sentences", options.output, counts["name"], counts["sentence"]
    )
    return 0


def run_train_tagger(options: argparse.Namespace) -> int:
    from onoma.files.pairs import read_pairs
    from onoma.text.markup import read_entities
    from onoma.text.tagger import DATA_FOLDER, HEADER_FILE
    from onoma.training.tagger.stage import TaggerData, read_marked, retune_tagger, train_tagger

    if options.retune and (options.entities or options.names or options.places or options.credit):
        raise InputError("--retune takes only mark-up: the tagger itself stays as it is")
    model = Model(Setup(options.model))
    profile, encoding = model.manifest.source, options.encoding
    with new_folder(
        options.output, (HEADER_FILE, DATA_FOLDER), overwrite=options.overwrite
    ) as draft:
        marked = read_marked(options.markup, encoding)
        if options.retune:
            retune_tagger(model, marked, draft)
        else:
            names, places = (
                [pair for path in paths for pair in read_pairs(path, encoding=encoding)]
                for paths in (options.names, options.places)
            )
            data = TaggerData(
                marked,
                [s for path in options.entities for s in read_entities(path, profile, encoding)],
                [pair.source for pair in names],
                [(pair.source, target) for pair in places for target in pair.targets],
                tuple(options.credit),
            )
            train_tagger(model, data, draft)
    logger.info("wrote %s; try: onoma tag --tagger %s TEXT", options.output, options.output)
    return 0
