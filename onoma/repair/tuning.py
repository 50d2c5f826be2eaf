"""Fit repair's weights to translations whose references are known."""

from collections.abc import Iterator, Sequence

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from onoma.language.analyser import Analyser, analyser_of
from onoma.repair.decisions import Reliability, note_repeats
from onoma.repair.renderings import FEATURES, Rendering
from onoma.repair.repairing import Findings, inspect
from onoma.repair.weights import AdapterWeights, adapter_weights, scaled, shared_repair_weights
from onoma.rerank.log_linear import Example, fit
from onoma.rerank.weights import Scorer
from onoma.transliterator import Transliterator, model_of, workers_of

# A word of a name may be written as up to three.
_LONGEST_SPELLING = 3
# Where the reference has the name in a spelling that is no rival, a change does little harm.
_SAME_NAME, _WEIGHT_IF_OUT_OF_REACH = 0.6, 0.2
_LAYER = "layer"


def tune_repair(
    model: Transliterator,
    sources: Sequence[str],
    systems: Sequence[Sequence[str]],
    references: Sequence[str],
) -> AdapterWeights:
    """The shared weights, moved towards what suits the translations of one or more systems."""
    return adapted(list(examples_of(model, sources, systems, references)))


def adapted(examples: Sequence[Example]) -> AdapterWeights:
    """A user has too few names to train the hidden layer, so it is one more feature."""
    shared = shared_repair_weights()
    layer = Scorer(FEATURES, {}, shared.layer)
    extended = [
        own._replace(values=np.column_stack([own.values, layer.scores(own.values)]))
        for own in examples
    ]
    weights = fit(extended, (*FEATURES, _LAYER), shared.weights | {_LAYER: 1.0})
    factor = weights.pop(_LAYER, 0)
    return adapter_weights("repair", weights, shared.layer and scaled(shared.layer, factor))


def examples_of(
    model: Transliterator,
    sources: Sequence[str],
    systems: Sequence[Sequence[str]],
    references: Sequence[str],
) -> Iterator[Example]:
    for translations in systems:
        findings = workers_of(model).map(inspect, list(zip(sources, translations, strict=True)))
        target = analyser_of(model_of(model).target)
        for own in examples_by_line(findings, references, target, len(systems)):
            yield from own


def examples_by_line(
    findings: Sequence[Findings], references: Sequence[str], target: Analyser, systems: int
) -> Iterator[list[Example]]:
    """One for each linked word of one of so many systems' output."""
    renderings = [rendering for own in findings for rendering in own.renderings]
    Reliability().judge(renderings)
    note_repeats(renderings)
    # Systems make the same mistakes, so together they count as about two.
    share = min(1, 2 / systems)
    for own, reference in zip(findings, references, strict=True):
        right = keys_in(reference, target) if own.renderings else set()
        yield [example_of(rendering, right, share) for rendering in own.renderings]


def example_of(rendering: Rendering, right: set[str], weight: float) -> Example:
    """A rival is right if the reference has it and not the system's. Otherwise nothing changes."""
    keys = list(rendering.texts)
    found = [key for key in keys if key in right]
    # In characters, the start of a right spelling is in the reference too.
    found = [key for key in found if key == keys[0] or not any(key in own != key for own in found)]
    if not found and process.extractOne(
        keys[0], right, scorer=Levenshtein.normalized_similarity, score_cutoff=_SAME_NAME
    ):
        weight *= _WEIGHT_IF_OUT_OF_REACH
    wanted = found if found and keys[0] not in found else keys[:1]
    return Example(rendering.values, np.array([key in wanted for key in keys]), weight)


def keys_in(text: str, target: Analyser) -> set[str]:
    """Those of all that could be a word of a name in this text."""
    tokens, keys = target.tokens(text), set()
    words = [place for place, token in enumerate(tokens) if token.key]
    for number, place in enumerate(words):
        size = len([*target.run_ends(tokens, place)]) or _LONGEST_SPELLING
        for split in target.splits(tokens[place].letters):
            key = target.profile.folded(split.stem)
            keys.add(key)
            for later in words[number + 1 : number + size]:
                keys.add(key := key + tokens[later].key)
    return keys
