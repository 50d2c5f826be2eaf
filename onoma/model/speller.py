"""From lines of text to results: split them, rank each name, and write the spellings out."""

from collections.abc import Sequence

from onoma.language.segments import Name, split_segments
from onoma.lexicon.glossary import Glossary
from onoma.lexicon.readings import reading_of
from onoma.model.explanation import explain_path
from onoma.rerank.confidence import Calibration
from onoma.rerank.names import NameRanker, RankedName, Request
from onoma.results import Candidate, Result


class Speller:
    def __init__(self, ranker: NameRanker, glossary: Glossary | None) -> None:
        self.ranker, self.resources, self.glossary = ranker, ranker.resources, glossary
        self.calibration = Calibration(ranker)

    def segments(self, text: str) -> list[Name | str]:
        fixed = self.glossary.spelling if self.glossary else None
        return split_segments(text, self.resources.source, fixed)

    def name_of(self, text: str) -> Name:
        """The words of a text as one name, whatever stands between them."""
        return tuple(
            unit for part in self.segments(text) if isinstance(part, tuple) for unit in part
        )

    def rank(self, names: Sequence[Name]) -> list[RankedName]:
        requests = [Request(name) for name in dict.fromkeys(names)]
        ranked = dict(zip(requests, self.ranker.rank(requests), strict=True))
        return [ranked[Request(name)] for name in names]

    def results(self, items: Sequence[tuple[str, str]], nbest: int, explain: bool) -> list[Result]:
        """For each line and its country."""
        lines = [self.segments(text) for text, _ in items]
        requests = {
            Request(segment, country): None
            for segments, (_, country) in zip(lines, items, strict=True)
            for segment in segments
            if isinstance(segment, tuple)
        }
        spellings = {
            request: self.candidates(ranked, nbest, explain)
            for request, ranked in zip(requests, self.ranker.rank(list(requests)), strict=True)
        }
        results = []
        for segments, (text, country) in zip(lines, items, strict=True):
            parts = [
                [self._copied(segment)]
                if isinstance(segment, str)
                else spellings[Request(segment, country)]
                for segment in segments
            ]
            results.append(Result(text, rounded(_join(parts, nbest))))
        return results

    def candidates(self, ranked: RankedName, nbest: int, explain: bool = False) -> list[Candidate]:
        ranker, readings = self.ranker, self.resources.readings
        candidates = []
        for rank, confidence in enumerate(self.calibration.confidences(ranked)[:nbest]):
            text = ranker.written(ranked.query, ranked.paths[rank])
            reading = reading_of(text, readings) if readings else ""
            explanation = tuple(explain_path(ranker, ranked, rank)) if explain else ()
            candidates.append(
                Candidate(text, float(ranked.scores[rank]), confidence, reading, explanation)
            )
        return candidates

    def _copied(self, text: str) -> Candidate:
        return Candidate(text, 0.0, 1.0, text if self.resources.readings else "")


def rounded(candidates: Sequence[Candidate]) -> tuple[Candidate, ...]:
    """Confidences go down, so that they never add up to more than one."""
    return tuple(
        Candidate(
            c.text, round(c.score, 4) + 0.0, int(c.confidence * 1e4) / 1e4, c.reading, c.explanation
        )
        for c in candidates
    )


def _join(parts: Sequence[Sequence[Candidate]], nbest: int) -> list[Candidate]:
    """The best ways to write a line that holds several names, or names and other text."""
    joined = list(parts[0]) if parts else []
    for candidates in parts[1:]:
        grown = [
            Candidate(
                start.text + end.text,
                start.score + end.score,
                start.confidence * end.confidence,
                start.reading + end.reading,
                start.explanation + end.explanation,
            )
            for start in joined
            for end in candidates
        ]
        joined = sorted(grown, key=lambda candidate: -candidate.score)[:nbest]
    return joined
