"""Fit the weights of matching: of letters, then of word pairs, then of whole names."""

import random
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from onoma.language.profile import TextPair
from onoma.lexicon.arrays import Floats
from onoma.matching.alignment import NAME_FEATURES
from onoma.matching.letter_fit import LETTER_FEATURES, measure_letters, rule_costs
from onoma.matching.matcher import Matcher
from onoma.matching.weights import bounded, with_defaults
from onoma.matching.word_pairs import CROSS_FEATURES, SAME_FEATURES, WordPair, WordPairs
from onoma.matching.words import SOURCE, TARGET, WordKnowledge
from onoma.rerank.log_linear import fit, yes_or_no
from onoma.rerank.resources import Resources
from onoma.training.matching_examples import LookAlikes, NamePairs, line_up
from onoma.training.reranker.dev_set import Case

_MOST_NAMES = 1500
_MOST_WORDS = 2500
_MOST_IN_ONE_SCRIPT = 500
# How much likelier than a single word a whole name is to be sampled.
_WHOLE_NAME = 5

Labelled = Sequence[tuple[WordPair, bool]]


def tune_matching(
    resources: Resources, cases: Sequence[Case], prior: Mapping[str, float]
) -> dict[str, float]:
    """`fit_matching` on the names that a training run holds out."""
    pairs = (
        (" ".join(unit.letters for unit in case.request.name), reference)
        for case in cases
        for reference in case.references
    )
    return fit_matching(resources, pairs, prior)


def fit_matching(
    resources: Resources, pairs: Iterable[TextPair], prior: Mapping[str, float]
) -> dict[str, float]:
    """The weights for `Manifest.matching`.

    The bundle must not attest these pairs, or matching would learn to trust attested ones alone.
    """
    words, weights, rng = WordKnowledge(resources), with_defaults(prior), random.Random(0)
    names = line_up(Matcher(words, weights), pairs)
    if not names:
        return weights
    alikes = LookAlikes(words, [pair for name in names for pair in name], rng)
    # Whole names are what users match, and a dictionary's single words are tidier than theirs.
    chosen = sorted(names, key=lambda name: rng.random() / (_WHOLE_NAME if len(name) > 1 else 1))
    sample = [pair for name in chosen for pair in name][:_MOST_WORDS]

    across = _across_scripts(sample, alikes, rng)
    texts = [(s.letters, t.letters) for (s, t), _ in across]
    letters = measure_letters(resources, texts, rule_costs(resources, texts))
    weights |= _fitted(letters, [same for _, same in across], LETTER_FEATURES, weights)
    values = WordPairs(words, weights).cross_features([pair for pair, _ in across], letters)
    weights |= _fitted(values, [same for _, same in across], CROSS_FEATURES, weights)

    within = _within_a_script(sample, alikes)
    values = WordPairs(words, weights).same_features([pair for pair, _ in within])
    weights |= _fitted(values, [same for _, same in within], SAME_FEATURES, weights)

    maker = NamePairs(names, alikes, rng)
    labelled = [pair for name in chosen[:_MOST_NAMES] for pair in maker.around(name)]
    alignments = Matcher(words, weights).align([pair[:2] for pair in labelled])
    # Made-up wrong names are never notable, so that is no feature, and its weight stays as it is.
    found = [(a.features, p.same) for a, p in zip(alignments, labelled, strict=True) if a]
    values = np.array([[own.get(name, 0) for name in NAME_FEATURES] for own, _ in found], float)
    return weights | _fitted(values, [same for _, same in found], NAME_FEATURES, weights)


def _across_scripts(pairs: Sequence[WordPair], alikes: LookAlikes, rng: random.Random) -> Labelled:
    labelled = [(pair, True) for pair in pairs]
    for pair in pairs:
        (source, target), wrong = pair, []
        if other := alikes.neighbour(pair):
            wrong.append(rng.choice([(source, other[TARGET]), (other[SOURCE], target)]))
        if listed := alikes.listed(pair):
            wrong.append((source, listed))
        if not wrong and (stranger := rng.choice(pairs)[TARGET]) != target:
            wrong.append((source, stranger))
        labelled += [(other, False) for other in wrong]
    return labelled


def _within_a_script(pairs: Sequence[WordPair], alikes: LookAlikes) -> Labelled:
    labelled: list[tuple[WordPair, bool]] = []
    for pair in pairs:
        for side in (SOURCE, TARGET):
            if (variant := alikes.variant(pair, side)) and (other := alikes.neighbour(pair)):
                labelled += [((pair[side], variant), True), ((pair[side], other[side]), False)]
    return labelled[: 2 * _MOST_IN_ONE_SCRIPT]


def _fitted(
    values: Floats, labels: Sequence[bool], names: Sequence[str], prior: Mapping[str, float]
) -> dict[str, float]:
    """A logistic model at even odds, or nothing if only one kind of example was found."""
    counts = {same: labels.count(same) for same in (True, False)}
    if not all(counts.values()):
        return {}
    examples = [
        yes_or_no(row, same, min(counts.values()) / counts[same])
        for row, same in zip(values, labels, strict=True)
    ]
    fitted = fit(examples, names, prior)
    weights = bounded({name: fitted.get(name, 0.0) for name in names})
    # A feature whose weight has the wrong sign is left out, and the others are fitted without it.
    kept = [place for place, name in enumerate(names) if weights[name] or not fitted.get(name)]
    if len(kept) == len(names):
        return weights
    return weights | _fitted(values[:, kept], labels, [names[place] for place in kept], prior)
