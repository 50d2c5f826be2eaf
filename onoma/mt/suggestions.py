"""The core of every adapter: a source sentence's names, their spellings and their prefixes."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from onoma.errors import InputError
from onoma.language.checks import check_texts
from onoma.language.tokens import clitic_of, grammar_of
from onoma.model.loading import Model
from onoma.results import TaggedName
from onoma.transliterator import Transliterator, model_of

# An alternative this much less likely than the best would only be noise to an MT system.
_LEAST_SHARE_OF_BEST = 0.03


class Suggestion(NamedTuple):
    name: TaggedName
    spellings: dict[str, float]
    """Best first, each with its share among those kept."""
    prefixes: tuple[str, ...]
    """Translations of the prefix, best first. One empty string if it needs none."""


def suggest(
    model: Transliterator, sources: Sequence[str], nbest: int = 5
) -> list[list[Suggestion]]:
    return [
        [_suggestion_of(model_of(model), name) for name in tagged.names]
        for tagged in model.tag_batch(sources, nbest=nbest)
    ]


def _suggestion_of(model: Model, name: TaggedName) -> Suggestion:
    least = name.candidates[0].confidence * _LEAST_SHARE_OF_BEST
    kept = {c.text: c.confidence + 1e-6 for c in name.candidates if c.confidence >= least}
    shares = {text: confidence / sum(kept.values()) for text, confidence in kept.items()}
    return Suggestion(name, shares, prefix_translations(model, name.prefix))


def prefix_translations(model: Model, prefix: str) -> tuple[str, ...]:
    source, target = model.manifest.source.code, model.manifest.target.code
    grammar = grammar_of(source)
    table = grammar.translations.get(target, {})
    parts = product(*(table.get(letter, ("",)) for letter in clitic_of(prefix, grammar)))
    return tuple(dict.fromkeys(" ".join(filter(None, words)) for words in parts))


def parallel_texts(sources: Sequence[str], others: Sequence[object], what: str) -> list[str]:
    sources = check_texts(sources)
    if isinstance(others, str) or len(sources) != len(others):
        raise InputError(f"{len(sources)} source sentences need a list of as many {what}")
    return sources
