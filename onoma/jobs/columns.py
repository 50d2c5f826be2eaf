"""A name that stands in several columns is ranked whole, and its spelling is shared out again."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from math import prod

from onoma.results import Candidate, Piece, Result


def cell_spans(cells: Sequence[str]) -> list[range]:
    """Where each cell stands in the name that joins them. An empty cell's span is empty."""
    starts = accumulate((len(cell) + bool(cell) for cell in cells), initial=0)
    return [range(start, start + len(cell)) for start, cell in zip(starts, cells, strict=False)]


def share_out(pieces: Iterable[Piece], cells: Sequence[str]) -> list[str]:
    """The part of a spelling that stands for each cell."""
    spans, texts, between = cell_spans(cells), [""] * len(cells), ""
    for piece in pieces:
        if columns := _columns_of(piece, spans):
            texts[columns[0]] += (between if texts[columns[0]] else "") + piece.text
            between = ""
        else:
            between += piece.text
    return [text.strip() for text in texts]


def kept_apart(
    result: Result, cells: Sequence[str], spell: Callable[[list[str]], Sequence[Result]]
) -> Result:
    """Drop the spellings that fuse two cells, as `Abdullah` fuses `عبد` and `الله`.

    If the best spelling is one of them, the cells are spelled one by one instead.
    """
    spans = cell_spans(cells)

    def is_apart(candidate: Candidate) -> bool:
        return all(len(_columns_of(piece, spans)) < 2 for piece in candidate.pieces)

    if all(map(is_apart, result.candidates[:1])):
        return replace(result, candidates=tuple(filter(is_apart, result.candidates)))
    results = spell(list(cells))
    alone = zip(spans, results, strict=True)
    best = [(span.start, own.candidates[0]) for span, own in alone if own.candidates]
    pieces = [
        piece._replace(start=start + piece.start, end=start + piece.end) if piece.end else piece
        for start, own in best
        for piece in (Piece(" ", 0, 0), *own.pieces)
    ]
    parts = [own for _, own in best]
    joined = replace(
        parts[0],
        text=" ".join(own.text for own in parts),
        score=round(sum(own.score for own in parts), 4),
        confidence=round(prod(own.confidence for own in parts), 4),
        reading=" ".join(own.reading for own in parts).strip(),
        explanation=tuple(part for own in parts for part in own.explanation),
        pieces=tuple(pieces[1:]),
    )
    risk = round(1 - prod(1 - own.risk for own in results), 4)
    doubts = tuple(doubt for own in results for doubt in own.doubts)
    return replace(result, candidates=(joined,), risk=risk, doubts=doubts)


def _columns_of(piece: Piece, spans: Sequence[range]) -> list[int]:
    return [
        column
        for column, span in enumerate(spans)
        if max(span.start, piece.start) < min(span.stop, piece.end)
    ]
