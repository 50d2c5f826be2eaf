"""Read and write n-best lists: the format of Moses and Marian, and JSON Lines."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec

from onoma.errors import InputError
from onoma.files.lines import read_lines
from onoma.files.output import json_line
from onoma.mt.moses import unescape
from onoma.mt.reranking import Hypothesis

_SEPARATOR = "|||"
_MOSES_FORM = "expected: id ||| text ||| features ||| total"
_JSON_FORM = 'expected: {"id": 0, "text": "...", "score": -1.5}'


@dataclass(frozen=True)
class NbestEntry:
    sentence: int
    text: str
    score: float
    fields: list[str] | dict[str, Any]
    """The line as it came, to be written again."""

    def line(self, hypothesis: Hypothesis) -> str:
        added = {name: value for name, value in hypothesis.features.items() if name != "system"}
        if isinstance(self.fields, dict):
            return json_line(
                self.fields | {"score": hypothesis.score, "onoma": hypothesis.features}
            )
        total = _place_of_total(self.fields)
        *before, features = self.fields[:total]
        rest = self.fields[total + 1 :]
        labelled = (
            f"Onoma{name.title().replace('_', '')}0= {value:g}" for name, value in added.items()
        )
        features = f" {' '.join([*features.split(), *labelled])} "
        return _SEPARATOR.join(
            [*before, features, f" {hypothesis.score:.6g}{' ' * bool(rest)}", *rest]
        )


def read_nbest(path: Path, sources: Sequence[str], encoding: str | None) -> list[list[NbestEntry]]:
    """The entries of each source sentence. Ids count from 0."""
    sentences = len(sources)
    lists: list[list[NbestEntry]] = [[] for _ in range(sentences)]
    for line in read_lines(path, encoding):
        if not line.text.strip():
            continue
        try:
            if line.problem:
                raise InputError(line.problem)
            entry = (
                _from_json(line.text)
                if line.text.lstrip().startswith("{")
                else _from_moses(line.text)
            )
            if not 0 <= entry.sentence < sentences:
                raise InputError(
                    f"the id is {entry.sentence}, but the source's are 0 to {sentences - 1}"
                )
            if not math.isfinite(entry.score):
                raise InputError("the score is not a finite number")
        except InputError as error:
            raise InputError(f"{path}, line {line.number}: {error}") from error
        lists[entry.sentence].append(entry)
    covered = max((number + 1 for number, entries in enumerate(lists) if entries), default=0)
    if not covered or any(source.strip() for source in sources[covered:]):
        raise InputError(f"{path} covers {covered} sentences, but the source has {sentences} lines")
    return lists


def nbest_lines(
    lists: Sequence[Sequence[NbestEntry]], reranked: Sequence[Sequence[Hypothesis]]
) -> Iterator[str]:
    for entries, hypotheses in zip(lists, reranked, strict=True):
        yield from (entries[hypothesis.index].line(hypothesis) for hypothesis in hypotheses)


def _from_moses(line: str) -> NbestEntry:
    fields = line.split(_SEPARATOR)
    try:
        total = float(fields[_place_of_total(fields)])
        return NbestEntry(int(fields[0]), unescape(fields[1].strip()), total, fields)
    except ValueError as error:
        raise InputError(_MOSES_FORM) from error


def _place_of_total(fields: Sequence[str]) -> int:
    """Moses puts its alignments after the total. Marian puts them, and word scores, before."""
    for place in range(3, len(fields)):
        with suppress(ValueError):
            float(fields[place])
            return place
    raise ValueError("no field is a number")


def _from_json(line: str) -> NbestEntry:
    try:
        fields = msgspec.json.decode(line, type=dict)
        return NbestEntry(
            *msgspec.convert(
                [fields["id"], fields["text"], fields["score"]], tuple[int, str, float]
            ),
            fields,
        )
    except (KeyError, msgspec.DecodeError) as error:
        raise InputError(_JSON_FORM) from error
