"""The `onoma` command."""

import argparse
import atexit
import gc
import io
import logging
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import NoReturn

from onoma.bundle.version import __version__
from onoma.cli.parsing import Parser
from onoma.errors import OnomaError
from onoma.parallel.processes import rare_collections

_INTERRUPTED = 130
_PIPE_CLOSED = 141
# The modules of this package that add commands, in the order of the help.
_MODULES = (
    *("transliterate", "tag", "match", "mt", "serve", "models", "standards", "evaluate"),
    *("train", "rebuild", "mine", "data"),
)
_TRAINING = ("train", "rebuild")
_EXAMPLES = """\
examples:
  onoma transliterate "موريس رافيل"
  onoma transliterate "جمال" --origin Egypt
  onoma transliterate --model en-zh "Thomas Miller"
  onoma transliterate --model auto "Олена Гончаренко" "김민준"
  onoma transliterate --input people.xlsx --column name --output spelled.xlsx
  onoma match "شوبان" Chopin Shaban
  onoma serve

Each command has its own help: onoma transliterate --help"""


def make_parser(command: str = "") -> Parser:
    """For a command that has a module of its name, the other modules are not imported."""
    parser = Parser(
        prog="onoma",
        description="Find the spelling a name really has in another script.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"onoma {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in [command] if command in _MODULES else _MODULES:
        import_module(f"onoma.cli.{module}").register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    _use_utf8()
    is_program = arguments is None
    given = (sys.argv[1:] if arguments is None else arguments) or ["--help"]
    if is_program and given[0] not in _TRAINING:
        # Spelling shares its work out among processes. NumPy's own threads only slow the start.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with rare_collections():
        options = make_parser(given[0]).parse_args(given)
        if is_program:
            # Modules are never garbage, and at exit the system frees the rest much sooner.
            gc.freeze()
            atexit.register(gc.freeze)
    try:
        with _notices_on_stderr(), _unwinding_on_signals():
            status = _run(options)
            sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        return _PIPE_CLOSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (OnomaError, OSError, MemoryError) as error:
        cause = "out of memory" if isinstance(error, MemoryError) else str(error)
        print("onoma: error:", *cause.splitlines(), file=sys.stderr)
        try:
            sys.stdout.flush()
        except OSError:
            _discard_output()
        return 1
    return status


def _run(options: argparse.Namespace) -> int:
    # Not above: these bring NumPy and much of Onoma, which `main` imports with rare collections.
    from onoma.cli.guard import guard_files
    from onoma.cli.options import expecting_languages

    with expecting_languages(options):
        guard_files(options)
        status: int = options.run(options)
    return status


@contextmanager
def _notices_on_stderr() -> Iterator[None]:
    logger, handler = logging.getLogger("onoma"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("onoma: %(message)s"))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)


@contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """Turn SIGTERM and SIGHUP into an exit that unwinds, so that no draft is left behind."""

    def stop(number: int, _: object) -> NoReturn:
        raise SystemExit(128 + number)

    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    may_handle = threading.current_thread() is threading.main_thread()
    unhandled = [n for n in numbers if may_handle and signal.getsignal(n) == signal.SIG_DFL]
    for number in unhandled:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in unhandled:
            signal.signal(number, signal.SIG_DFL)


def _discard_output() -> None:
    """Point standard output at nothing, or Python would fail again when it flushes on exit."""
    with suppress(io.UnsupportedOperation):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _use_utf8() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
