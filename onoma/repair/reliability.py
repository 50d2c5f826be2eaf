"""Judge from its output alone how well a system spells names, so that a good one is left alone."""

import math
from collections.abc import Sequence

import numpy as np

from onoma.repair.renderings import FEATURES, Rendering
from onoma.rerank.weights import as_vector

# Onoma's own opinion, which does not look at what the system wrote.
_OPINION = as_vector({"word_score": 1, "name_fame": 2, "web_count": 2, "listed": 2}, FEATURES)
_LISTED, _RELIABLE, _LISTED_RELIABLE = map(
    FEATURES.index, ("listed", "system_reliability", "system_listed_reliability")
)
# Open models miss about this share; it stands in for as many names as the second figure.
_USUAL_MISSES, _USUAL_WEIGHT = 0.15, 20


class Reliability:
    """A miss is a spelling that no list has, where Onoma is sure of a listed one."""

    def __init__(self) -> None:
        self._misses, self._names = _USUAL_MISSES * _USUAL_WEIGHT, _USUAL_WEIGHT

    def judge(self, renderings: Sequence[Rendering]) -> float:
        """Above zero for a system better than usual so far. It is also filled in as a feature."""
        missed = {}
        for rendering in renderings:
            scores = rendering.values @ _OPINION
            sure = scores.max() - np.logaddexp.reduce(scores) > math.log(0.5)
            if sure and rendering.values[scores.argmax(), _LISTED]:
                missed[rendering.source] = not rendering.values[0, _LISTED]
        self._misses += sum(missed.values())
        self._names += len(missed)
        reliability = math.log(_USUAL_MISSES * self._names / self._misses)
        for own in (rendering.values[0] for rendering in renderings):
            own[_RELIABLE], own[_LISTED_RELIABLE] = reliability, reliability * own[_LISTED]
        return reliability


def margin_for(reliability: float) -> float:
    """How much likelier than the system's own a spelling must be, in log-odds.

    Human translations are judged at about 0.8, and there it leaves all but plain slips alone.
    """
    above_usual = max(0, reliability)
    return 4 * above_usual + 3 * above_usual**2
