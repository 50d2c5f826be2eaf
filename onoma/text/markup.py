"""Sentences with their names marked: what the miner writes and the tagger learns from."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from onoma.errors import InputError
from onoma.files.lines import read_lines
from onoma.files.output import json_line
from onoma.files.rows import SkippedRows
from onoma.files.storage import require_format
from onoma.language.analyser import analyser_of
from onoma.language.profile import Profile
from onoma.language.tokens import Token, covered
from onoma.text.given_spans import checked_spans, naming_line, read_spans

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
    analyser = analyser_of(profile)
    tokens = analyser.tokens(marked.text)

    def label(token: Token) -> str:
        for name in marked.names:
            if token.key and name.start < token.end and token.start < name.end:
                if token.start > name.start:
                    return INSIDE
                return str(len(analyser.clitic_of(profile.letters(name.prefix))))
        return OTHER

    return Sentence(tokens, [*map(label, tokens)])


def read_entities(path: Path, profile: Profile, encoding: str | None = None) -> Iterator[Sentence]:
    """From JSON Lines of texts and their typed spans, or else from tokens and their labels."""
    read = _read_spans if ".jsonl" in path.suffixes else _read_tokens
    return read(path, profile, encoding)


def _read_spans(path: Path, profile: Profile, encoding: str | None) -> Iterator[Sentence]:
    analyser = analyser_of(profile)
    for number, text, spans in read_spans(path, encoding):
        tokens = analyser.tokens(text or "")
        labels = [OTHER] * len(tokens)
        with naming_line(path, number):
            checked = checked_spans(text or "", spans)
        for start, end, kind in checked:
            places = [place for place in covered(tokens, start, end) if tokens[place].key]
            for place in places:
                position = "B" if place == places[0] else "I"
                labels[place] = _entity_label(f"{position}-{kind or 'PER'}", [INSIDE])
            if places and labels[places[0]] == PERSON:
                prefix = profile.letters((text or "")[tokens[places[0]].start : start])
                labels[places[0]] = str(len(analyser.clitic_of(prefix)))
        if tokens:
            yield Sentence(tokens, labels)


def _read_tokens(path: Path, profile: Profile, encoding: str | None) -> Iterator[Sentence]:
    """A token and its BIO label on each line, and an empty line after each sentence."""
    analyser, offset = analyser_of(profile), 0
    space = analyser.grammar.starts_words or not analyser.grammar.by_character
    tokens: list[Token] = []
    labels: list[str] = []
    for line in read_lines(path, encoding):
        fields = line.text.split()
        if line.problem or len(fields) == 1:
            raise InputError(
                f"{path}, line {line.number}: {line.problem or 'expected a token and its label'}"
            )
        if fields:
            for place, token in enumerate(analyser.tokens(fields[0])):
                given = re.sub("^[BS]", "I", fields[-1]) if place else fields[-1]
                tokens.append(token._replace(start=token.start + offset, end=token.end + offset))
                labels.append(_entity_label(given, labels[-1:]) if token.key else OTHER)
            offset += len(fields[0]) + space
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
