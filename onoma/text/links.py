"""A link between words of a sentence and of its translation, and the choice among rival links."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import product
from typing import Literal, NamedTuple

from onoma.language.analyser import Split
from onoma.language.parts import DOTS
from onoma.language.tokens import Token
from onoma.text.settings import LINKS

Kind = Literal["name", "adjective", "country"]
_JOINTS = ("", "-", "=", "＝", *DOTS)


class Link(NamedTuple):
    start: int
    end: int
    """Offsets into the source, after the prefix."""
    prefix: str
    source: str
    target_start: int
    target_end: int
    """Likewise into the translation."""
    kind: Kind
    """Only a `name` is a transliteration; the others are the translator's to render."""
    strength: float


def whole_names(links: Sequence[Link], source: str, target: str) -> list[list[Link]]:
    """The links of kind `name`, grouped where they stand side by side in both sentences."""
    names: list[list[Link]] = []
    for link in (link for link in links if link.kind == "name"):
        last = names[-1][-1] if names else None
        if last and last.target_end <= link.target_start:
            gaps = (source[last.end : link.start], target[last.target_end : link.target_start])
            if all(gap.strip() in _JOINTS for gap in gaps):
                names[-1].append(link)
                continue
        names.append([link])
    return names


class TokenSpan(NamedTuple):
    first: int
    last: int
    size: int
    """In words, which a hyphen between them is not. A run of characters is one."""
    key: str
    skeletons: frozenset[str]
    split: Split
    """Of its first word."""


class PossibleLink(NamedTuple):
    strength: float
    source: TokenSpan
    target: TokenSpan
    kind: Kind
    needs_neighbour: bool


def best_runs(options: Sequence[PossibleLink]) -> list[PossibleLink]:
    """Of the overlapping runs of characters that one word may be linked to, only the strongest."""
    kept: list[PossibleLink] = []
    covered: set[tuple[int, int]] = set()
    for option in sorted(options, key=lambda option: -option.strength):
        own, other = (range(span.first, span.last + 1) for span in (option.source, option.target))
        is_of_words = option.source.size > 1 or option.target.size > 1
        if is_of_words or covered.isdisjoint(product(own, other)):
            kept.append(option)
            covered.update(() if is_of_words else product(own, other))
    return kept


def choose(
    options: Sequence[PossibleLink], words: Sequence[Token], others: Sequence[Token], enough: float
) -> list[PossibleLink]:
    """Take the strongest link until none is left. Each makes the links beside it stronger."""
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
        strength = option.strength - LINKS.far_apart * max(0, distance - LINKS.near)
        if neighbours[number] or not (option.needs_neighbour or strength < enough):
            heappush(queue, (distance - strength - LINKS.neighbour * neighbours[number], number))

    for number in range(len(options)):
        offer(number)
    taken: list[PossibleLink] = []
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
    """Positions that do not count a hyphen or a dot between two words."""
    places, place = [], 0
    for token in tokens:
        place += token.text not in (".", *_JOINTS)
        places.append(place)
    return places
