"""Names that a user's own recogniser found, in the shapes that such tools give them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Integral
from pathlib import Path
from typing import NamedTuple

import msgspec

from onoma.errors import InputError
from onoma.files.lines import read_lines

# The types of OntoNotes and KLUE that are no names.
_NO_NAMES = frozenset(
    [
        "CARDINAL",
        "DATE",
        "LANGUAGE",
        "MONEY",
        "NORP",
        "ORDINAL",
        "PERCENT",
        "QUANTITY",
        "TIME",
        "DT",
        "QT",
        "TI",
    ]
)
_SPAN_FIELDS = ("ents", "entities", "spans")
_TYPE_FIELDS = ("label", "entity_group", "entity", "type")


class GivenSpan(NamedTuple):
    start: int
    end: int
    type: str = ""


TextToTag = tuple[str, Sequence[GivenSpan] | None]
"""With the names that the user found in it, if the tagger is not to."""


def texts_to_tag(texts: Sequence[str], spans: Iterable[Iterable[object]] | None) -> list[TextToTag]:
    if spans is None:
        return [(text, None) for text in texts]
    if len(lists := list(spans)) != len(texts):
        raise InputError(f"{len(lists)} lists of spans were given for {len(texts)} texts")
    return [(text, checked_spans(text, own)) for text, own in zip(texts, lists, strict=True)]


def checked_spans(text: str, spans: Iterable[object]) -> list[GivenSpan]:
    """In order, with those that overlap joined, and without dates and numbers.

    Each is `(start, end)` with or without a type, a mapping with those keys, or a span of spaCy.
    """
    if isinstance(spans, str | Mapping) or not isinstance(spans, Iterable):
        raise InputError(f"expected a list of spans, not {spans!r}")
    kept: list[GivenSpan] = []
    for span in sorted(map(_span_of, spans)):
        if not 0 <= span.start < span.end <= len(text):
            raise InputError(
                f"the span {span.start} to {span.end} does not lie in a text of {len(text)} "
                "characters: offsets count characters, not tokens or bytes"
            )
        if span.type in _NO_NAMES:
            continue
        if kept and span.start < kept[-1].end:
            kept[-1] = kept[-1]._replace(end=max(span.end, kept[-1].end))
        else:
            kept.append(span)
    return kept


def read_spans(path: Path, encoding: str | None) -> Iterator[tuple[int, str | None, list[object]]]:
    """Each line's number, its text if it has one, and its spans, from JSON Lines.

    A line is a list of spans, or an object that has one as `ents`, `entities` or `spans`.
    """
    for line in read_lines(path, encoding):
        with naming_line(path, line.number):
            if line.problem:
                raise InputError(line.problem)
            spans, text = msgspec.json.decode(line.text) if line.text.strip() else [], None
            if isinstance(record := spans, dict):
                lists = (record.get(field) for field in _SPAN_FIELDS)
                text, spans = record.get("text"), next((o for o in lists if type(o) is list), None)
            if not isinstance(spans, list) or not isinstance(text, str | None):
                raise InputError(f"expected a list of spans, or one as {' or '.join(_SPAN_FIELDS)}")
        yield line.number, text, spans


@contextmanager
def naming_line(path: Path, number: int) -> Iterator[None]:
    try:
        yield
    except (InputError, msgspec.DecodeError) as error:
        raise InputError(f"{path}, line {number}: {error}") from error


def _span_of(given: object) -> GivenSpan:
    fields: Sequence[object] = ()
    if isinstance(given, Mapping):
        kind = next((given[field] for field in _TYPE_FIELDS if field in given), "")
        fields = given.get("start"), given.get("end"), kind
    elif hasattr(given, "start_char"):
        fields = [getattr(given, name, "") for name in ("start_char", "end_char", "label_")]
    elif isinstance(given, Sequence):
        fields = given
    start, end, kind, *_ = (*fields, "", "", "")
    if not isinstance(start, Integral) or not isinstance(end, Integral):
        raise InputError(f"a span needs a start and an end as whole numbers, unlike {given!r}")
    return GivenSpan(int(start), int(end), str(kind).upper().rpartition("-")[2])
