"""Fit the two models behind a confidence."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Floats
from onoma.rerank.confidence import SIGNS
from onoma.rerank.log_linear import fit, yes_or_no


def fit_confidence(
    outcomes: Sequence[tuple[Floats, NDArray[np.bool_], float]],
) -> tuple[dict[str, float], dict[str, float]]:
    """From each name's signs, which of its paths are right, and its weight."""
    top = [yes_or_no(signs, bool(right[0]), weight) for signs, right, weight in outcomes]
    other = [yes_or_no(signs, bool(right.any()), w) for signs, right, w in outcomes if not right[0]]
    return fit(top, SIGNS, {"log_odds": 1.0}), fit(other, SIGNS, {})
