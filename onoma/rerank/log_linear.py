"""Fit a log-linear model to lists of alternatives, by Newton's method."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Floats, Ids
from onoma.rerank.weights import FIXED

_PULL_TO_PRIOR = 1.5
_MIN_SIGHTINGS = 5
_MAX_STEPS = 40
_NEGLIGIBLE = 1e-4


class Example(NamedTuple):
    values: Floats
    """A row of features for each alternative."""
    correct: NDArray[np.bool_]
    weight: float = 1.0


def yes_or_no(values: Floats, yes: bool, weight: float = 1.0) -> Example:
    """An example for a logistic model, which is a choice between these values and zeros."""
    return Example(np.array([values, 0 * values]), np.array([yes, not yes]), weight)


def logistic(log_odds: Floats) -> Floats:
    probabilities: Floats = 1 / (1 + np.exp(-np.clip(log_odds, -30, 30)))
    return probabilities


def fit(
    examples: Sequence[Example],
    names: Sequence[str],
    prior: Mapping[str, float],
    firmness: float = 1.0,
) -> dict[str, float]:
    """The weights that make the correct alternatives likeliest; with no evidence, the prior.

    `firmness` multiplies the pull towards the prior.
    """
    usable = [example for example in examples if example.correct.any() and example.weight]
    if not usable:
        return dict(prior)
    values = np.vstack([example.values for example in usable])
    correct = np.concatenate([example.correct for example in usable])
    sizes = np.array([len(example.correct) for example in usable])
    starts = np.cumsum(sizes) - sizes
    importance = np.array([example.weight for example in usable])
    owners = np.repeat(np.arange(len(usable)), sizes)
    row_importance = importance[owners]
    centre = np.array([prior.get(name, 0.0) for name in names])
    # A feature that hardly any right answer has keeps its prior. Dev names are kept out of the
    # training pairs, for instance, which does not make a spelling from those pairs wrong.
    fires = (values[correct] != 0).sum(axis=0) >= _MIN_SIGHTINGS
    fires &= [name not in FIXED for name in names]
    pull = np.where(fires, _PULL_TO_PRIOR * firmness, 1e7)

    def softmax(scores: Floats) -> tuple[Floats, Floats]:
        totals = np.logaddexp.reduceat(scores, starts)
        return np.exp(scores - np.repeat(totals, sizes)), totals

    def evaluate(weights: Floats) -> tuple[float, Floats, Floats]:
        scores = values @ weights
        expected, totals = softmax(scores)
        wanted, correct_totals = softmax(np.where(correct, scores, -np.inf))
        penalty = pull @ (weights - centre) ** 2 / 2
        return importance @ (totals - correct_totals) + penalty, expected, wanted

    weights = centre
    loss, expected, wanted = evaluate(weights)
    for _ in range(_MAX_STEPS):
        gradient = (row_importance * (expected - wanted)) @ values + pull * (weights - centre)
        hessian = _curvature(values, expected, owners, importance)
        step = np.linalg.solve(hessian + np.diag(pull), gradient)
        if gradient @ step < 1e-3:
            break
        while (trial := evaluate(weights - step))[0] > loss and np.abs(step).max() > 1e-9:
            step /= 2
        weights, (loss, expected, wanted) = weights - step, trial
    fitted = zip(names, weights.round(4).tolist(), strict=True)
    return {name: weight for name, weight in fitted if weight and name not in FIXED}


def _curvature(values: Floats, expected: Floats, owners: Ids, importance: Floats) -> Floats:
    """The Hessian, less the hopeless alternatives, which are most. It only steers the steps."""
    rows = np.flatnonzero(expected > _NEGLIGIBLE * expected.max())
    values, chances, owners = values[rows].astype(float, copy=False), expected[rows], owners[rows]
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    means = np.add.reduceat(values * chances[:, None], starts)
    values -= np.repeat(means, np.diff(starts, append=len(rows)), axis=0)
    values *= np.sqrt(chances * importance[owners])[:, None]
    hessian: Floats = values.T @ values
    return hessian
