"""The monotone n-best decoder (Zens and Ney 2004) that the engines share."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from anyascii import anyascii

from onoma.classical.engine import SubstringEntry, Table
from onoma.classical.language_models import Language
from onoma.language.profile import Profile

_LONGEST_SOURCE = 6
_UNKNOWN_LETTER = -12.0


class Arc(NamedTuple):
    end: int
    key: str
    """What the language model reads."""
    score: float
    entry: SubstringEntry


class PartialSpelling(NamedTuple):
    score: float
    text: str
    state: str
    language: float
    """The language model's part of the score, before its weight."""
    entries: tuple[SubstringEntry, ...]


Lattice = Sequence[Sequence[Arc]]
"""The arcs that leave each node. They all run forwards, and the last node is not listed."""


def decode(
    lattice: Lattice,
    language: Language,
    *,
    beam: int,
    nbest: int,
    margin: float = 10.0,
    weight: float = 1.0,
    recombine: bool = False,
) -> list[PartialSpelling]:
    """The best paths with distinct texts. With `recombine` this is Viterbi: one path a state."""
    stacks: list[dict[str, PartialSpelling]] = [{} for _ in range(len(lattice) + 1)]
    stacks[0][""] = PartialSpelling(0.0, "", language.start, 0.0, ())
    floors = [-math.inf] * len(stacks)
    extend = language.extend
    for node, arcs in enumerate(lattice):
        for score, text, state, so_far, entries in _best(stacks[node], beam, floors[node]):
            for end, key, arc_score, entry in arcs:
                if score + arc_score < floors[end]:
                    continue
                step, new_state = extend(state, key)
                total = score + arc_score + weight * step
                if total > floors[end] and step > -math.inf:
                    new_text = text + entry.target
                    rival = stacks[end].get(place := new_state if recombine else new_text)
                    if rival is None or rival.score < total:
                        grown = (*entries, entry)
                        stacks[end][place] = PartialSpelling(
                            total, new_text, new_state, so_far + step, grown
                        )
                        floors[end] = max(floors[end], total - margin)
    finished = [
        path._replace(score=path.score + weight * step, language=path.language + step)
        for path in stacks[-1].values()
        if (step := language.finish(path.state)) > -math.inf
    ]
    return heapq.nlargest(nbest, finished, key=itemgetter(0))


def lattice_of(
    source: str, table: Table, target: Profile, score: Callable[[SubstringEntry], float]
) -> list[list[Arc]]:
    return [
        [
            Arc(end, target.folded(entry.target), score(entry), entry)
            for end, entry in _entries_from(source, start, table, target)
        ]
        for start in range(len(source))
    ]


def for_unknown(letter: str, target: Profile) -> SubstringEntry:
    """A letter that training never showed is romanised if that suits the target, else silent."""
    text = "".join(filter(target.owns, anyascii(letter).lower()))
    return SubstringEntry(text, _UNKNOWN_LETTER, _UNKNOWN_LETTER)


def _entries_from(
    source: str, start: int, table: Table, target: Profile
) -> Iterator[tuple[int, SubstringEntry]]:
    if source[start] not in table:
        yield start + 1, for_unknown(source[start], target)
    for end in range(start + 1, min(len(source), start + _LONGEST_SOURCE) + 1):
        for entry in table.get(source[start:end], ()):
            yield end, entry


def _best(stack: dict[str, PartialSpelling], beam: int, floor: float) -> list[PartialSpelling]:
    return heapq.nlargest(beam, (p for p in stack.values() if p.score >= floor), key=itemgetter(0))
