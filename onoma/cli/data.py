"""`onoma data`"""

import argparse
import logging
from collections.abc import Iterator
from pathlib import Path

from onoma.bundle.manifest import find_bundle, lexicon_tables, read_tables
from onoma.cli.options import (
    Commands,
    add_command,
    add_data_dir_option,
    add_encoding_option,
    add_output_option,
)
from onoma.data.build import build_database, corpus_profiles, read_corpus
from onoma.data.recipe import Corpus, PairFile, load_corpus
from onoma.data.sources import check_files
from onoma.data.wikidata import HUMAN, read_wikidata
from onoma.errors import InputError
from onoma.files.name_lists import LexiconFile, read_name_lists
from onoma.files.output import write_lines
from onoma.files.pairs import pair_lines
from onoma.files.storage import atomic
from onoma.lexicon.builder import build_lexicon
from onoma.lexicon.lexicon import Lexicon
from onoma.training.prepared_data import fitted_to_folder

logger = logging.getLogger(__name__)


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "data", "fetch training data; build corpora, names databases and lexicons"
    )
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)

    _register_prepare(actions)

    names = add_command(actions, "names", "align, clean and merge pairs into a names database")
    names.add_argument("data", type=Path, metavar="CORPUS.toml|PAIRS.tsv")
    names.set_defaults(run=build_names)

    lexicon = add_command(
        actions, "lexicon", "compile a large list of names, for a quick --lexicon"
    )
    lexicon.add_argument("data", type=Path, metavar="CORPUS.toml|NAMES.txt")
    lexicon.add_argument(
        "--model", default="ar-en", help="the model that will use it; default: ar-en"
    )
    lexicon.set_defaults(run=compile_lexicon)

    for action in (names, lexicon):
        action.add_argument(
            "--output", type=Path, required=True, metavar="PATH", help="must not exist yet"
        )
        add_data_dir_option(action)
        add_encoding_option(action)

    wikidata = add_command(actions, "wikidata", "extract name pairs from a Wikidata JSON dump")
    wikidata.add_argument("dump", type=Path, metavar="DUMP", help=".json, .json.gz or .json.bz2")
    wikidata.add_argument(
        "--source-language", required=True, metavar="CODE", help="Wikidata's code, such as ru"
    )
    wikidata.add_argument("--target-language", required=True, metavar="CODE")
    wikidata.add_argument(
        "--instance-of",
        nargs="+",
        default=[HUMAN],
        metavar="ITEM",
        help=f"default: {HUMAN}, people",
    )
    wikidata.add_argument(
        "--aliases", action="store_true", help="add aliases, which are often other names"
    )
    add_output_option(wikidata)
    wikidata.set_defaults(run=extract_wikidata)

    check = add_command(actions, "check", "compare a data folder with a catalogue's checksums")
    check.add_argument("catalogue", type=Path, metavar="SOURCES.toml")
    add_data_dir_option(check)
    check.set_defaults(run=check_data)


def _register_prepare(actions: Commands) -> None:
    prepare = add_command(
        actions, "prepare", "download the training data; repeat the command to resume"
    )
    prepare.add_argument("pairs", nargs="*", metavar="PAIR", help="such as ar-en; default: all")
    prepare.add_argument(
        "--output", type=Path, required=True, metavar="DIR", help="the folder for --data-dir"
    )
    prepare.add_argument(
        "--without",
        type=lambda names: [name.strip() for name in names.split(",") if name.strip()],
        action="extend",
        default=[],
        metavar="SOURCE,...",
        help="sources to leave out",
    )
    prepare.add_argument(
        "--catalogue", type=Path, metavar="SOURCES.toml", help="default: Onoma's own"
    )
    prepare.add_argument(
        "--github-url",
        metavar="URL",
        help="a server that has GitHub's files as URL/owner/name/commit/path",
    )
    prepare.set_defaults(run=prepare_folder)


def prepare_folder(options: argparse.Namespace) -> int:
    from onoma.data.prepare import prepare_data

    prepare_data(
        options.output,
        options.pairs,
        without=options.without,
        catalogue=options.catalogue,
        github_url=options.github_url,
    )
    logger.info("done; give onoma train the option --data-dir %s", options.output)
    return 0


def build_names(options: argparse.Namespace) -> int:
    corpus = _corpus(options, Corpus(pairs=(PairFile(path=str(options.data)),)))
    rows = read_corpus(corpus, options.encoding)
    build_database(rows, corpus, *corpus_profiles(corpus, rows)).save(options.output)
    return 0


def compile_lexicon(options: argparse.Namespace) -> int:
    corpus = _corpus(options, Corpus(lexicon=(LexiconFile(path=str(options.data)),)))
    folder = find_bundle(options.model)
    header = Lexicon.load(lexicon_tables(folder) / "lexicon").header
    names = read_name_lists(corpus.lexicon, options.encoding)
    lexicon = build_lexicon(names, header.profile, header.classes, read_tables(folder).clusters)
    if not len(lexicon.keys):
        raise InputError(f"{options.data} has no name in the {header.profile.code} script")
    with atomic(options.output) as draft:
        lexicon.save(draft)
    logger.info("wrote %s: %d words", options.output, len(lexicon.keys))
    return 0


def extract_wikidata(options: argparse.Namespace) -> int:
    languages = (options.source_language, options.target_language)
    classes = frozenset(options.instance_of)
    pairs = read_wikidata(options.dump, *languages, classes=classes, aliases=options.aliases)

    def lines() -> Iterator[str]:
        count = -1
        for line in pair_lines(pairs):
            count += 1
            yield line
        if not count:
            raise InputError(
                f"no {'/'.join(options.instance_of)} in {options.dump} "
                f"is named in both {' and '.join(languages)}"
            )
        logger.info("found %d pairs", count)

    write_lines(lines(), options.output)
    return 0


def check_data(options: argparse.Namespace) -> int:
    states = dict(check_files(options.catalogue, options.data_dir or options.catalogue.parent))
    write_lines((f"{state}\t{name}" for name, state in states.items()), None)
    return int(any(state != "ok" for state in states.values()))


def _corpus(options: argparse.Namespace, of_bare_file: Corpus) -> Corpus:
    if options.output.exists():
        raise InputError(f"{options.output} already exists: remove it, or choose another --output")
    try:
        options.output.parent.mkdir(parents=True, exist_ok=True)
        with atomic(options.output) as draft:
            draft.touch()
        options.output.unlink()
    except OSError as error:
        raise InputError(f"cannot write {options.output}: {error.strerror}") from error
    if options.data.suffix != ".toml":
        return of_bare_file
    return fitted_to_folder(load_corpus(options.data, options.data_dir), options.data_dir)
