"""The `onoma` command."""

import argparse
import io
import logging
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from onoma.cli import data, evaluate, match, mine, mt, serve, tag, train, transliterate
from onoma.errors import OnomaError
from onoma.model.version import __version__

_INTERRUPTED = 130
_PIPE_CLOSED = 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"onoma: error: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _Parser(
        prog="onoma", description="Find the spelling a name really has in another script."
    )
    parser.add_argument("--version", action="version", version=f"onoma {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in (transliterate, tag, match, mt, serve, evaluate, train, mine, data):
        command.register(commands)
    _use_utf8()
    options = parser.parse_args(arguments)
    logger = logging.getLogger("onoma")
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("onoma: %(message)s"))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:
        # Or Python would complain once more when it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (OnomaError, OSError) as error:
        print("onoma: error:", *str(error).splitlines(), file=sys.stderr)
        return 1
    finally:
        logger.removeHandler(handler)
    return status


def _use_utf8() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
