"""From lines of text to results: read them, rank each name, and write the spellings out."""

from collections.abc import Sequence
from functools import lru_cache

from onoma.language.parts import Name
from onoma.lexicon.glossary import Glossary
from onoma.rerank.confidence import Calibration
from onoma.rerank.names import NameRanker, NameRequest, RankedName
from onoma.results import Candidate, Result
from onoma.spelling.layout import Layout, Slot
from onoma.spelling.options import SpellOptions
from onoma.spelling.reading import Reader, Reading
from onoma.spelling.writing import Writer


class Speller:
    def __init__(self, ranker: NameRanker, glossary: Glossary | None) -> None:
        self.ranker, self.resources, self.glossary = ranker, ranker.resources, glossary
        self.calibration = Calibration(ranker)
        self.reader, self.writer = Reader(self.resources), Writer(ranker, self.calibration)
        self._glossary_with = lru_cache(2)(self._extended_glossary)

    def read(self, text: str, kind: str = "") -> Reading:
        return self.reader.read(text, kind, self.glossary)

    def name_of(self, text: str) -> Name:
        """The words of a text as one name, whatever stands between them."""
        names = self.read(text, "person").spelled.names
        return tuple(
            unit._replace(separator=" ") if number and not place else unit
            for number, name in enumerate(names)
            for place, unit in enumerate(name)
        )

    def rank(self, names: Sequence[Name]) -> list[RankedName]:
        requests = [NameRequest(name) for name in dict.fromkeys(names)]
        ranked = dict(zip(requests, self.ranker.rank(requests), strict=True))
        return [ranked[NameRequest(name)] for name in names]

    def results(self, items: Sequence[tuple[str, str]], options: SpellOptions) -> list[Result]:
        """For each line and its country."""
        glossary = self._glossary_with(options.glossary) if options.glossary else self.glossary
        readings = [self.reader.read(text, options.kind, glossary) for text, _ in items]
        requests = {
            NameRequest(name, country): None
            for reading, (_, country) in zip(readings, items, strict=True)
            for _, layout in reading.layouts
            for name in layout.names
        }
        ranked = dict(zip(requests, self.ranker.rank(list(requests)), strict=True))
        results = []
        for reading, (text, country) in zip(readings, items, strict=True):
            names = [
                [ranked[NameRequest(n, country)] for n in own.names] for _, own in reading.layouts
            ]
            candidates = self.writer.candidates(text, reading, names, country, options)
            results.append(Result(text, rounded(candidates)))
        return results

    def candidates(self, ranked: RankedName, nbest: int, explain: bool = False) -> list[Candidate]:
        """Of the ranked words alone, with no title, initial or established name."""
        name = ranked.query.name
        layout = Layout(tuple(Slot("", 0, 0, "", 0, unit) for unit in range(len(name))), (name,))
        return self.writer.candidates(
            "", Reading(layout), [[ranked]], "", SpellOptions(nbest, explain)
        )

    def _extended_glossary(self, entries: tuple[tuple[str, str], ...]) -> Glossary:
        return Glossary(entries, self.resources.source, self.glossary)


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
