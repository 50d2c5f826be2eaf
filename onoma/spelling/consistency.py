"""Give each word one spelling for each origin, throughout a list."""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from onoma.lexicon.tables import reading_of
from onoma.results import Candidate, Piece, Result

_CACHED_WORDS = 50_000


class Agreement:
    """Count every result with `vote`, and then pass each through `applied`.

    The results need their `pieces`. Votes are kept in a temporary database, not in memory.
    """

    def __init__(self, piece_key: Callable[[str], str], readings: Mapping[str, str]) -> None:
        """Both are the model's."""
        self._piece_key, self._readings = piece_key, readings
        self._votes = sqlite3.connect("", check_same_thread=False)
        self._votes.execute(
            "CREATE TABLE votes (word, country, spelling, weight,"
            " PRIMARY KEY (word, country, spelling)) WITHOUT ROWID"
        )
        self._winner = lru_cache(_CACHED_WORDS)(self._find_winner)

    def close(self) -> None:
        self._votes.close()

    def vote(self, results: Iterable[tuple[Result, str]]) -> None:
        """For results with their countries. A surer spelling counts for more."""
        weights: dict[tuple[str, str, str], float] = defaultdict(float)
        for result, country in results:
            for best in result.candidates[:1]:
                for piece in filter(_is_free, best.pieces):
                    weights[self._key(piece), country, piece.text] += 1 + best.confidence
        self._votes.executemany(
            "INSERT INTO votes VALUES (?, ?, ?, ?)"
            " ON CONFLICT DO UPDATE SET weight = weight + excluded.weight",
            [(*vote, weight) for vote, weight in weights.items()],
        )

    def applied(self, result: Result, country: str) -> Result:
        """The agreed spelling comes first, and the name's own best stays as an alternative."""
        if not result.candidates:
            return result
        best = result.candidates[0]
        pieces = tuple(
            piece._replace(text=self._winner(self._key(piece), country) or piece.text)
            if _is_free(piece)
            else piece
            for piece in best.pieces
        )
        if pieces == best.pieces:
            return result
        agreed = self._candidate(pieces, result.candidates)
        others = [candidate for candidate in result.candidates if candidate.text != agreed.text]
        return replace(result, candidates=(agreed, *others)[: len(result.candidates)])

    def _candidate(self, pieces: tuple[Piece, ...], candidates: Sequence[Candidate]) -> Candidate:
        text = "".join(piece.text for piece in pieces)
        if same := next((c for c in candidates if c.text == text), None):
            return same
        # It is no likelier than the last that was ranked, nor than the chance that they leave.
        last, left = candidates[-1], 1 - sum(candidate.confidence for candidate in candidates)
        return replace(
            last,
            text=text,
            confidence=max(0, round(min(last.confidence, left), 4)),
            reading=reading_of(text, self._readings) if self._readings else "",
            explanation=(),
            pieces=pieces,
        )

    def _key(self, piece: Piece) -> str:
        return self._piece_key(piece.word)

    def _find_winner(self, word: str, country: str) -> str:
        row = self._votes.execute(
            "SELECT spelling FROM votes WHERE word = ? AND country = ?"
            " ORDER BY weight DESC, spelling LIMIT 1",
            (word, country),
        ).fetchone()
        return str(row[0]) if row else ""


def _is_free(piece: Piece) -> bool:
    return bool(piece.word)
