"""Choose among the links that a sentence pair could have."""

from collections.abc import Sequence
from typing import NamedTuple

from onoma.language.tokens import Split, Token
from onoma.mining.links import Kind

# In nats, as a link's strength is.
_FAR_APART = 4.0
_NEIGHBOUR = 3.0


class Span(NamedTuple):
    first: int
    last: int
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

    def beside(option: Option, link: Option) -> bool:
        left, right = sorted((option, link), key=lambda item: item.source.first)
        return (
            link.kind == "name"
            and source_places[right.source.first] - source_places[left.source.last] == 1
            and target_places[right.target.first] - target_places[left.target.last] == 1
        )

    def merit(option: Option) -> float:
        neighbours = sum(beside(option, link) for link in taken)
        distance = abs(option.source.first / len(words) - option.target.first / len(others))
        strength = option.strength - _FAR_APART * max(0, distance - 0.3)
        if not neighbours and (option.needs_neighbour or strength < enough):
            return -float("inf")
        return strength + _NEIGHBOUR * neighbours - distance

    taken: list[Option] = []
    while options and merit(best := max(options, key=merit)) > -float("inf"):
        taken.append(best)
        options = [
            o
            for o in options
            if not _overlap(o.source, best.source) and not _overlap(o.target, best.target)
        ]
    return taken


def _places(tokens: Sequence[Token]) -> list[int]:
    """Positions that do not count a hyphen or a full stop between two words."""
    places, place = [], 0
    for token in tokens:
        place += token.text not in ("-", ".")
        places.append(place)
    return places


def _overlap(first: Span, second: Span) -> bool:
    return first.first <= second.last and second.first <= first.last
