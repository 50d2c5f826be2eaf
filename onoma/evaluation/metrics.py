"""The NEWS metrics and their companions, name by name and with bootstrap intervals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel, LCSseq, Levenshtein

from onoma.lexicon.arrays import Floats

MAX_CANDIDATES = 10
RESAMPLES = 1000
SEED = 12345
SURE = 0.8
_FAR = 3
_TOP_K = (2, 3, 5, 10)


class Estimate(NamedTuple):
    value: float
    low: float
    high: float
    """With `low`, the 95% bootstrap interval."""


def score_name(candidates: Sequence[str], references: Sequence[str]) -> dict[str, float]:
    """Both lists are compared as they are. A repeated candidate counts once."""
    candidates = list(dict.fromkeys(candidates))[:MAX_CANDIDATES]
    references = list(dict.fromkeys(references))
    right = [candidate in references for candidate in candidates]
    best = candidates[0] if candidates else ""

    def average_precision(count: int) -> float:
        return sum(sum(right[:k]) / k for k in range(1, count + 1)) / max(1, count)

    closest = min(references, key=lambda reference: Indel.distance(best, reference))
    nearest = min(references, key=lambda reference: Levenshtein.distance(best, reference))
    return {
        "acc": float(any(right[:1])),
        **{f"top_{k}": float(any(right[:k])) for k in _TOP_K},
        "mean_f": 2 * LCSseq.similarity(best, closest) / max(1, len(best) + len(closest)),
        "mrr": 1 / (right.index(True) + 1) if any(right) else 0.0,
        "map_ref": average_precision(len(references)),
        "map_10": average_precision(MAX_CANDIDATES),
        "map_sys": average_precision(len(candidates)),
        "levenshtein": Levenshtein.distance(best, nearest),
        "far_miss": float(Levenshtein.distance(best, nearest) >= _FAR),
        "reference_length": len(nearest),
    }


def summarise(names: Sequence[dict[str, float]]) -> dict[str, Estimate]:
    """The mean of each metric. The character error rate is all edits over all letters."""
    labels = list(names[0])
    table = np.array([list(name.values()) for name in names])
    rng = np.random.default_rng(SEED)
    draws = (
        np.bincount(rng.integers(len(table), size=len(table)), minlength=len(table))
        for _ in range(RESAMPLES)
    )
    means = np.array([table.sum(axis=0), *(counts @ table for counts in draws)]) / len(table)
    columns = dict(zip(labels, means.T, strict=True))
    columns["cer"] = columns["levenshtein"] / np.maximum(columns.pop("reference_length"), 1e-9)
    return {
        label: Estimate(float(values[0]), *np.percentile(values[1:], [2.5, 97.5]).tolist())
        for label, values in columns.items()
    }


def calibration_error(confidences: Floats, right: Floats, bins: int = 10) -> float:
    """The mean gap between confidence and accuracy, over bins of equal width."""
    bin_of = np.minimum((confidences * bins).astype(int), bins - 1)
    return float(np.abs(np.bincount(bin_of, confidences - right)).sum() / len(right))


def right_when_sure(confidences: Floats, right: Floats) -> float | None:
    """The accuracy of first spellings with a confidence of `SURE` or more, if there are any."""
    sure = confidences >= SURE
    return float(right[sure].mean()) if sure.any() else None
