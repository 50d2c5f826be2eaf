"""Fill a layout's slots with ranked spellings, and write the line in the style asked for."""

from collections.abc import Sequence
from typing import NamedTuple

from onoma.language.styles import in_style
from onoma.lexicon.tables import reading_of
from onoma.rerank.names import NameRanker, RankedName
from onoma.results import Candidate, Piece
from onoma.spelling.explanation import explain
from onoma.spelling.layout import Layout
from onoma.spelling.options import SpellOptions
from onoma.spelling.words import WordStyler, written_words


class Filling(NamedTuple):
    """One spelling for each name of a layout."""

    score: float
    confidence: float
    ranks: tuple[int, ...]
    """For each name, the place of that spelling in its ranking."""


class Writer:
    def __init__(self, ranker: NameRanker) -> None:
        self._ranker, self._readings = ranker, ranker.resources.readings
        self._styler = WordStyler(ranker.resources)
        self._articles = self._styler.articles

    def candidates(
        self,
        text: str,
        layout: Layout,
        ranked: Sequence[RankedName],
        fillings: Sequence[Filling],
        country: str,
        options: SpellOptions,
    ) -> list[Candidate]:
        """In the order of the fillings, less those that come out like an earlier one."""
        uniform = options.style != "usual"
        article = self._articles.way_of("" if uniform else country)
        article *= bool(country or uniform or options.one_article)
        # The first spelling writes the article as its origin does. The others keep their own.
        later_article = article * uniform
        letters = (unit.letters for name in layout.names for unit in name)
        has_article = len(fillings) > 1 and any(map(self._articles.starts, letters))
        candidates: dict[str, Candidate] = {}
        for filling in fillings:
            pieces = self._pieces(
                layout, ranked, filling, later_article if candidates else article, options
            )
            spelled = "".join([piece.text for piece in pieces])
            if has_article and _label(spelled) in candidates:
                # The origin turned the first spelling into this one, which frees the first's form.
                pieces = self._pieces(layout, ranked, fillings[0], later_article, options)
                spelled = "".join([piece.text for piece in pieces])
            if (label := _label(spelled)) not in candidates:
                candidates[label] = Candidate(
                    spelled,
                    filling.score,
                    filling.confidence,
                    reading_of(spelled, self._readings) if self._readings else "",
                    tuple(explain(self._ranker, text, layout, ranked, filling.ranks))
                    if options.explain
                    else (),
                    tuple(pieces) if options.pieces else (),
                )
        return [candidate for candidate in candidates.values() if candidate.text]

    def _pieces(
        self,
        layout: Layout,
        ranked: Sequence[RankedName],
        filling: Filling,
        article: str,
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
                if written[name].is_merged and "" in written[name].words[unit : unit + 2]:
                    # The word holds this particle and its neighbour together.
                    text = ""
                if not source.fixed:
                    word = text or self._styler.word(
                        word, source.letters, written[name], article, options
                    )
                is_bound = written[name].is_famous or written[name].is_merged or source.role
                free = not (source.fixed or text or is_bound)
                pieces.append(Piece(word, start, end, (source.marked or source.letters) * free))
            previous = (name, unit)
        return pieces if options.style == "usual" else pieces_in_style(pieces, options.style)


def _label(text: str) -> str:
    return text.lower().replace("-", "").replace(" ", "")


def pieces_in_style(pieces: Sequence[Piece], style: str) -> list[Piece]:
    styled = [piece._replace(text=in_style(piece.text, style)) for piece in pieces]
    if style == "passport":
        before = " "
        for place, piece in enumerate(styled):
            text = piece.text.lstrip() if before.endswith(" ") else piece.text
            rest = "".join(later.text for later in styled[place + 1 :])
            styled[place] = piece._replace(text=text if rest.strip() else text.rstrip())
            before += text
    return styled
