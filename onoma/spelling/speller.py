"""From a line to its ranked spellings. The steps stand here in the order in which they happen.

1. Read. A line has one or more readings, each with its chance: `بيروت` is the established name
   Beirut or somebody's name, and `马丁` is one word or a surname and a given name. A reading is a
   layout: slots for the output, and the names whose spellings will fill them. See `reading`.
2. Rank. Each name gets its spellings, best first, from `onoma.rerank.names`.
3. Weigh. The readings' chances are revised, now that their spellings are known.
4. Fill. The best spellings of a reading's names are combined, with calibrated confidences.
5. Write. Each filling becomes text, in the style asked for. See `writing`.
6. Order. The readings' candidates are merged by confidence. Nothing else changes their order.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from onoma.language.parts import Name
from onoma.lexicon.glossary import Glossary
from onoma.rerank.confidence import Calibration
from onoma.rerank.names import NameRanker, NameRequest, RankedName
from onoma.results import Candidate, Result
from onoma.spelling.layout import Layout
from onoma.spelling.options import Item, SpellOptions
from onoma.spelling.reading import Reader, Reading
from onoma.spelling.settings import ESTABLISHED, SPLITTING
from onoma.spelling.writing import Filling, Writer

# Of each reading. It does not depend on `nbest`, so that the first spelling does not either.
_MERGED_SPELLINGS = 10

Ranked = Mapping[Name, RankedName]


class Speller:
    def __init__(self, ranker: NameRanker, glossary: Glossary | None) -> None:
        self.ranker, self.resources, self.glossary = ranker, ranker.resources, glossary
        self._reader, self._writer = Reader(self.resources), Writer(ranker)
        self._calibration = Calibration(ranker)

    def results(self, items: Sequence[Item], options: SpellOptions) -> list[Result]:
        """For each line and its country. All their names are ranked at once, which is faster."""
        readings = [self.read(text, options.kind) for text, _ in items]
        requests = [
            [NameRequest(name, country) for name in reading.names]
            for reading, (_, country) in zip(readings, items, strict=True)
        ]
        ranked = self._ranked([request for own in requests for request in own])
        return [
            Result(
                text,
                self.candidates(text, reading, {r.name: ranked[r] for r in own}, country, options),
            )
            for (text, country), reading, own in zip(items, readings, requests, strict=True)
        ]

    def read(self, text: str, kind: str = "") -> Reading:
        """Step 1. Running text takes the steps one by one, to rank a name among its neighbours."""
        return self._reader.read(text, kind, self.glossary)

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

    def candidates(
        self, text: str, reading: Reading, ranked: Ranked, country: str, options: SpellOptions
    ) -> tuple[Candidate, ...]:
        """Steps 3 to 6, for one line."""

        def written(layout: Layout, nbest: int) -> list[Candidate]:
            names = [ranked[name] for name in layout.names]
            # A style makes some spellings equal, so more are needed.
            fillings = self._fillings(names, nbest * (1 if options.style == "usual" else 2))
            return self._writer.candidates(text, layout, names, fillings, country, options)[:nbest]

        if not reading.has_words:
            return rounded([replace(c, confidence=0) for c in written(reading.spelled, 1)])
        if not reading.established and not reading.rivals:
            return rounded(written(reading.spelled, options.nbest))
        layouts = self._weighed(reading, ranked, options.kind)
        width = max(options.nbest, _MERGED_SPELLINGS)
        found = [(chance, c) for chance, layout in layouts for c in written(layout, width)]
        return rounded(self._in_order(found)[: options.nbest])

    def _ranked(self, requests: Sequence[NameRequest]) -> dict[NameRequest, RankedName]:
        distinct = list(dict.fromkeys(requests))
        return dict(zip(distinct, self.ranker.rank(distinct), strict=True))

    def _weighed(self, reading: Reading, ranked: Ranked, kind: str) -> list[tuple[float, Layout]]:
        """Each layout with its chance. Of two with the same letters, the first breaks the words."""
        reading = reading.doubted(self._case_against_place(reading, ranked, kind))
        if reading.rivals:
            # The way to part the letters that gives the surer spelling is the likelier one.
            best = (
                self._fillings([ranked[name] for name in layout.names], 1)[0]
                for _, layout in reading.by_letters
            )
            reading = reading.weighed([own.confidence**SPLITTING.sureness_power for own in best])

        def say_on_breaks(way: tuple[float, Layout]) -> float:
            return way[0] * (SPLITTING.own_breaks if way[1].is_own_name else 1)

        return [*reading.established, *sorted(reading.by_letters, key=say_on_breaks, reverse=True)]

    def _case_against_place(self, reading: Reading, ranked: Ranked, kind: str) -> float:
        """In log-odds: the line's own spelling is on the user's list, or many people bear it."""
        resources = self.resources
        if not reading.established or not reading.spelled.is_one_name:
            return 0
        name = ranked[reading.spelled.names[0]]
        keys = name.paths[0].keys
        if resources.preferred is not None and (resources.preferred.find(keys) >= 0).all():
            return ESTABLISHED.against_users_list
        agrees = "".join(keys) == resources.target.key(reading.established[0][1].slots[0].text)
        # Only a lexicon in Latin letters counts the bearers of a name from all over the world.
        if agrees or len(keys) > 1 or kind == "place" or resources.target.scripts != ("LATIN",):
            return 0
        bearers = resources.lexicon.bearers(resources.lexicon.find(keys))[0]
        share = ESTABLISHED.foreign_bearers if name.query.words[0].nativeness < 0 else 1
        against = share * self._calibration.confidences(name)[0] * math.log1p(bearers)
        return max(0, against - max(0, reading.fame - ESTABLISHED.fame_of_a_capital))

    def _fillings(self, names: Sequence[RankedName], most: int) -> list[Filling]:
        """The best ways to choose a spelling for each of a layout's names."""
        best = [Filling(0.0, 1.0, ())]
        for name in names:
            own = zip(name.scores.tolist(), self._calibration.confidences(name), strict=True)
            grown = [
                Filling(start.score + score, start.confidence * confidence, (*start.ranks, rank))
                for rank, (score, confidence) in enumerate(islice(own, most))
                for start in best
            ]
            best = sorted(grown, key=lambda filling: -filling.score)[:most]
        return best

    def _in_order(self, found: Sequence[tuple[float, Candidate]]) -> list[Candidate]:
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
                    explanation=first.explanation + own.explanation,
                )
            merged[key] = own
        return sorted(merged.values(), key=lambda c: -c.confidence)


def rounded(candidates: Sequence[Candidate]) -> tuple[Candidate, ...]:
    """Confidences go down, so that they never add up to more than one."""
    return tuple(
        Candidate(
            c.text,
            round(c.score, 4) + 0.0,
            int(c.confidence * 1e4 + 1e-9) / 1e4,
            c.reading,
            c.explanation,
            c.pieces,
        )
        for c in candidates
    )
