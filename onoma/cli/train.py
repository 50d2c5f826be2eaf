"""`onoma train`"""

import argparse
from pathlib import Path

from msgspec.structs import replace

from onoma.bundle.manifest import find_bundle
from onoma.classical.catalogue import ENGINES
from onoma.cli.options import (
    Commands,
    add_command,
    add_data_dir_option,
    add_encoding_option,
    positive_float,
)
from onoma.files.name_lists import LexiconFile
from onoma.training.prepared_data import fitted_to_folder
from onoma.training.recipe import Recipe, TaggerSettings, load_recipe, recipe_for_pairs


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "train", "train a bundle; repeat the command to resume a killed run"
    )
    parser.add_argument(
        "data",
        type=Path,
        metavar="RECIPE.toml|PAIRS.tsv",
        help="a recipe, or pairs as TSV, CSV, NEWS XML or a data set",
    )
    parser.add_argument(
        "--output", type=Path, required=True, metavar="DIR", help="the bundle to write"
    )
    parser.add_argument(
        "--minutes", type=positive_float, metavar="N", help="fit the whole run into this time"
    )
    parser.add_argument(
        "--base",
        metavar="MODEL",
        help="fine-tune this model to your pairs; with --data-dir, its own tests are scored again",
    )
    parser.add_argument(
        "--engine",
        action="append",
        default=[],
        metavar="NAME",
        help=f"{', '.join(ENGINES)}; may be repeated, and the first is the bundle's default",
    )
    parser.add_argument(
        "--lexicon",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="names in the target script; may be repeated",
    )
    for flag, summary in (
        ("--bitext", "sentences, a tab and their translations"),
        ("--entities", "tokens and their BIO labels, or .jsonl with texts and their spans"),
    ):
        parser.add_argument(
            flag,
            type=Path,
            action="append",
            default=[],
            metavar="FILE",
            help=f"{summary}, to train a tagger too; may be repeated",
        )
    parser.add_argument(
        "--no-english-lexicon",
        action="store_true",
        help="do not copy Onoma's lexicon (52 MB) into a bundle whose target is English",
    )
    parser.add_argument(
        "--dev", type=Path, metavar="FILE", help="pairs to tune on; default: held out"
    )
    parser.add_argument(
        "--test", type=Path, metavar="FILE", help="pairs to report on; default: held out"
    )
    parser.add_argument(
        "--source-language", metavar="CODE", help="a code or a profile file; default: by the script"
    )
    parser.add_argument("--target-language", metavar="CODE", help="likewise")
    parser.add_argument(
        "--overwrite",
        action="store_true",
        help="replace an existing bundle, or an unfinished other run",
    )
    parser.add_argument(
        "--keep-work",
        action="store_true",
        help="keep the checkpoint and the names database in DIR.work",
    )
    add_data_dir_option(parser)
    add_encoding_option(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from onoma.training.run import train

    train(
        _recipe(options),
        options.output,
        overwrite=options.overwrite,
        keep_work=options.keep_work,
        encoding=options.encoding,
    )
    return 0


def _tagger(recipe: Recipe, options: argparse.Namespace) -> TaggerSettings | None:
    """The command's files add to the recipe's."""
    bitext, entities = (
        tuple(str(path.resolve()) for path in paths) for paths in (options.bitext, options.entities)
    )
    if own := recipe.tagger:
        return replace(own, bitext=own.bitext + bitext, entities=own.entities + entities)
    if not bitext and not entities:
        return None
    # A tagger reads its names with the usual columns.
    names = tuple(file.path for file in recipe.data.pairs if not file.column_names)
    return TaggerSettings(bitext=bitext, entities=entities, names=names)


def _recipe(options: argparse.Namespace) -> Recipe:
    from onoma.training.house.base import tests_of

    if options.data.suffix == ".toml":
        recipe = fitted_to_folder(load_recipe(options.data, options.data_dir), options.data_dir)
    else:
        recipe = recipe_for_pairs(options.data, fine_tuning=bool(options.base))
    corpus = recipe.data
    lists = tuple(LexiconFile(path=str(path.resolve())) for path in options.lexicon)
    english_lexicon = False if options.no_english_lexicon else recipe.english_lexicon
    if english_lexicon is None and lists and not corpus.lexicon:
        # Lists on the command line add to the English lexicon. Those of a recipe replace it.
        english_lexicon = True
    base = options.base or recipe.base
    base_tests = recipe.base_tests or (
        tests_of(find_bundle(base), options.data_dir) if base else ()
    )
    return replace(
        recipe,
        corpus=replace(
            corpus,
            source=options.source_language or corpus.source,
            target=options.target_language or corpus.target,
            lexicon=corpus.lexicon + lists,
        ),
        english_lexicon=english_lexicon,
        tagger=_tagger(recipe, options),
        base=base,
        base_tests=base_tests,
        engines=tuple(options.engine) or recipe.engines,
        minutes=options.minutes or recipe.minutes,
        dev=(str(options.dev.resolve()),) if options.dev else recipe.dev,
        test=(str(options.test.resolve()),) if options.test else recipe.test,
    )
