"""The stage of a run that tunes the reranker, once the network and the tables are there."""

import logging
from collections.abc import Sequence

from onoma.bundle.manifest import Manifest
from onoma.files.pairs import NamePair
from onoma.rerank.plans import EFFORTS
from onoma.rerank.resources import Resources
from onoma.rerank.weights import Weights
from onoma.training.matching import tune_matching
from onoma.training.recipe import RerankerSettings
from onoma.training.reranker.dev_set import read_cases
from onoma.training.reranker.mix import users_mix
from onoma.training.reranker.tuning import DEFAULT_PRIOR, Tuner

logger = logging.getLogger(__name__)

Tuned = tuple[dict[str, Weights], dict[str, float]]
"""The reranker's weights by effort, and those of matching."""


def tune(
    resources: Resources,
    dev: Sequence[NamePair],
    settings: RerankerSettings,
    parent: Manifest | None,
) -> Tuned:
    cases = read_cases(dev, resources)
    logger.info("tuning on %d names", len(cases))
    matching = tune_matching(resources, cases, parent.matching if parent else {})
    priors = parent.weights if parent else {}
    if priors and resources.search.hidden_units:
        # A fine-tuning run has far too few names for a hidden layer, and its pairs win anyway.
        return priors, matching
    mix = users_mix(cases, resources, settings.own_conventions)
    weights = {
        effort: Tuner(resources, mix, effort, settings.firmness).tune(
            settings.hidden_share, priors.get(effort, DEFAULT_PRIOR)
        )
        for effort in (EFFORTS if resources.tasks else ())
    }
    return weights, matching
