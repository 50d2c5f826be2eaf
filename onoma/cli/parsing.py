"""Parse the command line, with errors of one line that suggest what was meant."""

import argparse
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any, NoReturn


class _Formatter(argparse.HelpFormatter):
    def _fill_text(self, text: str, width: int, indent: str) -> str:
        """Examples keep their lines."""
        return text if "\n" in text else super()._fill_text(text, width, indent)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**{"formatter_class": _Formatter, **settings})
        self._given: Sequence[str] = ()

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """A subcommand reports unknown options itself, so that it can suggest one of its own."""
        self._given = args or ()
        options, unknown = super().parse_known_args(args, namespace)
        if unknown:
            self.error(f"unrecognized arguments: {' '.join(unknown)}")
        return options, unknown

    def error(self, message: str) -> NoReturn:
        # A mistyped option is the cause of whatever else seems to be missing or left over.
        if self._subparsers is None or message.startswith(("unrecognized", "the following")):
            message = self._mistyped_option() or message
        self.exit(2, f"onoma: error: {message} (see {self.prog} --help)\n")

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if action.choices is not None and value not in action.choices:
            choices = [*map(str, action.choices)]
            hint = _suggestion(str(value), choices)
            raise argparse.ArgumentError(
                action, f"invalid choice: {value!r} (choose from {', '.join(choices)}){hint}"
            )

    def _mistyped_option(self) -> str:
        known = {option.lstrip("-"): option for option in self._option_string_actions}
        for argument in self._given:
            if argument == "--":
                break
            option = argument.partition("=")[0]
            if option.startswith("-") and option not in known.values():
                word = option.lstrip("-")
                if word[:1].isalpha() and (meant := _closest(word, known)):
                    return f"unknown option {option}; did you mean {known[meant]}?"
        return ""


def _suggestion(word: str, choices: Iterable[str]) -> str:
    return f"; did you mean {meant}?" if (meant := _closest(word, choices)) else ""


def _closest(word: str, choices: Iterable[str]) -> str:
    """The choice that starts with this word, or else one that is spelled much like it."""
    word, choices = word.lower(), list(choices)
    starting = sorted((choice for choice in choices if choice.startswith(word)), key=len)
    return next(iter(starting or get_close_matches(word, choices, 1)), "")
