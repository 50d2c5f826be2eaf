"""Options that several commands share, and what they load."""

import argparse
import math
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any, TypeAlias

from onoma.classical.catalogue import ENGINES
from onoma.errors import BundleError, InputError
from onoma.files.languages import files_in
from onoma.files.lines import STANDARD_INPUT, Line, read_lines
from onoma.rerank.plans import EFFORTS
from onoma.spelling.user_lists import languages_of
from onoma.transliterator import Transliterator

Commands: TypeAlias = "argparse._SubParsersAction[Any]"


class _ModelOption(argparse.Action):
    """Also sets `model_is_given`, for a command that may know better than the default."""

    def __call__(self, parser: Any, options: Any, value: Any, flag: Any = None) -> None:
        options.model, options.model_is_given = value, True


def add_command(commands: Commands, name: str, summary: str) -> argparse.ArgumentParser:
    # Abbreviated flags would break as soon as a new flag shared their prefix.
    parser: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=summary, allow_abbrev=False
    )
    return parser


def add_model_options(parser: argparse.ArgumentParser, *, tagger: bool = False) -> None:
    group = parser.add_argument_group("model")
    add_bundle_option(group)
    group.add_argument(
        "--with",
        dest="with_models",
        action="append",
        default=[],
        metavar="MODEL",
        help="a bundle for auto to choose too, in place of any of its language; may be repeated",
    )
    group.add_argument("--effort", choices=EFFORTS, default="best", help="default: best")
    group.add_argument(
        "--engine", metavar="NAME", help=f"{', '.join(ENGINES)}; default: the bundle's own"
    )
    group.add_argument("--glossary", type=Path, metavar="FILE", help="pairs that always win")
    group.add_argument(
        "--lexicon", type=Path, metavar="FILE", help="your own list of names to prefer"
    )
    if tagger:
        group.add_argument("--tagger", type=Path, metavar="DIR", help="default: the bundle's own")
    add_encoding_option(parser)


def add_bundle_option(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument(
        "--model",
        action=_ModelOption,
        default="ar-en",
        help="one that onoma models lists, a bundle's folder, hf://OWNER/NAME[@REVISION], or auto "
        "for names in mixed scripts; default: ar-en",
    )
    parser.add_argument(
        "--threads", type=positive_int, metavar="N", help="the cores to use; default: all, up to 8"
    )


def add_output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")


def add_encoding_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--encoding",
        metavar="NAME",
        help="of input that is not Unicode, such as cp1256; default: guessed",
    )


def add_data_dir_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data-dir",
        type=Path,
        metavar="DIR",
        help="where the recipe's data files are; default: beside it",
    )


def load_model(options: argparse.Namespace) -> Transliterator:
    return Transliterator.load(
        options.model,
        effort=options.effort,
        engine=options.engine,
        glossary=options.glossary,
        lexicon=options.lexicon,
        tagger=getattr(options, "tagger", None),
        encoding=options.encoding,
        threads=options.threads,
        with_models=options.with_models,
    )


def expecting_languages(options: argparse.Namespace) -> AbstractContextManager[None]:
    """In files, those of the command's model or those named for training, if there are any."""
    given = vars(options)
    if model := given.get("model") or given.get("base"):
        # The command itself says what is wrong with the model, if it needs it.
        with suppress(BundleError):
            return files_in(languages_of(model))
    named = [given.get("source_language") or "", given.get("target_language") or ""]
    return files_in(named if any(named) else ())


def given_lines(texts: Sequence[str], path: Path | None, encoding: str | None) -> Iterator[Line]:
    """The sentences of the arguments, of a file or of standard input."""
    if texts and path:
        raise InputError("give text or --input, not both")
    if texts:
        return (Line(number, text) for number, text in enumerate(texts, 1))
    if path is None and sys.stdin.isatty():
        raise InputError("give some text, or --input FILE")
    return read_lines(path or STANDARD_INPUT, encoding)


def positive_int(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def positive_float(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
