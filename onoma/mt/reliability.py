"""Judge from its output alone how well a system spells names, so that a good one is left alone."""

import math
from collections.abc import Sequence

import numpy as np

from onoma.mt.renderings import FEATURES, Rendering
from onoma.rerank.weights import as_vector

# Onoma's own opinion, which does not look at what the system wrote.
_OPINION = as_vector(
    {"word_score": 1, "name_score": 1, "known_name": 2, "web_count": 2, "listed": 2}, FEATURES
)
_LISTED, _SYSTEM, _RELIABLE = map(FEATURES.index, ("listed", "system", "system_reliability"))
# Open models miss about this share; it stands in for as many names as the second figure.
_USUAL_MISSES, _USUAL_WEIGHT = 0.15, 20


def judge_system(renderings: Sequence[Rendering]) -> float:
    """Above zero for a system better than usual. It is also filled in as a feature.

    A miss is a spelling that no list has, where Onoma is sure of a listed one.
    """
    missed = {}
    for rendering in (rendering for rendering in renderings if len(rendering.values)):
        scores = rendering.values @ _OPINION
        if rendering.values[scores.argmax(), _LISTED] and scores.max() - np.logaddexp.reduce(
            scores
        ) > math.log(0.5):
            missed[rendering.link.source] = not rendering.values[0, _LISTED]
    share = (sum(missed.values()) + _USUAL_MISSES * _USUAL_WEIGHT) / (len(missed) + _USUAL_WEIGHT)
    reliability = math.log(_USUAL_MISSES / share)
    for rendering in renderings:
        rendering.values[:, _RELIABLE] = rendering.values[:, _SYSTEM] * reliability
    return reliability
