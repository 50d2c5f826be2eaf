"""Tune the weights that choose a spelling in running text, on the names that the miner linked."""

import random
from collections import Counter
from collections.abc import Sequence

import numpy as np

from onoma.language.analyser import analyser_of
from onoma.language.tokens import covered
from onoma.rerank.log_linear import Example, fit
from onoma.spelling.model import Model
from onoma.text.base_forms import BaseForms, bases_of
from onoma.text.context import CONTEXT_FEATURES, CONTEXT_PRIOR, measure_in_context
from onoma.text.markup import Marked, MarkedSpan

_MOST_SENTENCES = 2500
# So that a few names that are in every other sentence do not set the weights.
_MOST_REPEATS = 2


def tune_context(model: Model, forms: BaseForms, marked: Sequence[Marked]) -> dict[str, float]:
    speller, target, analyser = model.speller, model.target, analyser_of(model.source)

    def base_of(text: str, name: MarkedSpan) -> str:
        tokens = analyser.tokens(text) if analyser.declensions.cells else []
        if not (places := [n for n in covered(tokens, name.start, name.end) if tokens[n].key]):
            return text[name.start : name.end]
        return " ".join(bases_of([tokens[n].text for n in places], forms.of(tokens, places)[0][1]))

    seen: Counter[str] = Counter()
    chosen: list[list[tuple[str, str]]] = []
    for own in random.Random(0).sample(marked, len(marked)):
        is_new = any(seen[name.spelling] < _MOST_REPEATS for name in own.names)
        if is_new and len(chosen) < _MOST_SENTENCES:
            pairs = [
                (base_of(own.text, name), name.spelling) for name in own.names if name.spelling
            ]
            chosen.append([pair for pair in pairs if speller.name_of(pair[0])])
            seen.update(spelling for _, spelling in pairs)
    ranked = iter(speller.rank([speller.name_of(source) for own in chosen for source, _ in own]))
    examples = []
    for sentence in chosen:
        names = [next(ranked) for _ in sentence]
        for (_, spelling), name, values in zip(
            sentence, names, measure_in_context(model.resources, names), strict=True
        ):
            right = np.array(["".join(path.keys) == target.key(spelling) for path in name.paths])
            examples.append(Example(values, right, min(1, _MOST_REPEATS / seen[spelling])))
    return fit(examples, CONTEXT_FEATURES, CONTEXT_PRIOR)
