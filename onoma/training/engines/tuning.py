"""Tune an engine's weights for the fewest errors on dev words."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from onoma.classical.engine import Engine
from onoma.classical.mert import tune_weights

_TUNING_PASSES = 2


def tune_engine(engine: Engine, dev: Mapping[str, Collection[str]]) -> None:
    """From each source's key and its right keys. Weights change the search, so it is rerun."""
    if len(engine.features) == 1:
        return
    fold, tried = engine.tables.target.folded, []
    seen: dict[str, dict[str, Sequence[float]]] = {key: {} for key in dev}
    for remaining in reversed(range(_TUNING_PASSES + 1)):
        vector, right = np.array(list(engine.weights.values())), 0
        for key, answers in dev.items():
            if proposals := engine.propose(key, ""):
                best = (np.array(list(proposals.values())) @ vector).argmax()
                right += fold(list(proposals)[best]) in answers
                seen[key].update(proposals)
        tried.append((right, engine.weights))
        if remaining:
            lists = [
                (
                    np.array(list(rows.values())),
                    np.array([fold(t) in dev[key] for t in rows]) * 1.0,
                )
                for key, rows in seen.items()
            ]
            tuned = tune_weights(lists, vector).round(4).tolist()
            engine.weights = dict(zip(engine.features, tuned, strict=True))
    engine.weights = engine.learned.weights = max(tried, key=lambda attempt: attempt[0])[1]
