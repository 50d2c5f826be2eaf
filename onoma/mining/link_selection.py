"""Choose among the links that a sentence pair could have."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from onoma.language.tokens import Split, Token
from onoma.mining.links import Kind

# In nats, as a link's strength is.
_FAR_APART = 4.0
_NEIGHBOUR = 3.0


class Span(NamedTuple):
    first: int
    last: int
    size: int
    """In words, which a hyphen between them is not."""
    key: str
    skeletons: frozenset[str]
    split: Split = Split("", "")


class Option(NamedTuple):
    strength: float
    source: Span
    target: Span
    kind: Kind
    needs_neighbour: bool


def choose(
    options: Sequence[Option], words: Sequence[Token], others: Sequence[Token], enough: float
) -> list[Option]:
    """Take the best link until none is left. Neighbours of those taken gain: that sorts repeats."""
    source_places, target_places = _places(words), _places(others)
    starts = [(source_places[o.source.first], target_places[o.target.first]) for o in options]
    ends = [(source_places[o.source.last], target_places[o.target.last]) for o in options]
    # By where a neighbour would end or start, so that taking a link touches only its neighbours.
    after, before = defaultdict(list), defaultdict(list)
    for number, (start, end) in enumerate(zip(starts, ends, strict=True)):
        after[start[0] - 1, start[1] - 1].append(number)
        before[end[0] + 1, end[1] + 1].append(number)
    neighbours = [0] * len(options)
    queue: list[tuple[float, int]] = []

    def offer(number: int) -> None:
        option = options[number]
        distance = abs(option.source.first / len(words) - option.target.first / len(others))
        strength = option.strength - _FAR_APART * max(0, distance - 0.3)
        if neighbours[number] or not (option.needs_neighbour or strength < enough):
            heappush(queue, (distance - strength - _NEIGHBOUR * neighbours[number], number))

    for number in range(len(options)):
        offer(number)
    taken: list[Option] = []
    used_words, used_others = set[int](), set[int]()
    while queue:
        best = options[number := heappop(queue)[1]]
        own, other = (range(span.first, span.last + 1) for span in (best.source, best.target))
        if used_words.isdisjoint(own) and used_others.isdisjoint(other):
            taken.append(best)
            used_words.update(own)
            used_others.update(other)
            for beside in after[ends[number]] + before[starts[number]]:
                if best.kind == "name":
                    neighbours[beside] += 1
                    offer(beside)
    return taken


def _places(tokens: Sequence[Token]) -> list[int]:
    """Positions that do not count a hyphen or a full stop between two words."""
    places, place = [], 0
    for token in tokens:
        place += token.text not in ("-", ".")
        places.append(place)
    return places
