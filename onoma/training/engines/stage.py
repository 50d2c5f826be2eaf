"""Choose, learn and tune the classical engines of a bundle."""

import logging
import time
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import numpy as np

from onoma.classical.catalogue import CLASSICAL_ENGINES, ENGINES, NEURAL_ENGINES
from onoma.classical.engine import Engine, Languages
from onoma.classical.mert import tune_weights
from onoma.errors import InputError
from onoma.rerank.resources import Resources
from onoma.training.engines.learners import LEARNERS
from onoma.training.engines.training_pairs import TrainingPairs
from onoma.training.reranker.dev_set import Case

logger = logging.getLogger(__name__)

# These add only seconds to a run.
_USUAL = ("full", "letter-map", "substring-transducer", "skeleton", "syllable")
_MOST_DEV_WORDS = 400


_TUNING_PASSES = 2


def choose_engines(wanted: Sequence[str], languages: Languages) -> tuple[str, ...]:
    """The first is the bundle's default. With none wanted: the network and the quick ones."""
    misfits = {name: engine.misfit(languages) for name, engine in CLASSICAL_ENGINES.items()}
    fitting = [name for name in ENGINES if not misfits.get(name)]
    for name in wanted:
        if name not in fitting:
            why = f"does not fit this pair, as {misfits[name]}" if name in misfits else "is unknown"
            raise InputError(f"the engine {name!r} {why}: choose one of {', '.join(fitting)}")
    chosen = list(wanted or (name for name in _USUAL if name in fitting))
    neural = NEURAL_ENGINES if set(chosen) & set(NEURAL_ENGINES) else ()
    return tuple(dict.fromkeys([chosen[0], *neural, *chosen]))


def learn_engine(
    folder: Path,
    name: str,
    corpus: TrainingPairs,
    resources: Resources,
    dev: Sequence[Case],
) -> None:
    started = time.monotonic()
    learned = LEARNERS[name](corpus, resources)
    words = {
        resources.source.folded(unit.letters): keys
        for case in dev[:: len(dev) // _MOST_DEV_WORDS + 1]
        for unit, keys in zip(case.request.name, case.word_keys, strict=True)
        if keys
    }
    tune_engine(CLASSICAL_ENGINES[name](resources, learned), words)
    learned.save(folder)
    logger.info("engine %s: learned in %.0f s", name, time.monotonic() - started)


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
