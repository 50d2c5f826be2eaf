"""Features of a word's candidates that need only tables, and so are cheap enough for all."""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.lexicon import WORD_COUNTS, Lexicon
from onoma.rerank.pool import Pool
from onoma.rerank.resources import Resources

# How many bearers' worth of trust goes to the overall mix of origins.
_ORIGIN_SMOOTHING = 2.0
_NOTABLE, _WEB = map(WORD_COUNTS.index, ("notable", "web"))
_WEB_COUNT_OF_A_BEARER = 9.0
# Up to the first excess over the cheapest candidate a user's name fits; at the second, not at all.
_FITTING_COSTS = (0.35, 0.8)
_TAUGHT = 10.0


class TableFeature(ABC):
    names: tuple[str, ...]

    def __init__(self, resources: Resources) -> None:
        self.resources = resources

    def measure(self, pools: Sequence[Pool]) -> list[Floats]:
        return [np.array(self.columns(pool), float).T for pool in pools]

    @abstractmethod
    def columns(self, pool: Pool) -> Sequence[ArrayLike]: ...


class BeamScore(TableFeature):
    """The network's opinion, as far as the beam search has already given it."""

    names = ("beam_score", "in_beam", "origin_beam_score")

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        floor = min(pool.guesses.values(), default=0.0)
        beams = [pool.beams[cluster] for cluster in pool.word.origins if pool.beams.get(cluster)]
        floors = [min(beam.values()) for beam in beams]
        return [
            [pool.guesses.get(key, floor) for key in pool.options],
            [key in pool.guesses for key in pool.options],
            [
                max(
                    beam.get(option.spelling, low) - low
                    for beam, low in zip(beams, floors, strict=True)
                )
                if beams and option.spelling
                else 0
                for option in pool.options.values()
            ],
        ]


class EngineScore(TableFeature):
    """How far a classical engine puts the candidate behind its best, and whether it found it."""

    def __init__(self, resources: Resources, engine: str) -> None:
        super().__init__(resources)
        self.names = (engine, f"in_{engine}")

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        advice = pool.advice[self.names[0]]
        best, worst = max(advice.values(), default=0), min(advice.values(), default=0)
        return [
            [advice.get(key, worst) - best for key in pool.options],
            [key in advice for key in pool.options],
        ]


class EditDistance(TableFeature):
    """Distance to the network's n-best (Kashani and others 2007, section 4.3)."""

    names = ("least_edits", "expected_edits")

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        guesses = pool.guesses or {"": 0.0}
        edits = cdist(list(guesses), pool.keys, scorer=Levenshtein.distance, dtype=np.int32)
        shares = np.exp(np.array(list(guesses.values())) - max(guesses.values()))
        return [edits.min(axis=0), shares @ edits / shares.sum()]


class Repetitions(TableFeature):
    """How many of the n-best share the candidate's skeleton (Kashani and others 2007, 4.3)."""

    names = ("repetitions",)

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        skeletons = self.resources.lexicon.skeletons
        skeleton = {key: skeletons.of(key, limit=1)[0] for key in {*pool.options, *pool.guesses}}
        counts = Counter(skeleton[key] for key in pool.guesses)
        return [np.log1p([counts[skeleton[key]] for key in pool.options])]


class RuleCost(TableFeature):
    names = ("rule_cost",)

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        return [self.resources.rules.costs(pool.word.key, pool.keys, styles=False)]


class StyledRuleCost(TableFeature):
    """The rule cost when a name may pay once for being French, German and so on."""

    names = ("styled_rule_cost",)

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        return [self.resources.rules.costs(pool.word.key, pool.keys)]


class Shape(TableFeature):
    names = ("letter_model", "length")

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        return [self.resources.letter_model.log_probabilities(pool.keys), [*map(len, pool.options)]]


class Frequency(TableFeature):
    names = (
        *(f"{kind}_count" for kind in WORD_COUNTS),
        *("in_lexicon", "in_people", "in_notable", "in_pairs", "in_places"),
        *("bearers", "in_lexicon_by_length", "fame"),
    )

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        entries = pool.entries
        counts = self.resources.lexicon.log_counts(entries).T
        bearers = np.log1p(np.expm1(counts[:3]).sum(axis=0))
        # Dev sets of new words leave out every trained target, which would teach that a new
        # way of writing a trained name can never be that name.
        counts[WORD_COUNTS.index("pairs")] *= bool(pool.attestations)
        return [
            *counts,
            entries >= 0,
            *(counts[:4] > 0),
            bearers,
            # A long word is less likely than a short one to meet an entry by chance.
            (entries >= 0) * np.log(len(pool.word.key) / 6),
            # A notable name that the web mentions far more than its number of bearers explains.
            (counts[_NOTABLE] > 0) * np.maximum(counts[_WEB] - bearers - _WEB_COUNT_OF_A_BEARER, 0),
        ]


class OriginFit(TableFeature):
    names = ("given_origin_fit", "likely_origin_fit")

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        lexicon, word = self.resources.lexicon, pool.word
        fit = np.zeros(len(pool.options))
        if word.origins:
            clusters = [lexicon.header.clusters.index(cluster) for cluster in word.origins]
            fit = np.log(origin_lift(lexicon, pool.entries)[:, clusters].mean(axis=1))
        return [fit * word.origin_given, fit * (not word.origin_given)]


class AttestedCounts(TableFeature):
    names = (
        *("attested", "attested_count", "attested_share", "attested_as_written"),
        *("attested_in_given_origin", "attested_in_likely_origin"),
    )

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        word = pool.word
        counts = np.zeros((3, len(pool.options)))
        totals = np.zeros(3)
        position = {key: index for index, key in enumerate(pool.options)}
        for row in pool.attestations:
            # A hamza that is given on both sides and differs marks another name.
            agrees = not row.source or word.letters in (word.key, row.source)
            share = row.weight * np.array(
                [1 if agrees else 0.1, row.source == word.letters, row.cluster in word.origins]
            )
            totals += share
            if row.target in position:
                counts[:, position[row.target]] += share
        overall = (counts[0] + 0.1) / (totals[0] + 1)
        in_origin = np.log((counts[2] + 2 * overall) / (totals[2] + 2) / overall)
        return [
            counts[0] > 0,
            np.log1p(counts[0]),
            counts[0] / (totals[0] + 1),
            counts[1] / (totals[1] + 1),
            in_origin * word.origin_given,
            in_origin * (not word.origin_given),
        ]


class Preferred(TableFeature):
    """Log-odds for being on the user's list. The shorter the list, the more it says."""

    names = ("in_your_lexicon",)

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        preferred = self.resources.preferred
        if preferred is None:
            return [np.zeros(len(pool.options))]
        bonus = float(np.clip(np.log(2e7 / max(1, len(preferred.keys))), 3, 8))
        entries = preferred.find(pool.keys)
        values = bonus * (entries >= 0) + 0.5 * preferred.log_counts(entries)[:, 0]
        if values.any():
            # A listed name that lacks a letter of the source is another name, however dear.
            costs = self.resources.rules.costs(pool.word.key, pool.keys)
            values *= np.interp(costs - costs.min(), _FITTING_COSTS, (1, 0))
        return [values]


class Taught(TableFeature):
    """Log-odds for a pair that the user fine-tuned on, which outranks what the base has learned."""

    names = ("in_your_pairs",)

    def columns(self, pool: Pool) -> Sequence[ArrayLike]:
        counts: dict[str, float] = defaultdict(float)
        for row in self.resources.taught.of(pool.word.key) if self.resources.taught else ():
            counts[self.resources.target.key(row.target)] += row.weight
        most = max(counts.values(), default=1)
        return [[_TAUGHT * counts[key] / most for key in pool.options]]


def origin_lift(lexicon: Lexicon, entries: Ids) -> Floats:
    """P(origin | word) / P(origin), for each word and each cluster."""
    sizes = np.array(lexicon.header.cluster_sizes) + 1
    prior = sizes / sizes.sum()
    counts = lexicon.origin_counts(entries, np.arange(len(prior)))
    total = counts.sum(axis=1, keepdims=True)
    lift: Floats = (counts / prior + _ORIGIN_SMOOTHING) / (total + _ORIGIN_SMOOTHING)
    # The labels are noisy, and any name may turn up anywhere.
    return 0.95 * lift + 0.05
