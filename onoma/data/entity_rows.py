"""What the converters of entity labels share: each sentence becomes a line of JSON."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from onoma.data.converting import Row

Span = tuple[int, int, str]
KINDS = {"PER": "PER", "LOC": "LOC", "ORG": "ORG"}
"""By a corpus's name for each type that is kept, Onoma's."""


def entity_row(
    file: str, text: str, spans: Iterable[Span], kinds: Mapping[str, str] = KINDS
) -> Row:
    entities = sorted((start, end, kinds[kind]) for start, end, kind in spans if kind in kinds)
    line = json.dumps({"text": text, "entities": entities}, ensure_ascii=False)
    # A cell's runs of spaces are made one, which would move the offsets.
    return f"ner/{file}.train.jsonl.gz", re.sub(r"[^\S ]| (?= )", _escaped, line)


def labelled_row(
    file: str, tokens: Iterable[tuple[str, str]], kinds: Mapping[str, str] = KINDS
) -> Row:
    """From tokens, each with any space that follows it, and their labels in BIO or IO."""
    text, spans, before = "", list[Span](), ""
    for token, label in tokens:
        position, _, kind = label.partition("-")
        end = len(text) + len(token.rstrip())
        if kind and kind == before and position not in ("B", "S", "U"):
            spans[-1] = spans[-1][0], end, kind
        elif kind:
            spans.append((len(text), end, kind))
        text, before = text + token, kind
    return entity_row(file, text.rstrip(), spans, kinds)


def blocks(lines: Iterable[str]) -> Iterator[list[str]]:
    """The runs of lines between empty ones."""
    return (list(block) for is_filled, block in groupby(lines, bool) if is_filled)


def column_rows(file: str, lines: Sequence[str], kinds: Mapping[str, str] = KINDS) -> Iterator[Row]:
    """From a token and its label on each line."""
    for block in blocks(line.strip() for line in lines if not line.startswith("-DOCSTART-")):
        fields = (line.split() for line in block)
        yield labelled_row(file, ((f"{own[0]} ", own[-1]) for own in fields if own[1:]), kinds)


def universal_rows(file: str, lines: Sequence[str]) -> Iterator[Row]:
    """From Universal NER's form: a sentence's text, and then its numbered tokens with labels."""
    for block in blocks(lines):
        text = next(line.partition("=")[2].strip() for line in block if line.startswith("# text ="))
        tokens, end = [], 0
        for _, token, label, *_ in (line.split("\t") for line in block if line[0] != "#"):
            end = end + len(token) if text.startswith(token, end) else end
            space = " " * text.startswith(" ", end)
            tokens.append((token + space, label))
            end += len(space)
        yield labelled_row(file, tokens)


def bracketed_rows(file: str, lines: Sequence[str]) -> Iterator[Row]:
    """From CoNLL-U whose words open and close entities, as in `Entity=(PER`. Only outer ones."""
    for block in blocks(lines):
        text, spans, opened, last = "", list[Span](), list[tuple[int, str]](), 0
        for number, form, *_, notes in (line.split("\t") for line in block if line[0] != "#"):
            # A written word such as 3-4 stands before its parts, which have the entities.
            if "-" in number or int(number) > last:
                last, start = int(number.rpartition("-")[2]), len(text)
                text += form + " " * ("SpaceAfter=No" not in notes)
            if "-" in number:
                continue
            start = max(start, text.find(form, start))
            marks = "".join(re.findall("Entity=([^|]*)", notes))
            opened += [(start, kind) for kind in re.findall(r"\((\w+)", marks)]
            for _ in range(min(marks.count(")"), len(opened))):
                first, kind = opened.pop()
                spans += [(first, len(text.rstrip()), kind)] * (not opened)
        yield entity_row(file, text.rstrip(), spans, KINDS | {"GPE": "LOC"})


def _escaped(space: re.Match[str]) -> str:
    return f"\\u{ord(space[0]):04x}"
