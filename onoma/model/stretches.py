"""Cut a line where its script changes, and join the spellings of its stretches again."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from onoma.model.options import SpellOptions
from onoma.results import Candidate, Piece, Result

NO_MODEL = frozenset({""})
"""The claimants of letters that can only be copied."""
BETWEEN_MODELS = "+"
_NO_SPACE_AFTER = (" ", "-", "/", "(", "[")


class Stretch(NamedTuple):
    start: int
    end: int
    claimants: frozenset[str]
    """The models whose languages have all of its letters."""


def cut(text: str, claimants_of: Callable[[str], frozenset[str] | None]) -> list[Stretch]:
    """The longest stretches that one model could claim. They leave out no character.

    `claimants_of` gives None for what may stand in any language, such as a digit.
    """
    claims = {own for own in map(claimants_of, set(text)) if own} or {NO_MODEL}
    if shared := frozenset.intersection(*claims):
        return [Stretch(0, len(text), shared)]
    stretches, start, after_letter = [], 0, 0
    for position, own in enumerate(map(claimants_of, text)):
        if not own:
            continue
        if shared and not shared & own:
            # An opening bracket or quote goes with the word that follows it.
            space = re.search(r"\s\S*\Z", text[after_letter:position])
            end = after_letter + space.start() if space else position
            stretches.append(Stretch(start, end, shared))
            start = end
        shared, after_letter = shared & own or own, position + 1
    return [*stretches, Stretch(start, len(text), shared)]


def joined(text: str, parts: Sequence[Result], options: SpellOptions) -> Result:
    """The result of a line from those of its stretches, whose sources make up the line."""
    if len(parts) == 1:
        return parts[0]
    best, start = [Candidate("", 0.0, 1.0)], 0
    for part in parts:
        apart = part.source[:1].isspace()
        grown = [_followed(a, b, start, apart) for b in part.candidates for a in best]
        # The sort is stable, so each stretch's own best stays first among equals.
        best = sorted(grown, key=lambda c: -c.confidence)[: options.nbest] or best
        start += len(part.source)
    models = dict.fromkeys(part.model for part in parts if part.model)
    return Result(text, tuple(c for c in best if c.text), BETWEEN_MODELS.join(models))


def _followed(left: Candidate, right: Candidate, start: int, apart: bool) -> Candidate:
    is_tight = left.text.endswith(" " if apart else _NO_SPACE_AFTER)
    space = " " if left.text and not is_tight else ""
    moved = [
        piece._replace(start=start + piece.start, end=start + piece.end) if piece.end else piece
        for piece in right.pieces
    ]
    return Candidate(
        left.text + space + right.text,
        left.score + right.score,
        left.confidence * right.confidence,
        " ".join(filter(None, (left.reading, right.reading))),
        left.explanation + right.explanation,
        (*left.pieces, *[Piece(space, 0, 0)] * bool(space and moved), *moved),
    )
