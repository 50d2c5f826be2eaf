"""Fill a layout's slots with ranked spellings, and write the result in the style asked for."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from onoma.language.styles import in_style
from onoma.lexicon.tables import reading_of
from onoma.rerank.confidence import Calibration
from onoma.rerank.names import NameRanker, RankedName
from onoma.results import Candidate, Explanation, Piece
from onoma.spelling.explanation import explain_path
from onoma.spelling.layout import Layout
from onoma.spelling.options import SpellOptions
from onoma.spelling.reading import Reading
from onoma.spelling.words import WordStyler, written_words

# Beside an established name, so many spellings are always weighed, whatever `nbest` is.
_BESIDE_ESTABLISHED = 10
_ON_THE_USERS_LIST = 8.0
_FOREIGN_BEARER = 0.4
_OWN_BREAKS = 20
# In log-odds. A country has more, and so does not yield to a name that only sounds like it.
_FAME_OF_A_CAPITAL = 7.0


class _Filling(NamedTuple):
    score: float
    confidence: float
    ranks: tuple[int, ...]


class Writer:
    def __init__(self, ranker: NameRanker, calibration: Calibration) -> None:
        self._ranker, self._calibration, self._resources = ranker, calibration, ranker.resources
        self._styler = WordStyler(ranker.resources)
        self._articles = self._styler.articles

    def candidates(
        self,
        text: str,
        reading: Reading,
        ranked: Sequence[Sequence[RankedName]],
        country: str,
        options: SpellOptions,
    ) -> list[Candidate]:
        """`ranked` holds the names of each of the reading's layouts."""
        if not reading.established and not reading.rivals:
            found = self._of_layout(text, reading.spelled, ranked[0], country, options)
            return [_scaled(c, 1, 0) for c in found] if not reading.has_words else found
        merged: dict[str, Candidate] = {}
        wider = options._replace(nbest=max(options.nbest, _BESIDE_ESTABLISHED))
        reading = reading.doubted(self._case_against(reading, ranked[-1], options.kind))
        if reading.is_open:
            rivals = ranked[len(reading.established) :]
            reading = reading.weighed([self._fillings(own, 1)[0].confidence ** 2 for own in rivals])
        ways, tabled = list(zip(reading.layouts, ranked, strict=True)), len(reading.established)
        # Where two ways give the same letters, the first says where the words break.
        ways[tabled:] = sorted(ways[tabled:], key=lambda way: -_say_on_breaks(*way[0]))
        for (chance, layout), names in ways:
            for candidate in self._of_layout(text, layout, names, country, wider):
                candidate = _scaled(candidate, chance, chance)
                key = self._resources.target.key(candidate.text)
                merged[key] = _added(merged[key], candidate) if key in merged else candidate
        return sorted(merged.values(), key=lambda c: -c.confidence)[: options.nbest]

    def _case_against(self, reading: Reading, ranked: Sequence[RankedName], kind: str) -> float:
        """In log-odds: the spelling is on the user's list, or is a name that many people bear."""
        resources = self._resources
        if (
            not reading.established
            or len(ranked) != 1
            or any(slot.name for slot in reading.spelled.slots)
        ):
            return 0
        keys = ranked[0].paths[0].keys
        if resources.preferred is not None and (resources.preferred.find(keys) >= 0).all():
            return _ON_THE_USERS_LIST
        agrees = "".join(keys) == resources.target.key(reading.established[0][1].slots[0].text)
        # Only a lexicon in Latin letters counts the bearers of a name from all over the world.
        if agrees or len(keys) > 1 or kind == "place" or resources.target.scripts != ("LATIN",):
            return 0
        bearers = resources.lexicon.bearers(resources.lexicon.find(keys))[0]
        # Few of those who bear a foreign name are in this language's lists.
        share = _FOREIGN_BEARER if ranked[0].query.words[0].nativeness < 0 else 1
        against = share * self._calibration.confidences(ranked[0])[0] * math.log1p(bearers)
        return max(0, against - max(0, reading.fame - _FAME_OF_A_CAPITAL))

    def _of_layout(
        self,
        text: str,
        layout: Layout,
        ranked: Sequence[RankedName],
        country: str,
        options: SpellOptions,
    ) -> list[Candidate]:
        uniform = options.style != "usual"
        way = self._articles.way_of("" if uniform else country)
        way *= bool(country or uniform or options.one_article)
        restyles = any(self._articles.starts(u.letters) for name in layout.names for u in name)
        candidates: dict[str, Candidate] = {}
        first: _Filling | None = None
        for filling in self._fillings(ranked, options.nbest * (1 + uniform)):
            # The first spelling follows the origin, and the others offer what is left.
            pieces = self._pieces(layout, ranked, filling, way * (uniform or not first), options)
            if first and restyles and _label(pieces) in candidates:
                pieces = self._pieces(layout, ranked, first, way * uniform, options)
            first = first or filling
            if (label := _label(pieces)) not in candidates:
                spelled = "".join([piece.text for piece in pieces])
                readings = self._resources.readings
                candidates[label] = Candidate(
                    spelled,
                    filling.score,
                    filling.confidence,
                    reading_of(spelled, readings) if readings else "",
                    tuple(self._explained(text, layout, ranked, filling))
                    if options.explain
                    else (),
                    tuple(pieces) if options.pieces else (),
                )
        return [c for c in islice(candidates.values(), options.nbest) if c.text]

    def _fillings(self, ranked: Sequence[RankedName], nbest: int) -> list[_Filling]:
        """The best ways to choose a spelling for each of a line's names."""
        best = [_Filling(0.0, 1.0, ())]
        for name in ranked:
            own = zip(name.scores.tolist(), self._calibration.confidences(name), strict=True)
            grown = [
                _Filling(start.score + score, start.confidence * confidence, (*start.ranks, rank))
                for rank, (score, confidence) in enumerate(islice(own, nbest))
                for start in best
            ]
            best = sorted(grown, key=lambda filling: -filling.score)[:nbest]
        return best

    def _pieces(
        self,
        layout: Layout,
        ranked: Sequence[RankedName],
        filling: _Filling,
        way: str,
        options: SpellOptions,
    ) -> list[Piece]:
        written = [
            written_words(self._ranker.words, name.query.name, name.paths[rank])
            for name, rank in zip(ranked, filling.ranks, strict=True)
        ]
        pieces: list[Piece] = []
        previous = (-1, -1)
        for text, start, end, _, name, unit in layout.slots:
            if name < 0:
                pieces.append(Piece(text, start, end))
            else:
                before, source = written[name].separators[unit], ranked[name].query.name[unit]
                if previous == (name, unit - 1) and before:
                    pieces.append(Piece(before, 0, 0))
                word = written[name].words[unit]
                if not source.fixed:
                    word = text or self._styler.word(
                        word, source.letters, written[name], way, options
                    )
                is_bound = written[name].is_famous or written[name].is_merged or source.role
                free = not (source.fixed or text or is_bound)
                pieces.append(Piece(word, start, end, (source.marked or source.letters) * free))
            previous = (name, unit)
        return pieces if options.style == "usual" else _in_style(pieces, options.style)

    def _explained(
        self, text: str, layout: Layout, ranked: Sequence[RankedName], filling: _Filling
    ) -> Iterator[Explanation]:
        for name, rank in zip(ranked, filling.ranks, strict=True):
            yield from explain_path(self._ranker, name, rank)
        for slot in layout.slots:
            if slot.table:
                yield Explanation(
                    text[slot.start : slot.end], slot.text.strip(), (slot.table,), (), ()
                )


def _say_on_breaks(chance: float, layout: Layout) -> float:
    """A foreign name that comes out in the language's own romanization is seldom foreign."""
    return chance * (_OWN_BREAKS if any(name[0].role for name in layout.names) else 1)


def _label(pieces: Sequence[Piece]) -> str:
    return "".join([piece.text for piece in pieces]).lower().replace("-", "").replace(" ", "")


def _in_style(pieces: Sequence[Piece], style: str) -> list[Piece]:
    styled = [piece._replace(text=in_style(piece.text, style)) for piece in pieces]
    if style == "passport":
        before = " "
        for place, piece in enumerate(styled):
            text = piece.text.lstrip() if before.endswith(" ") else piece.text
            rest = "".join(later.text for later in styled[place + 1 :])
            styled[place] = piece._replace(text=text if rest.strip() else text.rstrip())
            before += text
    return styled


def _scaled(c: Candidate, share: float, chance: float) -> Candidate:
    return Candidate(
        c.text, c.score + math.log(share), c.confidence * chance, c.reading, c.explanation, c.pieces
    )


def _added(first: Candidate, second: Candidate) -> Candidate:
    """The table's name, which the letters gave too."""
    return Candidate(
        first.text,
        min(0.0, math.log(math.exp(first.score) + math.exp(second.score))),
        first.confidence + second.confidence,
        first.reading,
        first.explanation + second.explanation,
        first.pieces,
    )
