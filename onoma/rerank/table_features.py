"""Features of a word's candidates that need only tables, and so are cheap enough for all."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cpdist

from onoma.lexicon import priors
from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.lexicon import WORD_COUNTS, Lexicon
from onoma.rerank.pool import Batch, Pool
from onoma.rerank.resources import Resources
from onoma.rerank.rule_costs import rule_costs
from onoma.rerank.settings import (
    ORIGINS,
    USERS_LISTS,
)

Columns = Sequence[ArrayLike]


_MODELS = ("beam_score", "network", "channel", "rule_cost", "letter_model", "length")
_COUNTS = ("in_lexicon", "in_people", "in_notable", "people_count", "notable_count", "bearers")
_FAME = ("places_count", "ordinary_count", "fame")
_CONJOINED = {
    "in_lexicon": (*_MODELS, "least_edits"),
    "familiar": (*_MODELS, *_COUNTS, "census_count", "web_count", "first_count", *_FAME),
    "origin_given": ("network", "channel", "in_lexicon", "in_notable", "bearers", "attested_count"),
    "attested": ("rule_cost", "styled_rule_cost"),
    "native": (
        *("beam_score", "network", "channel", "rule_cost", "in_lexicon", "bearers"),
        *("native_bearers", "attested_share", "web_count"),
    ),
}


class TableFeature:
    names: tuple[str, ...]

    def __init__(self, resources: Resources) -> None:
        self.resources = resources


class BeamScore(TableFeature):
    """The network's opinion, as far as the beam search has already given it."""

    names = ("beam_score", "in_beam", "origin_beam_score", "in_origin_beam")

    def measure(self, batch: Batch) -> Columns:
        values = np.zeros((len(self.names), len(batch.keys)))
        score, found, by_origin, found_by_origin = values
        score[:] = batch.spread([min(pool.guesses.values(), default=0) for pool in batch.pools])
        for pool, span in batch.spans():
            for key, guess in pool.guesses.items():
                if key in pool.options:
                    row = batch.keys.index(key, span.start)
                    score[row], found[row] = guess, 1
            for beam in filter(None, map(pool.beams.get, pool.word.origins)):
                for row, option in enumerate(pool.options.values(), span.start):
                    if option.spelling and option.spelling in beam:
                        lead = beam[option.spelling] - min(beam.values())
                        by_origin[row], found_by_origin[row] = max(by_origin[row], lead), 1
        return list(values)


class EngineScore(TableFeature):
    """How far a classical engine puts the candidate behind its best, and whether it found it."""

    def __init__(self, resources: Resources, engine: str) -> None:
        super().__init__(resources)
        self.names = (engine, f"in_{engine}")

    def measure(self, batch: Batch) -> Columns:
        behind, found = list[float](), list[bool]()
        for pool in batch.pools:
            advice = pool.advice[self.names[0]]
            best, worst = max(advice.values(), default=0), min(advice.values(), default=0)
            behind += (advice.get(key, worst) - best for key in pool.options)
            found += (key in advice for key in pool.options)
        return [behind, found]


class EditDistance(TableFeature):
    """Distance to the network's n-best (Kashani and others 2007, section 4.3)."""

    names = ("least_edits", "expected_edits")

    def measure(self, batch: Batch) -> Columns:
        beams = [list(pool.guesses.items()) or [("", 0.0)] for pool in batch.pools]
        width = max(map(len, beams))
        # A short beam is filled up with copies that have no share.
        beams = [beam + [(beam[0][0], -math.inf)] * (width - len(beam)) for beam in beams]
        guesses = batch.spread(np.array([[key for key, _ in beam] for beam in beams], object))
        scores = np.array([[score for _, score in beam] for beam in beams])
        shares = np.exp(scores - np.logaddexp.reduce(scores, axis=1, keepdims=True))
        edits = np.array(
            [cpdist(own.tolist(), batch.keys, scorer=Levenshtein.distance) for own in guesses.T]
        )
        return [edits.min(axis=0), sum(edits * batch.spread(shares).T)]


class Repetitions(TableFeature):
    """How many of the n-best share the candidate's skeleton (Kashani and others 2007, 4.3)."""

    names = ("repetitions",)

    def measure(self, batch: Batch) -> Columns:
        return [np.log1p([count for pool in batch.pools for count in self._counts(pool)])]

    def _counts(self, pool: Pool) -> list[int]:
        skeletons = self.resources.lexicon.skeletons
        skeleton = {key: skeletons.likeliest(key) for key in {*pool.options, *pool.guesses}}
        counts = Counter(skeleton[key] for key in pool.guesses)
        return [counts[skeleton[key]] for key in pool.options]


class RuleCost(TableFeature):
    """With `styles`, a name may pay once for being French, German and so on."""

    def __init__(self, resources: Resources, *, styles: bool) -> None:
        super().__init__(resources)
        self.names, self._styles = ("styled_rule_cost" if styles else "rule_cost",), styles

    def measure(self, batch: Batch) -> Columns:
        wanted = [(pool, pool.options) for pool in batch.pools]
        costs = rule_costs(self.resources.rules, wanted, styles=self._styles)
        return [np.minimum(costs, self.resources.search.most_rule_cost or np.inf)]


class Shape(TableFeature):
    names = ("letter_model", "length")

    def measure(self, batch: Batch) -> Columns:
        return [self.resources.letter_model.log_probabilities(batch.keys), [*map(len, batch.keys)]]


class Frequency(TableFeature):
    names = (
        *(f"{kind}_count" for kind in WORD_COUNTS),
        *("in_lexicon", "in_people", "in_notable", "in_pairs", "in_places"),
        *("bearers", "in_lexicon_by_length", "fame"),
    )

    def measure(self, batch: Batch) -> Columns:
        entries, pools = batch.entries, batch.pools
        counts = self.resources.lexicon.counts(entries)
        # A dev set of new words has no spelling that the pairs hold. Counted for a new source,
        # the pairs would therefore learn to speak against a spelling.
        is_attested = batch.spread([bool(pool.attestations) for pool in pools])
        shown = counts._replace(pairs=counts.pairs * is_attested)
        return [
            *shown,
            entries >= 0,
            *(count > 0 for count in shown[:4]),
            counts.borne,
            # A long word is less likely than a short one to meet an entry by chance.
            (entries >= 0) * batch.spread([math.log(len(p.word.key) / 6) for p in pools]),
            priors.fame(counts),
        ]


class OriginFit(TableFeature):
    names = ("given_origin_fit", "likely_origin_fit")

    def measure(self, batch: Batch) -> Columns:
        lexicon, words = self.resources.lexicon, [pool.word for pool in batch.pools]
        clusters = lexicon.header.clusters
        chosen = batch.spread([[cluster in word.origins for cluster in clusters] for word in words])
        fit = origin_fit(origin_lift(lexicon, batch.entries), chosen)
        given = batch.spread([word.origin_given for word in words])
        return [fit * given, fit * (1 - given)]


class AttestedCounts(TableFeature):
    names = (
        *("attested", "attested_count", "attested_share", "attested_as_written"),
        *("attested_in_given_origin", "attested_in_likely_origin"),
    )

    def measure(self, batch: Batch) -> Columns:
        attested: dict[int, list[float]] = {}
        by_pool = []
        for pool, span in batch.spans():
            by_target = _attested_counts(pool)
            for key in by_target.keys() & pool.options.keys():
                attested[batch.keys.index(key, span.start)] = by_target[key]
            by_pool.append([*map(sum, zip((0.0, 0.0, 0.0), *by_target.values(), strict=True))])
        counts, totals = np.zeros((3, len(batch.keys))), batch.spread(by_pool).T
        if attested:
            counts.T[list(attested)] = list(attested.values())
        in_origin = attested_in_origin(counts[0], totals[0], counts[2], totals[2])
        given = batch.spread([pool.word.origin_given for pool in batch.pools])
        return [
            counts[0] > 0,
            np.log1p(counts[0]),
            counts[0] / (totals[0] + 1),
            counts[1] / (totals[1] + 1),
            in_origin * given,
            in_origin * (1 - given),
        ]


def attested_in_origin(
    count: Floats, total: Floats, own_count: Floats, own_total: Floats
) -> Floats:
    """How much likelier the pairs make a spelling in the word's own origins than anywhere."""
    overall = (count + 0.1) / (total + 1)
    log_ratio: Floats = np.log((own_count + 2 * overall) / (own_total + 2) / overall)
    return log_ratio


def _attested_counts(pool: Pool) -> dict[str, list[float]]:
    """Each target's weight in all, with the source as it is written, and in the word's origins."""
    word, counts = pool.word, defaultdict[str, list[float]](lambda: [0.0, 0.0, 0.0])
    for row in pool.attestations:
        own = counts[row.target]
        own[0] += row.weight
        own[1] += row.weight * (row.source == word.letters)
        own[2] += row.weight * (row.cluster in word.origins)
    return counts


class Preferred(TableFeature):
    """Log-odds for being on the user's list. The shorter the list, the more it says."""

    names = ("in_your_lexicon",)

    def measure(self, batch: Batch) -> Columns:
        preferred = self.resources.preferred
        if preferred is None:
            return [np.zeros(len(batch.keys))]
        bonus = float(
            np.clip(np.log(USERS_LISTS.all_words / max(1, len(preferred.keys))), *USERS_LISTS.word)
        )
        entries = preferred.find(batch.keys)
        values = bonus * (entries >= 0) + USERS_LISTS.per_count * preferred.counts(entries).people
        for pool, span in batch.spans():
            if values[span].any():
                costs = self.resources.rules.costs(pool.word.key, batch.keys[span])
                values[span] *= np.interp(costs - costs.min(), USERS_LISTS.fitting_costs, (1, 0))
        return [values]


class Taught(TableFeature):
    """Log-odds for a pair that the user fine-tuned on, which outranks what the base has learned."""

    names = ("in_your_pairs",)

    def measure(self, batch: Batch) -> Columns:
        return [[value for pool in batch.pools for value in self._values(pool)]]

    def _values(self, pool: Pool) -> Iterator[float]:
        counts: dict[str, float] = defaultdict(float)
        for row in self.resources.taught.of(pool.word.key) if self.resources.taught else ():
            counts[self.resources.target.key(row.target)] += row.weight
        most = max(counts.values(), default=1)
        return (USERS_LISTS.taught * counts[key] / most for key in pool.options)


def origin_lift(lexicon: Lexicon, entries: Ids) -> Floats:
    """P(origin | word) / P(origin), for each word and each cluster."""
    sizes = np.array(lexicon.header.cluster_sizes) + 1
    prior = sizes / sizes.sum()
    counts = lexicon.origin_counts(entries)
    total = counts.sum(axis=1, keepdims=True)
    lift: Floats = (counts / prior + ORIGINS.smoothing) / (total + ORIGINS.smoothing)
    return (1 - ORIGINS.noise) * lift + ORIGINS.noise


def origin_fit(lift: Floats, chosen: Floats) -> Floats:
    """The log of each row's mean lift in its chosen clusters."""
    total, count = (lift * chosen).sum(axis=1), chosen.sum(axis=1)
    fit: Floats = np.log(np.divide(total, count, out=np.ones(len(total)), where=count > 0))
    return fit


class Conjunctions:
    """Copies of features that count only under a condition, so that their weights can differ there.

    A channel score says more about a listed word than about an invented one, and frequency says
    more about a familiar source than about a new one. An attested pair need not fit the rules.
    """

    def __init__(self, feature_names: Sequence[str], fresh: Sequence[str]) -> None:
        """For the `fresh` features, out of all those that `extend` will be given."""
        pairs = [
            (feature, condition)
            for condition, features in _CONJOINED.items()
            for feature in features
            if feature in fresh and (condition != "native" or "native_bearers" in feature_names)
        ]
        self.names = tuple(f"{feature}&{condition}" for feature, condition in pairs)
        self._attested = feature_names.index("attested") if pairs else 0
        self._features = [feature_names.index(feature) for feature, _ in pairs]
        self._conditions = [list(_CONJOINED).index(condition) for _, condition in pairs]

    def extend(self, batch: Batch, values: Floats) -> Floats:
        """The values, by [feature, option], with the conjunctions after them."""
        familiar, given, native = batch.spread(
            [
                (bool(p.attestations), p.word.origin_given, p.word.nativeness > 0)
                for p in batch.pools
            ]
        ).T
        holds = np.array([batch.entries >= 0, familiar, given, values[self._attested] > 0, native])
        return np.concatenate([values, values[self._features] * holds[self._conditions]])
