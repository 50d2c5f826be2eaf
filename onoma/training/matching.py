"""Fit the weights of pair scoring."""

import random
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from onoma.matching.scoring import FEATURES, measure_pairs
from onoma.rerank.log_linear import fit, yes_or_no
from onoma.rerank.resources import Resources
from onoma.training.reranker.dev_set import Case

_PRIOR = {"bias": 2.0, "rule_cost": -3.0, "source_length": 0.3}


def tune_matching(
    resources: Resources, cases: Sequence[Case], prior: Mapping[str, float]
) -> dict[str, float]:
    """Fit on each dev word against its spelling, a look-alike, and another word's spelling."""
    words = {
        unit.letters: keys
        for case in cases
        for unit, keys in zip(case.request.name, case.word_keys, strict=True)
        if keys
    }
    rng = random.Random(0)
    answers = [min(keys) for keys in words.values()]
    labelled = []
    for (letters, keys), answer in zip(words.items(), answers, strict=True):
        wrong = [look_alike(resources, letters, keys, rng), rng.choice(answers)]
        labelled.append(((letters, answer), True, 1.0))
        labelled += [((letters, key), False, 0.5) for key in wrong if key and key not in keys]
    values = measure_pairs(resources, [pair for pair, _, _ in labelled])
    examples = [
        yes_or_no(row, same, weight)
        for row, (_, same, weight) in zip(values, labelled, strict=True)
    ]
    return fit(examples, FEATURES, prior or _PRIOR)


def look_alike(
    resources: Resources, letters: str, answers: Iterable[str], rng: random.Random
) -> str:
    """Another listed name with the source's skeleton, or an empty string."""
    lexicon = resources.lexicon
    entries = lexicon.look_up(resources.skeletons.of(resources.source.key(letters), limit=1))
    entries = entries[lexicon.log_counts(entries)[:, :3].any(axis=1)]
    others = np.setdiff1d(entries, lexicon.find(answers))
    return lexicon.keys[int(others[rng.randrange(len(others))])] if len(others) else ""
