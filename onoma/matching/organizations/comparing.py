"""Pair off the words of two organisations' names, and weigh what is left over."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from onoma.matching.organizations.latin import LatinReader
from onoma.matching.organizations.reading import OrganizationName, UnitSpan
from onoma.matching.organizations.settings import COSTS, ORGANIZATIONS, WordKind
from onoma.matching.organizations.weighing import Names, UnitLink, weighed
from onoma.matching.results import PairedWords
from onoma.matching.slips import NO_SLIP, is_contraction, slip_odds
from onoma.matching.word_pairs import IDENTICAL, WordPair, WordPairs
from onoma.matching.words import ComparedWord, WordKnowledge


class ComparedOrganizations(NamedTuple):
    odds: float
    names: Names
    links: tuple[UnitLink, ...]

    def explained(self) -> tuple[PairedWords, ...]:
        first, second = self.names
        rows = [
            PairedWords(
                _text(first, link.places[0]),
                _text(second, link.places[1]),
                link.relation,
                link.chance,
            )
            for link in sorted(self.links, key=lambda link: link.places[0].start)
        ]
        own, others = (_words_left(self.names, self.links, side) for side in (0, 1))
        for kind, text in own:
            rival = next((other for other in others if other[0] == kind), None)
            if rival and COSTS[kind][1] > ORGANIZATIONS.identical / 2:
                others.remove(rival)
                rows.append(PairedWords(text, rival[1], "different", 0.0))
            else:
                rows.append(PairedWords(text, "", _lone(kind)))
        return (*rows, *(PairedWords("", text, _lone(kind)) for kind, text in others))


class OrganizationComparer:
    def __init__(self, words: WordKnowledge, pairs: WordPairs, latin: LatinReader) -> None:
        self._words, self._pairs, self._latin = words, pairs, latin

    def compared(self, pairs: Sequence[Names]) -> list[ComparedOrganizations]:
        """What is the same by a table or a rule is paired first, and only the rest by its sound."""
        exact = [_chosen(names, list(self._exact_links(names))) for names in pairs]
        asked = [list(self._questions(*own)) for own in zip(pairs, exact, strict=True)]
        odds = self._pairs.log_odds(words for own in asked for words, _ in own)
        found = []
        for names, links, questions in zip(pairs, exact, asked, strict=True):
            heard = [UnitLink(odds[words], places) for words, places in questions]
            links = _chosen(
                names, [*links, *(k for k in heard if k.odds > ORGANIZATIONS.least_odds)]
            )
            found.append(ComparedOrganizations(weighed(names, links), names, tuple(links)))
        return found

    def _exact_links(self, names: Names) -> Iterator[UnitLink]:
        first, second = names
        plain = [self._words.romanizations[name.side].plain for name in names]
        by_key, by_meaning = defaultdict(list), defaultdict(list)
        for other in second.spans:
            for key in {*other.keys, *map(plain[0], other.keys)}:
                by_key[key].append(other)
            for meaning in other.meanings:
                by_meaning[meaning].append(other)
        as_meant = "same" if first.side == second.side else "translated"
        for own in first.spans:
            for key in sorted({*own.keys, *map(plain[1], own.keys)} & by_key.keys()):
                yield from (UnitLink(IDENTICAL, _places(own, other)) for other in by_key[key])
            for meaning in sorted(own.meanings & by_meaning.keys()):
                others = by_meaning[meaning]
                yield from (UnitLink(IDENTICAL - 1, _places(own, o), as_meant) for o in others)
            for other in second.spans if first.side == second.side else ():
                if (odds := self._as_mistyped(own, other, first.side)) > ORGANIZATIONS.least_slip:
                    yield UnitLink(odds, _places(own, other), "doubtful")
        for find in (self._by_characters, _acronyms):
            yield from find(first, second)
            yield from (k._replace(places=(k.places[1], k.places[0])) for k in find(second, first))

    def _by_characters(self, name: OrganizationName, latin: OrganizationName) -> Iterator[UnitLink]:
        """Wherever the parser cut the name, any run of its characters may be a Latin word."""
        rules, text = self._words.romanizations[name.side], [u.character or " " for u in name.units]
        for span in latin.spans if name.side != latin.side and name.units else ():
            for key in map(rules.plain, span.keys) if span.word else ():
                for start in range(len(text)):
                    run = "".join(text[start : start + 2 * ORGANIZATIONS.longest_run])
                    for size, odds in rules.starts(run.partition(" ")[0], key):
                        places = range(start, start + size), range(span.start, span.stop)
                        yield UnitLink(odds, places)

    def _as_mistyped(self, own: UnitSpan, other: UnitSpan, side: int) -> float:
        """Or as cut short, or romanized in another way. Two dictionary words differ."""
        sizes = own.stop - own.start, other.stop - other.start
        if not (own.keys and other.keys) or sum(sizes) > 3:
            return NO_SLIP
        keys = [self._words.key(s.word) if s.word else min(s.keys) for s in (own, other)]
        short, full = sorted(keys, key=len)
        odds = slip_odds(short, full)
        is_cut = sum(sizes) == 2 and is_contraction(short, full)
        if (odds == NO_SLIP and not is_cut) or not (short + full).isalpha():
            return NO_SLIP
        is_short_known, is_full_known = map(self._latin.is_ordinary, (short, full))
        if is_short_known and is_full_known:
            return NO_SLIP
        outline_of = self._words.conventions[side].outline_of
        is_variant = sum(sizes) == 2 and len(short) > 3 and outline_of(short) == outline_of(full)
        if is_variant or (is_cut and is_full_known):
            return ORGANIZATIONS.by_letters
        is_risky = sum(sizes) > 2 or len(full) < ORGANIZATIONS.long_word
        return odds - ORGANIZATIONS.if_short * is_risky

    def _questions(
        self, names: Names, links: Sequence[UnitLink]
    ) -> Iterator[tuple[WordPair, tuple[range, range]]]:
        """The words of two scripts that are still free, and may sound alike."""
        own, others = (
            [span for span in name.spans if span.word and _is_free(span, links, side)]
            for side, name in enumerate(names)
        )
        for first, second in ((a, b) for a in own for b in others):
            if not first.word or not second.word or first.word.side == second.word.side:
                continue
            words = (first.word, second.word)
            if any(
                re.fullmatch(self._words.conventions[a.side].exact, self._words.key(b))
                for a, b in (words, words[::-1])
            ):
                continue
            is_joined = " " in first.word.letters + second.word.letters
            for pair in ((a, b) for a in self._forms(first) for b in self._forms(second)):
                if self._pairs.may_fit(*pair, closely=is_joined):
                    yield pair, _places(first, second)

    def _forms(self, span: UnitSpan) -> list[ComparedWord]:
        return [span.word, *self._words.variants(span.word)] if span.word else []


def _acronyms(name: OrganizationName, full: OrganizationName) -> Iterator[UnitLink]:
    places = [
        n for n, u in enumerate(full.units) if u.kind not in (WordKind.JOINT, WordKind.LEGAL_FORM)
    ]
    initials = "".join([full.units[place].text[0].upper() for place in places])
    for place, unit in enumerate(name.units):
        letters = unit.text.replace(".", "")
        if len(letters) > 2 and letters.isupper() and (at := initials.find(letters)) >= 0:
            run = range(places[at], places[at + len(letters) - 1] + 1)
            yield UnitLink(ORGANIZATIONS.by_letters, (range(place, place + 1), run), "initial")


def _places(own: UnitSpan, other: UnitSpan) -> tuple[range, range]:
    return range(own.start, own.stop), range(other.start, other.stop)


def _is_free(span: UnitSpan, links: Sequence[UnitLink], side: int) -> bool:
    return all(
        span.stop <= k.places[side].start or k.places[side].stop <= span.start for k in links
    )


def _chosen(names: Names, links: list[UnitLink]) -> list[UnitLink]:
    """Those that cover the most and are surest, with no unit used twice."""

    def merit(link: UnitLink) -> float:
        sizes = [
            sum(n.units[p].share for p in own) for n, own in zip(names, link.places, strict=True)
        ]
        # A word that is one with several comes first. Runs that fit word by word are not joined.
        return link.chance * (min(*sizes, 1) + 0.1 * abs(sizes[0] - sizes[1])) - 0.001 * sum(sizes)

    chosen, used = [], (set[int](), set[int]())
    for link in sorted(links, key=merit, reverse=True):
        if all(map(set.isdisjoint, used, link.places)):
            chosen.append(link)
            for own, places in zip(used, link.places, strict=True):
                own.update(places)
    return chosen


def _text(name: OrganizationName, places: Sequence[int]) -> str:
    units = [name.units[place] for place in places]
    return ("" if all(unit.character for unit in units) else " ").join([u.text for u in units])


def _words_left(names: Names, links: Sequence[UnitLink], side: int) -> list[tuple[WordKind, str]]:
    """The characters of a word stay together."""
    name, runs = names[side], list[list[int]]()
    used = {place for link in links for place in link.places[side]}
    for place, unit in enumerate(name.units):
        if place not in used:
            goes_on = runs and runs[-1][-1] == place - 1 and name.units[place - 1].kind == unit.kind
            if goes_on and unit.share < 1:
                runs[-1].append(place)
            else:
                runs.append([place])
    return [(name.units[run[0]].kind, _text(name, run)) for run in runs]


def _lone(kind: WordKind) -> str:
    return "optional" if COSTS[kind][0] < 0.5 else "missing"
