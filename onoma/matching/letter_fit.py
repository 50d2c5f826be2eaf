"""How well the letters of a source word and a target word fit, whoever bears them."""

from collections.abc import Sequence

import numpy as np

from onoma.language.profile import TextPair
from onoma.lexicon.arrays import Floats
from onoma.neural.decoder import Prompt
from onoma.neural.vocabulary import task_token
from onoma.rerank.resources import Resources

LETTER_FEATURES = (
    "bias",
    "rule_cost",
    "source_length",
    "target_length",
    "letter_model",
    "network",
    "channel",
)
_LEAST_LOG_PROBABILITY = -40.0


def rule_costs(resources: Resources, pairs: Sequence[TextPair]) -> Floats:
    source, target = resources.source, resources.target
    return resources.rules.costs_of([(source.key(s), [target.key(t)]) for s, t in pairs])


def measure_letters(resources: Resources, pairs: Sequence[TextPair], costs: Floats) -> Floats:
    """A row of `LETTER_FEATURES` for each pair, given its `rule_costs`."""
    source, target, model = resources.source, resources.target, resources.letter_model
    values = np.zeros((len(pairs), len(LETTER_FEATURES)))
    if not pairs:
        return values
    keys = [target.key(t) for _, t in pairs]
    values[:, 0], values[:, 1] = 1, costs
    values[:, 2], values[:, 3] = [len(source.key(s)) for s, _ in pairs], [*map(len, keys)]
    # A rare spelling that fits is strong evidence, but gibberish is not rarer than chance.
    values[:, 4] = np.maximum(model.log_probabilities(keys), model.by_chance(keys))
    forward, channel = task_token("spelling", target), task_token("key", source)
    if "forward" in resources.tasks:
        values[:, 5] = resources.decoder.score(
            [(Prompt(s, forward), target.spell(t)) for s, t in pairs]
        )
    if "channel" in resources.tasks:
        values[:, 6] = resources.decoder.score(
            [(Prompt(t, channel), source.key(s)) for s, t in pairs]
        )
    values[:, 5:] = np.maximum(values[:, 5:], _LEAST_LOG_PROBABILITY)
    return values
