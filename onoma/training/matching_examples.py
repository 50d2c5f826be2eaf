"""Pairs of words and of names to fit matching on: true ones, and hard negatives."""

import random
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extract

from onoma.language.profile import TextPair
from onoma.matching.letter_fit import rule_costs
from onoma.matching.matcher import Matcher
from onoma.matching.word_pairs import WordPair
from onoma.matching.words import SOURCE, TARGET, ComparedWord, WordKnowledge

LinedUp = tuple[WordPair, ...]
"""A name, as its source words with their target words."""
Sides = tuple[list[str], list[str]]

# A rule cost above this share of the limit marks a nickname, a translation or another order.
_LINED_UP = 0.8
_KNOWN_FROM = 3
_NEIGHBOURS = 12
# How often a name is shortened. Among a list's look-alikes that is much commoner.
_VARIED_IF_SAME, _VARIED_IF_DIFFERENT = 0.1, 0.2
_REORDERED = 0.25


class Labelled(NamedTuple):
    first: str
    second: str
    same: bool


def line_up(matcher: Matcher, pairs: Iterable[TextPair]) -> list[LinedUp]:
    """The names whose words answer one to one."""
    names = []
    for texts in pairs:
        # Rules decide an East Asian name, and no weight of a word bears on it.
        ways = [matcher.reader.ways(text, side)[0] for side, text in enumerate(texts)]
        if any(way.is_east_asian for way in ways):
            continue
        sources, targets = (
            [part.word for part in way.parts if part.role == "name"] for way in ways
        )
        sides = [{word.side for word in own} for own in (sources, targets)]
        if len(sources) == len(targets) and sides == [{SOURCE}, {TARGET}]:
            names.append(tuple(zip(sources, targets, strict=True)))
    resources = matcher.words.resources
    costs = iter(rule_costs(resources, [(s.letters, t.letters) for n in names for s, t in n]))
    worst = [max([next(costs) for _ in name]) for name in names]
    # Poor rules make most pairs costly, so at most a twentieth of the names are dropped.
    most = max(_LINED_UP * resources.rules.limit, float(np.quantile(worst or [0], 0.95)))
    return [name for name, cost in zip(names, worst, strict=True) if cost <= most]


class LookAlikes:
    def __init__(self, words: WordKnowledge, pairs: Sequence[WordPair], rng: random.Random) -> None:
        self._words, self._rng = words, rng
        self._true = {(words.key(s), words.key(t)) for s, t in pairs}
        self._known: dict[str, tuple[ComparedWord, float]] = {
            words.key(s): (t, 1.0) for s, t in pairs
        }
        for key in words.known.sources():
            partners = words.known.of_source(key).counts
            if (total := sum(partners.values())) >= _KNOWN_FROM:
                self._known[key] = (
                    ComparedWord(max(partners, key=partners.__getitem__), TARGET),
                    total,
                )
        self._keys = list(self._known), [words.key(own) for own, _ in self._known.values()]

    def neighbour(self, pair: WordPair) -> WordPair | None:
        """Another name that is a letter or two away in either script, as Hussein is from Hassan."""
        side = self._rng.choice((SOURCE, TARGET))
        key, keys = self._words.key(pair[side]), self._keys[side]
        near = extract(key, keys, scorer=Levenshtein.distance, limit=_NEIGHBOURS, score_cutoff=2)
        others = {
            other: self._known[text][1] ** 0.5 / edits**2
            for text, edits in ((self._keys[SOURCE][row], edits) for _, edits, row in near)
            if edits
            and self._differ(pair, other := (ComparedWord(text, SOURCE), self._known[text][0]))
        }
        return self._rng.choices(list(others), list(others.values()))[0] if others else None

    def listed(self, pair: WordPair) -> ComparedWord | None:
        """A name in the lexicon with the source's skeleton."""
        lexicon = self._words.resources.lexicon
        entries = lexicon.look_up(self._words.skeletons(pair[SOURCE])[:1])
        entries = entries[lexicon.log_counts(entries)[:, :3].any(axis=1)]
        if not len(entries):
            return None
        other = ComparedWord(lexicon.keys[int(entries[self._rng.randrange(len(entries))])], TARGET)
        return None if self._spells(pair[SOURCE], other) else other

    def variant(self, pair: WordPair, side: int) -> ComparedWord | None:
        """Another attested spelling of the pair's word on one side."""
        words, own = self._words, self._words.key(pair[side])
        others = {
            ComparedWord(key, side): count
            for key, count in words.partners(pair[1 - side]).items()
            if key != own and count >= sum(words.partners(ComparedWord(key, side)).values()) / 2
        }
        return self._rng.choices(list(others), list(others.values()))[0] if others else None

    def _differ(self, pair: WordPair, other: WordPair) -> bool:
        return not self._spells(pair[0], other[1]) and not self._spells(other[0], pair[1])

    def _spells(self, source: ComparedWord, target: ComparedWord) -> bool:
        """Whether the data has this pair, and as more than a stray slip."""
        words = self._words
        totals = (sum(words.partners(word).values()) for word in (source, target))
        count = words.partners(source).get(words.key(target), 0)
        return (words.key(source), words.key(target)) in self._true or count > min(totals) / 10


class NamePairs:
    """Makes up the ways in which records of one name differ, and in which two names agree."""

    def __init__(self, names: Sequence[LinedUp], alikes: LookAlikes, rng: random.Random) -> None:
        self._names, self._alikes, self._rng = names, alikes, rng
        self._ending: dict[WordPair, list[LinedUp]] = {}
        for name in names:
            self._ending.setdefault(name[-1], []).append(name)

    def around(self, name: LinedUp) -> Iterator[Labelled]:
        """The name against itself, and against another."""
        rng = self._rng
        if len(name) == 1 and rng.random() < 0.6:
            name = (self._given(), *name)
        while 1 < len(name) < 4 and rng.random() < 0.4:
            name = (name[0], self._given(), *name[1:])
        sources, targets = ([pair[side].letters for pair in name] for side in (SOURCE, TARGET))
        yield _labelled(self._varied(sources, targets, _VARIED_IF_SAME), True)
        if others := self._another(name, list(sources), list(targets)):
            varied = self._varied(*others, _VARIED_IF_DIFFERENT)
            # If shortening removed the word that tells them apart, the label would be wrong.
            telling = {*others[0], *others[1]} - {*sources, *targets}
            for source, target in zip(sources, targets, strict=True):
                if source not in others[0] or target not in others[1]:
                    telling |= {source, target}
            lost = {*others[0], *others[1]} - {*varied[0], *varied[1]}
            yield _labelled(others if lost & telling else varied, False)

    def _given(self) -> WordPair:
        return self._rng.choice(self._names)[0]

    def _another(self, name: LinedUp, sources: list[str], targets: list[str]) -> Sides | None:
        rng, at = self._rng, self._rng.randrange(len(name))
        kind = rng.choices(
            ("look-alike", "one word", "family", "father", "reversed", "uncle"),
            (10, 2, 3, 1, 1, 1) if len(name) > 1 else (1, 0, 0, 0, 0, 0),
        )[0]
        stranger = self._given()
        if kind == "look-alike":
            if not (other := self._alikes.neighbour(name[at])):
                return None
            side = rng.choice((SOURCE, TARGET))
            (sources, targets)[side][at] = other[side].letters
        elif stranger in name:
            return None
        elif kind == "one word":
            targets[at] = stranger[TARGET].letters
        elif kind == "family":
            # Common surnames are shared more often, which is what makes a rare one tell more.
            relative = rng.choice(self._ending[name[-1]])
            if relative[0] in name:
                return None
            targets = [word.letters for _, word in relative[rng.choice((0, 0, -1)) :]]
        elif kind == "father":
            sources.insert(0, stranger[SOURCE].letters)
        elif kind == "reversed":
            sources = [sources[0], stranger[SOURCE].letters]
            targets = [stranger[TARGET].letters, targets[0]]
        elif (another := self._given()) != stranger:
            sources.insert(1, stranger[SOURCE].letters)
            targets.append(another[TARGET].letters)
        else:
            return None
        return sources, targets

    def _varied(self, sources: list[str], targets: list[str], rate: float) -> Sides:
        rng = self._rng
        sources, targets = list(sources), list(targets)
        if len(sources) > 1 and len(targets) > 1:
            if rng.random() < 2 * rate:
                shortened = rng.choice((sources, targets))
                del shortened[rng.randrange(1, max(2, len(shortened) - 1)) : -1]
            if rng.random() < rate / 2 and len(sources) == len(targets):
                side = rng.choice((SOURCE, TARGET))
                (sources, targets)[side].append(rng.choice(self._names)[-1][side].letters)
            # Only Latin names are cut down to initials as a matter of course.
            for words in (own for own in (sources, targets) if own[0].isascii()):
                if rng.random() < rate:
                    at = rng.randrange(len(words) - 1)
                    words[at] = f"{words[at][0].upper()}."
            if rng.random() < _REORDERED:
                targets.insert(0, targets.pop())
        return sources, targets


def _labelled(sides: Sides, same: bool) -> Labelled:
    return Labelled(" ".join(sides[0]), " ".join(sides[1]), same)
