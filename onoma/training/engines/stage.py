"""Choose, learn and tune the classical engines of a bundle."""

import logging
import time
from collections.abc import Sequence
from pathlib import Path

from onoma.classical.catalogue import CLASSICAL_ENGINES, ENGINES, NEURAL_ENGINES
from onoma.classical.engine import Languages
from onoma.errors import InputError
from onoma.rerank.resources import Resources
from onoma.training.engines.learners import LEARNERS
from onoma.training.engines.training_pairs import TrainingPairs
from onoma.training.engines.tuning import tune_engine
from onoma.training.reranker.dev_set import Case

logger = logging.getLogger(__name__)

# These add only seconds to a run.
_USUAL = ("full", "letter-map", "substring-transducer", "skeleton", "syllable")
_MOST_DEV_WORDS = 400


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
