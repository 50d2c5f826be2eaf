"""Tune how a spelling is chosen in running text, on the links that the miner found."""

import random
from collections import Counter
from collections.abc import Sequence

import numpy as np

from onoma.rerank.log_linear import Example, fit
from onoma.spelling.model import Model
from onoma.text.context import CONTEXT_FEATURES, CONTEXT_PRIOR, measure_in_context
from onoma.text.markup import Marked

_MOST_SENTENCES = 2500
# So that a few names that are in every other sentence do not set the weights.
_MOST_REPEATS = 2


def tune_context(model: Model, marked: Sequence[Marked]) -> dict[str, float]:
    speller, target = model.speller, model.resources.target
    sentences = [
        [
            (source, n.spelling)
            for n in own.names
            if n.spelling and speller.name_of(source := own.text[n.start : n.end])
        ]
        for own in marked
    ]
    seen: Counter[str] = Counter()
    chosen: list[list[tuple[str, str]]] = []
    for sentence in random.Random(0).sample(sentences, len(sentences)):
        if (
            any(seen[source] < _MOST_REPEATS for source, _ in sentence)
            and len(chosen) < _MOST_SENTENCES
        ):
            chosen.append(sentence)
            seen.update(source for source, _ in sentence)
    ranked = iter(speller.rank([speller.name_of(source) for own in chosen for source, _ in own]))
    examples = []
    for sentence in chosen:
        names = [next(ranked) for _ in sentence]
        for (source, spelling), name, values in zip(
            sentence, names, measure_in_context(model.resources, names), strict=True
        ):
            right = np.array(["".join(path.keys) == target.key(spelling) for path in name.paths])
            examples.append(Example(values, right, min(1, _MOST_REPEATS / seen[source])))
    return fit(examples, CONTEXT_FEATURES, CONTEXT_PRIOR)
