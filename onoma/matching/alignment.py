"""The best way to pair off the words of two names, and what speaks for and against it."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from onoma.matching.links import SpanLink
from onoma.matching.reading import ComparedName, ComparedPart
from onoma.matching.results import PairedWords
from onoma.matching.words import WordKnowledge

NAME_FEATURES = (
    "name_bias",
    "name_fit",
    "name_sureness",
    "name_rarity",
    "name_initials",
    "name_cut",
    "name_nickname",
    "name_joined",
    "name_optional",
    "name_missing_first",
    "name_missing_middle",
    "name_missing_last",
    "name_extra_on_both",
    "name_lone_word",
    "name_no_word",
    "name_reordered",
    "name_reordered_given",
    "name_notable",
)

# Two words that differ are a slip or a nickname about this often.
_SLIP = 0.002
_CONTRADICTION = math.log(_SLIP)
# A pair of words' log-odds: from which it is certain, and below which it is called different.
_SURE, _DOUBTFUL = 8.0, -2.0
# The log of the bearers of the commonest name, whose agreement shows least.
_COMMONEST = 12.0
# Added to the rarity of the words that agree, so that its log stays finite.
_ANY_AGREEMENT = 0.4
# The most words in a surname that was written first.
_MOST_MOVED = 2
# A word that is first in 1 / 2.5 of its bearers' names counts fully as a given name.
_GIVEN_ENOUGH = 2.5
# An initial in place of the surname costs as much as this many more initials.
_SURNAME_INITIAL = 3
# Among names that fit, a notable or identical one leads by up to this much.
_LEAD_OF_NOTABLE = 2.0
# These grow by their square root: whoever leaves out one middle name leaves out the others too.
_HABITS = ("name_initials", "name_optional", "name_missing_middle", "name_missing_last")

Features = dict[str, float]
Parts = Sequence[ComparedPart]


class Order(NamedTuple):
    """For each name, how many of its first parts are moved to its end."""

    first: int = 0
    second: int = 0


class Placed(NamedTuple):
    """A link, and where its spans stand in an order."""

    link: SpanLink
    starts: tuple[int, int]
    stops: tuple[int, int]


class Alignment(NamedTuple):
    odds: float
    features: Features
    parts: tuple[Parts, Parts]
    chain: tuple[Placed, ...]

    def explained(self) -> tuple[PairedWords, ...]:
        rows, at = list[PairedWords](), (0, 0)
        for link, starts, stops in self.chain:
            rows += _unpaired(*_between(self.parts, at, starts))
            texts = (" ".join(p.text for p in own) for own in _between(self.parts, starts, stops))
            doubt = "doubtful" if link.odds >= _DOUBTFUL else "different"
            relation = link.relation if link.odds >= 0 else doubt
            rows.append(PairedWords(next(texts), next(texts), relation, _probability(link.odds)))
            at = stops
        rows += _unpaired(self.parts[0][at[0] :], self.parts[1][at[1] :])
        for own, other in _describing(self.parts, self.chain):
            rows.remove(PairedWords(own.text, "", "optional"))
            rows.remove(PairedWords("", other.text, "optional"))
            verdict = ("same", 1.0) if _agree(own, other) else ("different", 0.0)
            rows.append(PairedWords(own.text, other.text, *verdict))
        return tuple(rows)


class NameAligner:
    def __init__(self, weights: Mapping[str, float], words: WordKnowledge) -> None:
        self._weights = {name: weights.get(name, 0.0) for name in NAME_FEATURES}
        self._standing, self._words = words.standings.one, words

    def best(
        self, first: ComparedName, second: ComparedName, links: Sequence[SpanLink]
    ) -> Alignment:
        alignments = [self._in_order(first, second, links, Order())]
        is_east_asian = first.is_east_asian or second.is_east_asian
        if not is_east_asian and any(
            a.first.stop <= b.first.start and b.second.stop <= a.second.start
            for a in links
            for b in links
        ):
            orders = [Order(first=n) for n in _surnames_first(first)]
            orders += [Order(second=n) for n in _surnames_first(second)]
            alignments += [self._in_order(first, second, links, order) for order in orders]
        best = max(alignments, key=lambda alignment: alignment.odds)
        features = self._as_east_asian(best) if is_east_asian else best.features
        odds = self._weigh(features) - first.doubt - second.doubt
        # Arabic cannot tell Bob Dylan from Bob Dillon, but is likelier to mean the known one.
        words = [[part.word for part in own] for own in best.parts]
        across = first.parts[0].word.side != second.parts[0].word.side
        if words[0] == words[1] or (across and any(map(self._words.is_notable, words))):
            odds += self._weights["name_notable"] + min(max(odds, 0), _LEAD_OF_NOTABLE)
        return best._replace(odds=odds, features=features)

    def _as_east_asian(self, alignment: Alignment) -> Features:
        """A syllable left over makes another name, and a Western name before it does not."""
        features = alignment.features
        left = [
            part.word
            for side, parts in enumerate(alignment.parts)
            for place, part in enumerate(parts)
            if part.role == "name"
            and not any(own.starts[side] <= place < own.stops[side] for own in alignment.chain)
        ]
        syllable = (self._words.conventions[word.side].syllable for word in left)
        if any(
            w.role or re.fullmatch(own, w.letters) for w, own in zip(left, syllable, strict=True)
        ):
            return features | {"name_fit": features.get("name_fit", 0) + _CONTRADICTION}
        missing = features.get("name_missing_middle", 0) + features.get("name_missing_first", 0)
        return features | {"name_missing_first": 0, "name_missing_middle": missing}

    def _in_order(
        self, first: ComparedName, second: ComparedName, links: Sequence[SpanLink], order: Order
    ) -> Alignment:
        """The best chain of links that do not cross, by dynamic programming."""
        names = (first.parts, second.parts)
        parts = (_moved(first.parts, order.first), _moved(second.parts, order.second))
        placed = sorted(filter(None, (_place(k, names, order) for k in links)), key=lambda p: p[1:])
        chains: list[tuple[float, tuple[Placed, ...]]] = [(0.0, ())]
        for here in placed:
            ways = [
                (score + self._weigh(_gap(parts, chain, here.starts)), chain)
                for score, chain in chains
                if not chain or all(map(int.__le__, chain[-1].stops, here.starts))
            ]
            score, chain = max(ways, key=lambda way: way[0])
            chains.append((score + self._weigh(_link_features(here.link)), (*chain, here)))
        as_written = self._chance_as_written(names, order)
        finished = (self._finished(parts, chain, as_written) for _, chain in chains)
        return max(finished, key=lambda alignment: alignment.odds)

    def _chance_as_written(self, names: tuple[Parts, Parts], order: Order) -> float | None:
        """That a name whose first words were moved did start with a given name. None if none were.

        Haddad Samir is Samir Haddad and Taylor Zachary is Zachary Taylor, but Hassan Ali is seldom
        Ali Hassan.
        """
        if not any(order):
            return None
        words = (part.word for part in names[not order.first] if part.role == "name")
        first, *others = (self._standing(word).given for word in words)
        return min(1, _GIVEN_ENOUGH * min([first, *(1 - given for given in others[-1:])]))

    def _finished(
        self, parts: tuple[Parts, Parts], chain: tuple[Placed, ...], as_written: float | None
    ) -> Alignment:
        """The alignment, with the features that only a whole chain has."""
        moved = as_written is not None
        features: Counter[str] = Counter(name_bias=1)
        for count, placed in enumerate(chain):
            features.update(_gap(parts, chain[:count], placed.starts))
            features.update(_link_features(placed.link))
        features.update(_gap(parts, chain, None))
        for pair in _describing(parts, chain):
            features.update(
                {"name_optional": -2} if _agree(*pair) else {"name_fit": _CONTRADICTION}
            )
        needed = [p.link for p in chain if any(map(_needed, _between(parts, p.starts, p.stops)))]
        words = [link for link in needed if link.relation != "initial"]
        if needed and needed[-1].relation == "initial" and not moved:
            features["name_initials"] += _SURNAME_INITIAL
        extras = [features.pop(f"extra_{side}", 0) for side in (0, 1)]
        whole: Features = {
            "name_rarity": math.log(_ANY_AGREEMENT + sum(map(self._rarity, words))),
            "name_sureness": sum(min(max(k.odds, 0), _SURE) / _SURE - 1 for k in words),
            **{name: math.sqrt(features[name]) for name in _HABITS},
            "name_extra_on_both": all(extras),
            # One word and an initial make a name only if they are its first and its last.
            "name_lone_word": any(extras)
            and len(words if moved or features["name_missing_last"] else needed) < 2,
            "name_no_word": not words,
        }
        if as_written is not None:
            whole |= {"name_reordered": 1, "name_reordered_given": as_written * (len(words) > 1)}
        whole = {**features, **whole}
        return Alignment(self._weigh(whole), whole, parts, chain)

    def _rarity(self, link: SpanLink) -> float:
        """From near 0 for the commonest name to 1, by the commoner of the two spellings."""
        if link.odds < _DOUBTFUL:
            return 0.0
        bearers = max(self._standing(span.word).bearers for span in (link.first, link.second))
        return _probability(link.odds) * max(0.1, 1 - math.log1p(bearers) / _COMMONEST)

    def _weigh(self, features: Mapping[str, float]) -> float:
        return sum(self._weights.get(name, 0.0) * value for name, value in features.items())


def _probability(odds: float) -> float:
    return 1 / (1 + math.exp(-odds))


def _needed(parts: Parts) -> list[ComparedPart]:
    return [part for part in parts if part.role != "optional"]


def _between(
    parts: tuple[Parts, Parts], starts: tuple[int, int], stops: tuple[int, int]
) -> tuple[Parts, Parts]:
    return parts[0][starts[0] : stops[0]], parts[1][starts[1] : stops[1]]


def _moved(parts: Parts, count: int) -> Parts:
    return (*parts[count:], *parts[:count])


def _surnames_first(name: ComparedName) -> Iterator[int]:
    """How many parts may be a surname that was written first, with no comma to say so."""
    words = [n + 1 for n, part in enumerate(name.parts[:-1]) if part.role == "name"]
    # In Saad bin Fahd, the particle settles the order.
    return (stop for stop in words[:_MOST_MOVED] if not name.parts[stop].marks_descent)


def _place(link: SpanLink, names: tuple[Parts, Parts], order: Order) -> Placed | None:
    starts, stops = [], []
    for span, parts, moved in zip((link.first, link.second), names, order, strict=True):
        if span.start < moved < span.stop:
            return None
        starts.append((span.start - moved) % len(parts))
        stops.append(starts[-1] + span.stop - span.start)
    return Placed(link, (starts[0], starts[1]), (stops[0], stops[1]))


def _link_features(link: SpanLink) -> Features:
    first, second = link.first, link.second
    return {
        "name_fit": math.log(_SLIP + (1 - _SLIP) * _probability(link.odds)),
        "name_initials": link.relation == "initial",
        "name_cut": link.relation == "cut short",
        "name_nickname": link.relation == "nickname",
        "name_joined": first.stop - first.start != second.stop - second.start,
        "name_optional": first.altered != second.altered,
    }


def _gap(
    parts: tuple[Parts, Parts], before: Sequence[Placed], stops: tuple[int, int] | None
) -> Features:
    """The features of the unpaired parts between a chain and the next link, or the end.

    A word left over in each name is a contradiction.
    """
    starts = before[-1].stops if before else (0, 0)
    left = _between(parts, starts, stops or (len(parts[0]), len(parts[1])))
    own, other = map(_needed, left)
    features: Features = {
        "name_fit": _CONTRADICTION * min(len(own), len(other)),
        "name_optional": len(left[0]) + len(left[1]) - len(own) - len(other),
    }
    if missing := abs(len(own) - len(other)):
        side, longer = (0, own) if len(own) > len(other) else (1, other)
        features[f"extra_{side}"] = missing
        # Whatever follows a title that both names have is still the start of each.
        is_first = not any(_needed(parts[side][: starts[side]]))
        if is_first and any(part.role != "initial" for part in longer):
            features |= {"name_missing_first": 1, "name_missing_middle": missing - 1}
        else:
            features["name_missing_middle" if stops else "name_missing_last"] = missing
    return features


def _agree(own: ComparedPart, other: ComparedPart) -> bool:
    return not own.meanings.isdisjoint(other.meanings)


def _describing(
    parts: tuple[Parts, Parts], chain: Sequence[Placed]
) -> Iterator[tuple[ComparedPart, ComparedPart]]:
    """Pairs of suffixes, generic words and qualifiers, wherever in the names they stand."""
    own, others = (
        [
            part
            for n, part in enumerate(parts[side])
            if part.kind
            and part.role == "optional"
            and not any(p.starts[side] <= n < p.stops[side] for p in chain)
        ]
        for side in (0, 1)
    )
    for must_agree in (True, False):
        for part in list(own):
            fitting = (
                o for o in others if (_agree(part, o) if must_agree else part.kind == o.kind)
            )
            if other := next(fitting, None):
                own.remove(part)
                others.remove(other)
                yield part, other


def _unpaired(own: Parts, other: Parts) -> Iterator[PairedWords]:
    yield from (PairedWords(p.text, "", "optional") for p in own if p.role == "optional")
    yield from (PairedWords("", p.text, "optional") for p in other if p.role == "optional")
    texts = ([part.text for part in _needed(parts)] for parts in (own, other))
    for first, second in zip_longest(*texts, fillvalue=""):
        if first and second:
            yield PairedWords(first, second, "different", 0.0)
        else:
            yield PairedWords(first, second, "missing")
