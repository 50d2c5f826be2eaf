"""Fit repair's weights to translations whose references are known."""

from collections.abc import Iterator, Sequence

import numpy as np

from onoma.language.tokens import tokenise
from onoma.repair.decisions import Reliability, note_repeats
from onoma.repair.renderings import FEATURES
from onoma.repair.repairing import inspect
from onoma.repair.settings import UNTUNED_WEIGHTS
from onoma.rerank.log_linear import Example, fit
from onoma.transliterator import Transliterator, model_of, workers_of


def tune_repair(
    model: Transliterator,
    sources: Sequence[str],
    systems: Sequence[Sequence[str]],
    references: Sequence[str],
) -> dict[str, float]:
    """Weights from the translations of one or more systems."""
    return fit(list(examples_of(model, sources, systems, references)), FEATURES, UNTUNED_WEIGHTS)


def examples_of(
    model: Transliterator,
    sources: Sequence[str],
    systems: Sequence[Sequence[str]],
    references: Sequence[str],
) -> Iterator[Example]:
    """One for each linked word, where a spelling is right if the reference has it."""
    target = model_of(model).resources.target
    # Systems make the same mistakes, so together they count as about two.
    share = min(1, 2 / len(systems))
    for translations in systems:
        findings = workers_of(model).map(inspect, list(zip(sources, translations, strict=True)))
        renderings = [rendering for own in findings for rendering in own.renderings]
        Reliability().judge(renderings)
        note_repeats(renderings)
        for own, reference in zip(findings, references, strict=True):
            words = [token.key for token in tokenise(reference, target) if token.key]
            # A word of a name may be written as up to three.
            right = {"".join(words[i : i + size]) for i in range(len(words)) for size in (1, 2, 3)}
            for rendering in own.renderings:
                correct = np.array([key in right for key in rendering.keys])
                yield Example(rendering.values, correct, share)
