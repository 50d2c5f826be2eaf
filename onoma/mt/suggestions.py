"""The core of every adapter: a source sentence's names and their spellings."""

from collections.abc import Sequence
from typing import NamedTuple

from onoma.results import TaggedName
from onoma.transliterator import Transliterator

# An alternative this much less likely than the best would only be noise to an MT system.
_LEAST_SHARE_OF_BEST = 0.03


class Suggestion(NamedTuple):
    name: TaggedName
    spellings: dict[str, float]
    """Best first, each with its share among those kept."""


def suggest(
    model: Transliterator, sources: Sequence[str], nbest: int = 5
) -> list[list[Suggestion]]:
    return [
        [_suggestion_of(name) for name in tagged.names]
        for tagged in model.tag_batch(sources, nbest=nbest)
    ]


def _suggestion_of(name: TaggedName) -> Suggestion:
    least = name.candidates[0].confidence * _LEAST_SHARE_OF_BEST
    kept = {c.text: c.confidence + 1e-6 for c in name.candidates if c.confidence >= least}
    shares = {text: confidence / sum(kept.values()) for text, confidence in kept.items()}
    return Suggestion(name, shares)
