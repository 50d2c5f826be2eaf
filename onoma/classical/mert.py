"""Minimum-error weight tuning (Och 2003), one weight at a time along a grid."""

from collections.abc import Collection, Sequence

import numpy as np

from onoma.lexicon.arrays import Floats

# Smallest first, so that a tie keeps the weight nearest to where it was.
_MOVES = [sign * 2 ** (power / 2) for power in range(-12, 8) for sign in (1, -1)]
_ROUNDS = 5


def tune_weights(
    lists: Sequence[tuple[Floats, Floats]], weights: Floats, fixed: Collection[int] = (0,)
) -> Floats:
    """The weights under which the best of each n-best list gains most.

    A list is a row of feature values for each hypothesis, and what choosing each would gain.
    """
    lists = [(values, gains) for values, gains in lists if len(gains) and np.ptp(gains)]
    weights = weights.astype(float)
    if not lists:
        return weights
    longest = max(len(gains) for _, gains in lists)
    # Short lists are filled with copies of their last row, which change no choice.
    rows = [np.minimum(np.arange(longest), len(gains) - 1) for _, gains in lists]
    values, gains = (
        np.array([item[part][row] for item, row in zip(lists, rows, strict=True)])
        for part in (0, 1)
    )

    def gain(scores: Floats) -> float:
        return float(np.take_along_axis(gains, scores.argmax(axis=1)[:, None], 1).sum())

    for _ in range(_ROUNDS):
        before = weights.copy()
        for feature in (f for f in range(len(weights)) if f not in fixed):
            scores, column = values @ weights, values[..., feature]
            weights[feature] += max([0.0, *_MOVES], key=lambda m: gain(scores + m * column))
        if (weights == before).all():
            break
    return weights
