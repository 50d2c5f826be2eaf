"""A link between words of a sentence and of its translation."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

Kind = Literal["name", "adjective", "country"]


class Link(NamedTuple):
    start: int
    end: int
    """Offsets into the source, after the prefix."""
    prefix: str
    source: str
    target_start: int
    target_end: int
    kind: Kind
    """Only a `name` is a transliteration; the others are the translator's to render."""
    strength: float


def whole_names(links: Sequence[Link], source: str, target: str) -> list[list[Link]]:
    """The links of kind `name`, grouped where they stand side by side in both sentences."""
    names: list[list[Link]] = []
    for link in (link for link in links if link.kind == "name"):
        last = names[-1][-1] if names else None
        if last and last.target_end < link.target_start:
            gaps = (source[last.end : link.start], target[last.target_end : link.target_start])
            if all(gap.strip() in ("", "-") for gap in gaps):
                names[-1].append(link)
                continue
        names.append([link])
    return names
