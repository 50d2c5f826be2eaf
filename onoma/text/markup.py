"""Sentences with their names marked: what the miner writes and the tagger learns from."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from onoma.errors import InputError
from onoma.files.lines import read_lines
from onoma.files.output import json_line
from onoma.files.rows import SkippedRows
from onoma.files.storage import require_format
from onoma.language.profile import Profile
from onoma.language.tokens import Token, clitic_of, grammar_of, tokenise

FORMAT = 1
OTHER, INSIDE = "O", "I"
"""The labels of a word that is no name, and of one that continues a name.

That of a name's first word is the number of letters to split off.
"""
PERSON, PLACE, UNKNOWN, UNKNOWN_INSIDE = "person", "place", "?", "?I"
"""What entity labels leave open: a person's prefix, and whether other entities are spelled out."""
UNSETTLED = (PLACE, UNKNOWN, UNKNOWN_INSIDE)


class MarkedSpan(msgspec.Struct, frozen=True):
    start: int
    end: int
    prefix: str = ""
    spelling: str = ""
    """In the translation."""


class Marked(msgspec.Struct):
    text: str
    names: list[MarkedSpan]
    format: int = FORMAT
    translation: str = ""


class Sentence(NamedTuple):
    tokens: Sequence[Token]
    labels: Sequence[str]


def markup_line(text: str, names: Iterable[MarkedSpan], translation: str) -> str:
    return json_line(msgspec.to_builtins(Marked(text, list(names), FORMAT, translation)))


def read_markup(path: Path, encoding: str | None = None) -> Iterator[Marked]:
    skipped = SkippedRows(path)
    for line in read_lines(path, encoding):
        if line.text.strip():
            try:
                record = msgspec.json.decode(line.text, type=Marked)
            except msgspec.DecodeError as error:
                skipped.add(line.number, f"not the mark-up that onoma mine writes ({error})")
                continue
            require_format(str(path), record.format, FORMAT)
            yield record
    skipped.summarise()


def labelled(marked: Marked, profile: Profile) -> Sentence:
    tokens, grammar = tokenise(marked.text, profile), grammar_of(profile.code)

    def label(token: Token) -> str:
        for name in marked.names:
            if token.key and name.start < token.end and token.start < name.end:
                if token.start > name.start:
                    return INSIDE
                return str(len(clitic_of(profile.letters(name.prefix), grammar)))
        return OTHER

    return Sentence(tokens, [*map(label, tokens)])


def read_entities(path: Path, profile: Profile, encoding: str | None = None) -> Iterator[Sentence]:
    """A token and its BIO label on each line, and an empty line after each sentence."""
    tokens: list[Token] = []
    labels: list[str] = []
    for line in read_lines(path, encoding):
        fields = line.text.split()
        if line.problem or len(fields) == 1:
            raise InputError(
                f"{path}, line {line.number}: {line.problem or 'expected a token and its label'}"
            )
        if fields:
            for token in tokenise(fields[0], profile):
                tokens.append(token)
                labels.append(_entity_label(fields[-1], labels[-1:]) if token.key else OTHER)
        elif tokens:
            yield Sentence(tokens, labels)
            tokens, labels = [], []
    if tokens:
        yield Sentence(tokens, labels)


def _entity_label(given: str, before: Sequence[str]) -> str:
    position, _, kind = given.partition("-")
    continues = position in ("I", "E") and before not in ([], [OTHER])
    if kind.startswith("PER"):
        return INSIDE if continues else PERSON
    if continues:
        return UNKNOWN_INSIDE
    return PLACE if kind.startswith(("LOC", "GPE")) else UNKNOWN if kind else OTHER
