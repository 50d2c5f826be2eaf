"""From a line to its ranked spellings. The steps stand here in the order in which they happen.

1. Read. A line has one or more readings, each with its chance: `بيروت` is the established name
   Beirut or somebody's name, and `马丁` is one word or a surname and a given name. A reading is a
   layout: slots for the output, and the names whose spellings will fill them. See `reading`.
2. Rank. Each name gets its spellings, best first, from `onoma.rerank.names`. A fine-tuned
   bundle adds those of its style, from `house`.
3. Weigh. An established name's chance is revised, now that the letters' spellings are known.
4. Fill. The best spellings of a reading's names are combined.
5. Write. Each filling becomes text, in the style asked for. See `writing`.
6. Order. The readings' candidates are merged by their scores. Their calibrated confidences and the
   line's risk go with them, and change no order.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple, TypeVar

from onoma.language.parts import Name
from onoma.lexicon.glossary import Glossary
from onoma.rerank.confidence import Calibrated, Calibration
from onoma.rerank.names import NameRanker, RankedName
from onoma.rerank.readings import NameRequest
from onoma.results import Candidate, Result
from onoma.spelling.characters import has_guessed_characters
from onoma.spelling.house import HouseSpeller, with_house
from onoma.spelling.layout import Layout
from onoma.spelling.options import Item, SpellOptions
from onoma.spelling.reading import Reader, Reading
from onoma.spelling.risk import doubts_of, mixed_risk
from onoma.spelling.settings import ESTABLISHED, HOUSE_STYLE, SPLITTING
from onoma.spelling.taught import TaughtNames
from onoma.spelling.writing import Filling, Writer

# Of each reading. It does not depend on `nbest`, so that the first spelling does not either.
_MERGED_SPELLINGS = 10

Key = TypeVar("Key")
_Assessed = Mapping[Name, tuple[RankedName, Calibrated]]


class _WeighedLayout(NamedTuple):
    """One reading of a line. Where several give the same letters, the one with most say writes
    their marks and breaks."""

    chance: float
    layout: Layout
    say: float
    say_of_first: float
    """That of its first spelling."""


class Speller:
    def __init__(
        self,
        ranker: NameRanker,
        glossary: Glossary | None,
        taught: TaughtNames | None = None,
        house: HouseSpeller | None = None,
    ) -> None:
        self.ranker, self.resources, self.glossary = ranker, ranker.resources, glossary
        self._taught, self._house = taught, house
        self._reader, self._writer = (
            Reader(self.resources, ranker.weights.own_split),
            Writer(ranker),
        )
        self._calibration = Calibration(ranker)

    def results(self, items: Sequence[Item], options: SpellOptions) -> list[Result]:
        """For each line and its country. All their names are ranked at once, which is faster."""
        readings = [self.read(text, options.kind, country) for text, country in items]
        requests = [
            [NameRequest(name, country) for name in reading.names]
            for reading, (_, country) in zip(readings, items, strict=True)
        ]
        ranked = self._ranked([request for own in requests for request in own])
        assessed = self._assessed(ranked)
        return [
            self._with_taught(text, reading, {r.name: assessed[r] for r in own}, country, options)
            for (text, country), reading, own in zip(items, readings, requests, strict=True)
        ]

    def read(self, text: str, kind: str = "", country: str = "") -> Reading:
        """Step 1. Running text takes the steps one by one, to rank a name among its neighbours."""
        entry, taught = self.glossary.spelling if self.glossary else None, self._taught
        reading = self._reader.read(text, kind, entry, country)
        if not taught:
            return reading

        def fixed(letters: str) -> str:
            return (entry and entry(letters)) or taught.spelling(letters, country)

        own = self._reader.read(text, kind, fixed, country)
        return reading if own == reading else reading._replace(taught=own)

    def name_of(self, text: str) -> Name:
        """The words of a text as one name, whatever stands between them."""
        names = self.read(text, "person").spelled.names
        return tuple(
            unit._replace(separator=" ") if number and not place else unit
            for number, name in enumerate(names)
            for place, unit in enumerate(name)
        )

    def rank(self, names: Sequence[Name]) -> list[RankedName]:
        """Step 2, with no origin."""
        requests = [*map(NameRequest, names)]
        return [*map(self._ranked(requests).__getitem__, requests)]

    def result(
        self,
        text: str,
        reading: Reading,
        ranked: Mapping[Name, RankedName],
        country: str,
        options: SpellOptions,
    ) -> Result:
        """Steps 3 to 6, for one line."""
        return self._with_taught(text, reading, self._assessed(ranked), country, options)

    def _assessed(
        self, ranked: Mapping[Key, RankedName]
    ) -> dict[Key, tuple[RankedName, Calibrated]]:
        calibrated = self._calibration.of([*ranked.values()])
        return {
            key: (own, sure) for (key, own), sure in zip(ranked.items(), calibrated, strict=True)
        }

    def _with_taught(
        self, text: str, reading: Reading, ranked: _Assessed, country: str, options: SpellOptions
    ) -> Result:
        if not reading.taught:
            return self._result(text, reading, ranked, country, options)
        ways = (HOUSE_STYLE.taught, reading.taught), (1 - HOUSE_STYLE.taught, reading)
        wide = options._replace(nbest=max(options.nbest, _MERGED_SPELLINGS))
        rivals = [(chance, self._result(text, own, ranked, country, wide)) for chance, own in ways]
        found = self.in_order([(p, c) for p, rival in rivals for c in rival.candidates])
        return rounded(replace(rivals[0][1], candidates=tuple(found[: options.nbest])))

    def _result(
        self, text: str, reading: Reading, ranked: _Assessed, country: str, options: SpellOptions
    ) -> Result:
        def written(layout: Layout, nbest: int) -> Result:
            mixed = [with_house(*ranked[name]) for name in layout.names]
            names, calibrated = [own for own, _ in mixed], [own for _, own in mixed]
            # A style makes some spellings equal, so more are needed.
            most = nbest * (1 if options.style == "usual" else 2)
            fillings = self._fillings(names, calibrated, most)
            found = self._writer.candidates(text, layout, names, fillings, country, options)
            risk = 1 - math.prod([1 - own.risk for own in calibrated])
            if found and has_guessed_characters(layout):
                risk = 1 - found[0].confidence
            return Result(text, tuple(found[:nbest]), risk=risk)

        if not reading.has_words:
            copied = [replace(c, confidence=0) for c in written(reading.spelled, 1).candidates]
            doubts = ("It has no letter that the model reads.",) * (
                options.explain and bool(copied)
            )
            return rounded(Result(text, tuple(copied), "", float(bool(copied)), doubts))
        width, target = max(options.nbest, _MERGED_SPELLINGS), self.resources.target
        if reading.established or reading.rivals:
            ways = self._weighed(reading, ranked, options.kind)
            rivals = [(way, written(way.layout, width)) for way in ways]
            found = self.in_order(_by_say(rivals))
            alike = (
                (way.chance, result)
                for way, result in rivals
                if result.text == found[0].text or not has_guessed_characters(way.layout)
            )
            risk = mixed_risk(found[0].text, alike, target)
        else:
            only = written(reading.spelled, width if options.explain else options.nbest)
            found, risk = list(only.candidates), only.risk
        doubts = doubts_of(found, risk, self._unread(reading), target) if options.explain else ()
        return rounded(Result(text, tuple(found[: options.nbest]), "", risk, doubts))

    def _unread(self, reading: Reading) -> str:
        letters = (c for name in reading.names for u in name if not u.fixed for c in u.letters)
        return "".join(c for c in dict.fromkeys(letters) if not self.ranker.words.cover.reads(c))

    def _ranked(self, requests: Sequence[NameRequest]) -> dict[NameRequest, RankedName]:
        distinct = list(dict.fromkeys(requests))
        ranked = self.ranker.rank(distinct)
        if self._house:
            ranked = self._house.added_to(ranked)
        return dict(zip(distinct, ranked, strict=True))

    def _weighed(self, reading: Reading, ranked: _Assessed, kind: str) -> list[_WeighedLayout]:
        against = self._case_against_place(reading, ranked, kind)
        reading = reading.doubted(against)
        # Лариса is a woman's name before it is the city of Lárisa.
        say = 0 if against and reading.by_tables < 0.5 else math.inf
        ways = [_WeighedLayout(chance, layout, say, say) for chance, layout in reading.established]
        for chance, layout in reading.by_letters:
            say = chance * (SPLITTING.own_breaks if layout.is_own_name else 1)
            is_listed = layout.is_one_name and _is_listed_abroad(ranked[layout.names[0]][0])
            of_first = chance * SPLITTING.own_breaks if is_listed else say
            ways.append(_WeighedLayout(chance, layout, say, of_first))
        return ways

    def _case_against_place(self, reading: Reading, ranked: _Assessed, kind: str) -> float:
        """In log-odds: the line's own spelling is on the user's list, or many people bear it."""
        resources = self.resources
        if not reading.established or not reading.spelled.is_one_name:
            return 0
        name, calibrated = ranked[reading.spelled.names[0]]
        keys = name.paths[0].keys
        if resources.preferred is not None and (resources.preferred.find(keys) >= 0).all():
            return ESTABLISHED.against_users_list
        # Only a lexicon in Latin letters counts the bearers of a name from all over the world.
        if len(keys) > 1 or kind == "place" or resources.target.scripts != ("LATIN",):
            return 0
        bearers = resources.lexicon.bearers(resources.lexicon.find(keys))[0]
        share = ESTABLISHED.foreign_bearers if name.query.words[0].nativeness < 0 else 1
        against = share * calibrated.confidences[0] * math.log1p(bearers)
        return max(0, against - max(0, reading.fame - ESTABLISHED.fame_of_a_capital))

    def _fillings(
        self, names: Sequence[RankedName], calibrated: Sequence[Calibrated], most: int
    ) -> list[Filling]:
        """The best ways to choose a spelling for each of a layout's names."""
        best = [Filling(0.0, 1.0, ())]
        for name, (confidences, _) in zip(names, calibrated, strict=True):
            own = zip(name.scores[:most].tolist(), confidences, strict=False)
            grown = [
                Filling(start.score + score, start.confidence * confidence, (*start.ranks, rank))
                for rank, (score, confidence) in enumerate(own)
                for start in best
            ]
            best = sorted(grown, key=lambda filling: -filling.score)[:most]
        return best

    def in_order(self, found: Sequence[tuple[float, Candidate]]) -> list[Candidate]:
        """From candidates with their readings' chances. One that several give has the sum."""
        merged: dict[str, Candidate] = {}
        for chance, own in found:
            own = replace(
                own, score=own.score + math.log(chance), confidence=own.confidence * chance
            )
            if first := merged.get(key := self.resources.target.key(own.text)):
                own = replace(
                    first,
                    score=min(0.0, math.log(math.exp(first.score) + math.exp(own.score))),
                    confidence=first.confidence + own.confidence,
                )
            merged[key] = own
        ordered = sorted(merged.values(), key=lambda c: -c.score)
        # Each reading was calibrated by itself, but a later spelling is never the surer one.
        most = accumulate((c.confidence for c in ordered), min)
        return [replace(c, confidence=own) for c, own in zip(ordered, most, strict=True)]


def _by_say(rivals: Sequence[tuple[_WeighedLayout, Result]]) -> list[tuple[float, Candidate]]:
    found = [
        (way.say if rank else way.say_of_first, way.chance, candidate)
        for way, result in rivals
        for rank, candidate in enumerate(result.candidates)
    ]
    return [own[1:] for own in sorted(found, key=itemgetter(0), reverse=True)]


def _is_listed_abroad(name: RankedName) -> bool:
    """Whether its first spelling is one foreign word, which the lexicon has."""
    first = name.paths[0]
    entry = first.choices[0].option.entry
    is_foreign_word = len(first.words) == 1 and first.words[0].nativeness < 0
    return is_foreign_word and entry is not None and entry >= 0


def rounded(result: Result) -> Result:
    """Confidences go down, so that they never add up to more than one."""
    candidates = tuple(
        Candidate(
            c.text,
            round(c.score, 4) + 0.0,
            int(c.confidence * 1e4 + 1e-9) / 1e4,
            c.reading,
            c.explanation,
            c.pieces,
        )
        for c in result.candidates
    )
    risk = round(result.risk, 4)
    return Result(result.source, candidates, result.model, risk, result.doubts, result.error)
