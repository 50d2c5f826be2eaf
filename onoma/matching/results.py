"""What a search returns."""

from dataclasses import asdict, dataclass
from typing import Any

from onoma.results import Match


@dataclass(frozen=True, slots=True)
class PairedWords:
    """Words of the two names that were set against each other. A lone word has an empty side."""

    source: str
    target: str
    relation: str
    """`same`, `initial`, `nickname`, `translated`, `cut short`, `doubtful`, `different`,
    `missing` or `optional`."""
    probability: float | None = None
    """That the two sides are one word; None where a side is empty."""

    def __str__(self) -> str:
        if self.probability is None:
            return f"{self.source or self.target} ({self.relation})"
        sign = "≠" if self.relation == "different" else "="
        return f"{self.source} {sign} {self.target} ({self.relation}, {self.probability:.2f})"


@dataclass(frozen=True, slots=True)
class ExplainedMatch(Match):
    words: tuple[PairedWords, ...]


@dataclass(frozen=True, slots=True)
class SearchResult:
    source: str
    matches: tuple[Match, ...]
    """Best first."""
    notices: tuple[str, ...] = ()
    """Why the query may have missed its match, such as a script that the model does not know."""

    def to_dict(self) -> dict[str, Any]:
        fields = {"source": self.source, "matches": [*map(asdict, self.matches)]}
        return fields | ({"notices": list(self.notices)} if self.notices else {})


@dataclass(frozen=True, slots=True)
class DuplicateGroup:
    """Rows of one list that may be one name."""

    indexes: tuple[int, ...]
    """Their positions in the list, in order."""
    probability: float
    """The lowest score between two of its names. It is 1 if all are written alike."""

    def to_dict(self) -> dict[str, Any]:
        return {"indexes": list(self.indexes), "probability": self.probability}
