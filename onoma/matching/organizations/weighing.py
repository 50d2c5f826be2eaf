"""The log-odds that two organisations' names are one, from the words that were paired and left."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from onoma.matching.organizations.reading import OrganizationName
from onoma.matching.organizations.settings import COSTS, ORGANIZATIONS, WordKind

Names = tuple[OrganizationName, OrganizationName]
Left = dict[WordKind, float]
"""How many words of each kind a name has that the other lacks."""


class UnitLink(NamedTuple):
    odds: float
    places: tuple[range, range]
    relation: str = "same"

    @property
    def chance(self) -> float:
        return 1 / (1 + math.exp(-self.odds))


def weighed(names: Names, links: Sequence[UnitLink]) -> float:
    left = [dict.fromkeys(WordKind, 0.0) for _ in names]
    for side, name in enumerate(names):
        used = {place for link in links for place in link.places[side]}
        for place, unit in enumerate(name.units):
            left[side][unit.kind] += unit.share * (place not in used)
    kinds = [
        {n.units[p].kind for n, own in zip(names, k.places, strict=True) for p in own}
        for k in links
    ]
    telling = [own for own in kinds if own - {WordKind.JOINT, WordKind.LEGAL_FORM, WordKind.EMPTY}]
    doubt = -sum(math.log(link.chance) for link in links)
    odds = ORGANIZATIONS.identical - ORGANIZATIONS.per_doubt * doubt
    odds += min(ORGANIZATIONS.most_shared, ORGANIZATIONS.per_shared_word * (len(telling) - 1))
    has_own = any(unit.kind == WordKind.DISTINCTIVE for name in names for unit in name.units)
    is_shared = any(WordKind.DISTINCTIVE in own for own in kinds) if has_own else bool(telling)
    is_identical = bool(links) and not any(amount for own in left for amount in own.values())
    odds -= ORGANIZATIONS.nothing_distinctive * (not is_shared and not is_identical)
    if names[0].side == names[1].side:
        return odds - _cost(left[0], left[1], has_own, 1)
    shared = sum(WordKind.TRADE in own and WordKind.DISTINCTIVE not in own for own in kinds)
    own, other = _as_translated(left[0], left[1], is_shared)
    return odds - _cost(own, other, has_own, ORGANIZATIONS.translation_slack**shared)


def _as_translated(own: Left, other: Left, is_shared: bool) -> tuple[Left, Left]:
    """What is left once each word that no table has stands for one of the other name's.

    If the names share a distinctive word, a further one may have been translated too.
    """
    for left in (own, other):
        left[WordKind.UNKNOWN] += left[WordKind.COMMON]
        left[WordKind.COMMON] = 0
    kinds = [WordKind.TRADE, WordKind.GENERIC, *[WordKind.DISTINCTIVE] * is_shared]
    for first, second in ((own, other), (other, own)):
        unknown = first[WordKind.UNKNOWN]
        for kind in kinds:
            explained = min(unknown, max(0, second[kind] - first[kind]))
            second[kind] -= explained
            unknown -= explained
    # Whoever shortens a translation leaves out several words at once.
    for kind in (WordKind.TRADE, WordKind.UNKNOWN):
        for first, second in ((own, other), (other, own)):
            if (missing := first[kind] - second[kind]) > 1:
                first[kind] = second[kind] + math.sqrt(missing)
    return own, other


def _cost(own: Left, other: Left, has_distinctive: bool, slack: float) -> float:
    """`slack` is the share of their cost that trades and generic words keep."""
    cost = 0.0
    for kind, (if_missing, if_contradicted) in COSTS.items():
        contradicted, missing = min(own[kind], other[kind]), abs(own[kind] - other[kind])
        if kind in (WordKind.TRADE, WordKind.GENERIC):
            # With nothing else to tell it by, its trades are a body's name.
            if_missing = if_missing if has_distinctive else COSTS[WordKind.DISTINCTIVE][0] * slack
            if_contradicted *= slack
        if kind == WordKind.LEGAL_FORM:
            contradicted, missing = min(contradicted, 1), min(missing, 1)
        cost += if_contradicted * contradicted + if_missing * missing
    return cost
