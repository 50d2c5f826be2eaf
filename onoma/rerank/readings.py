"""What a name may be, as a whole: native in one convention, or foreign of one origin.

All the words of a name are ranked under the same reading, so they agree. A known entity is the
third kind, and is looked up under each of these.
"""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from operator import mul
from typing import NamedTuple

import numpy as np

from onoma.language.own_names import Romanizer, own_naming
from onoma.language.parts import Name
from onoma.lexicon.arrays import Floats
from onoma.lexicon.priors import SURELY_FOREIGN, SURELY_NATIVE
from onoma.neural.vocabulary import ANY_ORIGIN, ASIDE, NATIVE, origin_token
from onoma.rerank.cover import Cover
from onoma.rerank.plans import Plan
from onoma.rerank.pool import Word
from onoma.rerank.resources import Resources
from onoma.rerank.settings import FEATURE_LIMITS, ORIGINS
from onoma.rerank.weights import Weights, as_vector, chance_of

_OF_WORDS = ("bias", "log_odds", "listed", "commonness", "sightings", "own_ending", "given_name")
NATIVE_SIGNS = (
    *_OF_WORDS,
    *(f"{sign}_if_alone" for sign in _OF_WORDS),
    *("least_log_odds", "most_log_odds", "least_commonness", "most_commonness", "all_listed"),
)
NATIVE_PRIOR = {"log_odds": 1.0}
_CACHED = 20_000


class NameRequest(NamedTuple):
    name: Name
    country: str = ""


class Query(NamedTuple):
    """A name under one reading."""

    name: Name
    words: tuple[Word, ...]
    origin_belief: Floats | None
    """The probability of each origin cluster, when it had to be estimated."""
    native_chance: float = 0.0
    """That the name is a native's, before any spelling is seen."""
    commonness: float = 0.0
    """Of its rarest word among the natives, on a logarithmic scale."""


class NameReadings(NamedTuple):
    queries: tuple[Query, ...]
    """Those whose words are to be ranked, the likeliest first."""
    conventions: Sequence[Romanizer] = ()
    """Those that the letters alone spell."""
    as_native: Query | None = None


class ReadingFinder:
    def __init__(self, resources: Resources, plan: Plan, weights: Weights, cover: Cover) -> None:
        self._resources, self._plan, self._cover = resources, plan, cover
        self._naming = own_naming(resources.source)
        self.conventions = self._naming.conventions * (resources.target.scripts == ("LATIN",))
        self._native_vector = as_vector(weights.native or NATIVE_PRIOR, NATIVE_SIGNS).tolist()
        model = resources.origin_model
        self._clusters = clusters = model.clusters if model else []
        at_home = {resources.clusters.get(country) for country in resources.natives}
        self._is_home = np.array([cluster in at_home for cluster in clusters], bool)
        # A cluster is named after one of its countries, and only a native one's is surely native.
        self._is_abroad = np.array([name not in resources.natives for name in clusters], bool)
        prior = (model.arrays["prior"] if model else np.zeros(0)) * self._is_home + 1e-9
        self._home_prior, self._lift = prior / prior.sum(), lru_cache(_CACHED)(self._attested_lift)
        self.has_choice = plan.weighs_readings and resources.own_words is not None

    def of(self, request: NameRequest) -> NameReadings:
        resources, (name, country) = self._resources, request
        if not self.has_choice:
            return NameReadings((self.query(request, self._degree(request)),))
        conventions = [own for own in self.conventions if country in own.countries]
        is_told = country in resources.natives or country in resources.clusters or conventions
        if is_told or name[0].role:
            chance = float(bool(country in resources.natives or conventions or name[0].role))
        else:
            chance = chance_of(sum(map(mul, self.native_signs(name), self._native_vector)))
        common = min(map(resources.nativeness.commonness, self._keys(name)))
        native, foreign = (
            self.query(request, degree)._replace(native_chance=chance, commonness=common)
            for degree in (SURELY_NATIVE, SURELY_FOREIGN)
        )
        likely = [(chance, native), (1 - chance, foreign)][:: 1 if chance >= 0.5 else -1]
        queries = tuple(query for own, query in likely if own >= ORIGINS.least_reading)
        return NameReadings(queries, (conventions or self.conventions) * (chance > 0), native)

    def query(self, request: NameRequest, nativeness: int) -> Query:
        resources, keys = self._resources, self._keys(request.name)
        cluster, belief = resources.clusters.get(request.country), None
        origins: tuple[str, ...] = ()
        if self._plan.uses_origin and cluster:
            origins = (cluster,)
        elif self._plan.estimates_origin and resources.origin_model:
            belief = resources.origin_model.estimate(keys)
            if self.has_choice:
                if nativeness > 0 and self._is_home.sum() > 1:
                    belief = self._with_attested_origins(belief, keys)
                belief = belief * (self._is_home if nativeness > 0 else self._is_abroad) + 1e-9
                belief /= belief.sum()
            likely = [i for i in (-belief).argsort()[: ORIGINS.most] if belief[i] >= ORIGINS.likely]
            origins = tuple(resources.origin_model.clusters[i] for i in sorted(likely))
        given = bool(origins) and belief is None
        tokens = origins if given else self._tokens(request, nativeness)
        shared = origins, given, nativeness, tokens + self._aside * (len(tokens) == 1)
        words = (
            Word(self._cover.readable(unit.letters), key, *shared, unit.marked, unit.role)
            for unit, key in zip(request.name, keys, strict=True)
        )
        return Query(request.name, tuple(words), belief)

    def native_signs(self, name: Name) -> list[float]:
        """What hints at whether it is a native's name, in the order of `NATIVE_SIGNS`."""
        nativeness, keys = self._resources.nativeness, self._keys(name)
        most = FEATURE_LIMITS.native_log_odds
        odds = [max(-most, min(nativeness.log_odds([key]), most)) for key in keys]
        common = [*map(nativeness.commonness, keys)]
        signs = [
            1,
            sum(odds) / math.pow(len(keys), 0.3),
            sum(map(bool, common)) / len(keys),
            sum(common) / len(keys),
            sum([math.log1p(self._resources.attested.weight_of(key)) for key in keys]) / len(keys),
            any(map(self._naming.has_own_ending, keys)),
            self._naming.has_given_name(keys),
        ]
        if len(keys) == 1:
            return [*signs, *signs, 0, 0, 0, 0, 0]
        return [
            *signs,
            *[0] * len(signs),
            min(odds),
            max(odds),
            min(common),
            max(common),
            all(common),
        ]

    def _with_attested_origins(self, by_letters: Floats, keys: Sequence[str]) -> Floats:
        """Where the pairs have a word tells more of a native's country than its letters do."""
        by_pairs = self._home_prior * math.prod(map(self._lift, keys))
        both: Floats = by_letters ** (1 - ORIGINS.by_pairs) * by_pairs**ORIGINS.by_pairs
        return both

    def _attested_lift(self, key: str) -> Floats:
        counts = np.zeros(len(self._clusters))
        for row in self._resources.attested.of(key):
            if row.cluster in self._clusters:
                counts[self._clusters.index(row.cluster)] += row.weight
        counts *= self._is_home
        lift = (counts / self._home_prior + ORIGINS.smoothing) / (counts.sum() + ORIGINS.smoothing)
        noisy: Floats = (1 - ORIGINS.noise) * lift + ORIGINS.noise
        return noisy

    @cached_property
    def _aside(self) -> tuple[str, ...]:
        """A network that has learned other conventions apart spells under those as well."""
        tokens = self._resources.decoder.vocabulary.ids if self._plan.weighs_readings else ()
        return (ASIDE,) * (origin_token(ASIDE) in tokens)

    def _keys(self, name: Name) -> list[str]:
        letters = [self._cover.readable(unit.letters) for unit in name]
        return [self._resources.source.folded(own) or own for own in letters]

    def _degree(self, request: NameRequest) -> int:
        """A bundle without `own_words` has one reading a name, which may lie between the two."""
        resources = self._resources
        if not resources.nativeness.is_modelled or not self._plan.uses_origin:
            return 0
        if request.country in resources.clusters:
            return SURELY_NATIVE if request.country in resources.natives else SURELY_FOREIGN
        if request.name[0].role:
            return SURELY_NATIVE
        return resources.nativeness.degree(self._keys(request.name))

    def _tokens(self, request: NameRequest, nativeness: int) -> tuple[str, ...]:
        """The origins under which the network spells."""
        resources, home = self._resources, NATIVE
        if nativeness < 0 or not resources.nativeness.is_modelled or not self._plan.uses_origin:
            return (ANY_ORIGIN,)
        if len(request.name) == 1 and resources.convention_model:
            # With no other word to show where it is from, it follows the usual convention.
            home = resources.clusters.get(resources.natives[0], NATIVE)
        is_sure = nativeness == SURELY_NATIVE or (nativeness == 1 and not self._plan.costly)
        return (home,) if is_sure else (ANY_ORIGIN, home)
