"""What a name may be, as a whole: native in one convention, or foreign of one origin.

All the words of a name are ranked under the same reading, so they agree. A known entity is the
third kind, and is looked up under each of these.
"""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, compress, islice
from operator import mul
from typing import NamedTuple

import numpy as np

from onoma.language.own_names import Romanizer, own_naming
from onoma.language.parts import Name
from onoma.lexicon.arrays import Floats
from onoma.lexicon.priors import PRIORS, SURELY_FOREIGN, SURELY_NATIVE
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


class _BareQuery(NamedTuple):
    """A query, before its origin is estimated."""

    request: NameRequest
    nativeness: int
    native_chance: float = 0.0
    commonness: float = 0.0


class _WordSigns(NamedTuple):
    letters: str
    """Those that the model reads."""
    key: str
    native_log_odds: float
    commonness: int
    log_sightings: float
    has_own_ending: bool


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
        self._signs = lru_cache(_CACHED)(self._word_signs)
        self.has_choice = plan.weighs_readings and resources.own_words is not None

    def of(self, requests: Sequence[NameRequest]) -> list[NameReadings]:
        if not self.has_choice:
            asked = [_BareQuery(request, self._degree(request)) for request in requests]
            return [NameReadings((query,)) for query in self._queries(asked)]
        ways = [*map(self._ways_to_read, requests)]
        queries = iter(self._queries([asked for own, *_ in ways for asked in own]))
        readings = []
        for asked, ranked, conventions in ways:
            own = [*islice(queries, len(asked))]
            native = own[asked[0].nativeness < 0] if conventions else None
            readings.append(NameReadings(tuple(own[:ranked]), conventions, native))
        return readings

    def query(self, request: NameRequest, nativeness: int) -> Query:
        return self._queries([_BareQuery(request, nativeness)])[0]

    def native_signs(self, name: Name) -> list[float]:
        """What hints at whether it is a native's name, in the order of `NATIVE_SIGNS`."""
        words, size = [self._signs(unit.letters) for unit in name], len(name)
        _, keys, odds, common, sightings, has_ending = zip(*words, strict=True)
        signs = [
            1,
            sum(odds) / math.pow(size, 0.3),
            (size - common.count(0)) / size,
            sum(common) / size,
            sum(sightings) / size,
            any(has_ending),
            self._naming.has_given_name(keys),
        ]
        if size == 1:
            return [*signs, *signs, 0, 0, 0, 0, 0]
        extremes = min(odds), max(odds), min(common), max(common), all(common)
        return [*signs, *[0] * len(signs), *extremes]

    def _ways_to_read(self, request: NameRequest) -> tuple[list[_BareQuery], int, list[Romanizer]]:
        """The likeliest first, how many of them are worth ranking, and the conventions."""
        resources, (name, country) = self._resources, request
        conventions = [own for own in self.conventions if country in own.countries]
        is_told = country in resources.natives or country in resources.clusters or conventions
        if is_told or name[0].role:
            chance = float(bool(country in resources.natives or conventions or name[0].role))
        elif len(name) == 1 and self._is_everyday(self._signs(name[0].letters)):
            chance = 1.0
        else:
            chance = chance_of(sum(map(mul, self.native_signs(name), self._native_vector)))
        common = min([self._signs(unit.letters).commonness for unit in name])
        degrees = (SURELY_NATIVE, SURELY_FOREIGN)[:: 1 if chance >= 0.5 else -1]
        ranked = 1 + (min(chance, 1 - chance) >= ORIGINS.least_reading)
        conventions = (conventions or self.conventions) * (chance > 0)
        needed = degrees if conventions and chance < 0.5 else degrees[:ranked]
        return [_BareQuery(request, own, chance, common) for own in needed], ranked, conventions

    def _is_everyday(self, word: _WordSigns) -> bool:
        """Among natives. Alone, such a word is theirs, though foreigners bear it too."""
        is_common = bool(self.conventions) and word.commonness >= PRIORS.everyday_commonness
        return is_common or self._naming.has_given_name([word.key])

    def _queries(self, asked: Sequence[_BareQuery]) -> list[Query]:
        resources, plan = self._resources, self._plan
        words = [[self._signs(unit.letters) for unit in own.request.name] for own in asked]
        given = [plan.uses_origin and resources.clusters.get(own.request.country) for own in asked]
        unknown = [n for n, cluster in enumerate(given) if plan.estimates_origin and not cluster]
        keys = [[word.key for word in words[n]] for n in unknown]
        estimates = self._estimates(keys, [asked[n].nativeness > 0 for n in unknown])
        by_number, queries = dict(zip(unknown, estimates, strict=False)), []
        for number, (request, nativeness, chance, commonness) in enumerate(asked):
            belief, origins = by_number.get(number, (None, ()))
            if cluster := given[number]:
                origins = (cluster,)
            tokens = origins if cluster else self._tokens(request, nativeness)
            shared = origins, bool(cluster), nativeness, tokens + self._aside * (len(tokens) == 1)
            own = [
                Word(word.letters, word.key, *shared, unit.marked, unit.role)
                for unit, word in zip(request.name, words[number], strict=True)
            ]
            queries.append(Query(request.name, tuple(own), belief, chance, commonness))
        return queries

    def _estimates(
        self, names: Sequence[Sequence[str]], as_native: Sequence[bool]
    ) -> list[tuple[Floats, tuple[str, ...]]]:
        """For each name, the chance of each origin and the likely ones. Nothing with no model."""
        if not names or not (model := self._resources.origin_model):
            return []
        beliefs, is_native = model.estimates(names), np.array(as_native)
        if self.has_choice:
            if is_native.any() and self._is_home.sum() > 1:
                natives = [*compress(names, as_native)]
                beliefs[is_native] = self._with_attested_origins(beliefs[is_native], natives)
            beliefs = beliefs * np.where(is_native[:, None], self._is_home, self._is_abroad) + 1e-9
            beliefs /= beliefs.sum(axis=1, keepdims=True)
        leading = np.sort((-beliefs).argsort(axis=1, kind="stable")[:, : ORIGINS.most], axis=1)
        are_likely = np.take_along_axis(beliefs, leading, axis=1) >= ORIGINS.likely
        clusters = np.array(model.clusters, object)[leading].tolist()
        origins = map(tuple, map(compress, clusters, are_likely.tolist()))
        return [*zip(beliefs, origins, strict=True)]

    def _with_attested_origins(self, by_letters: Floats, names: Sequence[Sequence[str]]) -> Floats:
        """Where the pairs have a word tells more of a native's country than its letters do."""
        lifts = np.array([self._lift(key) for keys in names for key in keys])
        starts = [*accumulate(map(len, names[:-1]), initial=0)]
        by_pairs = self._home_prior * np.multiply.reduceat(lifts, starts)
        both: Floats = by_letters ** (1 - ORIGINS.by_pairs) * by_pairs**ORIGINS.by_pairs
        return both

    def _attested_lift(self, key: str) -> Floats:
        by_cluster = dict.fromkeys(self._clusters, 0.0)
        for row in self._resources.attested.of(key):
            if row.cluster in by_cluster:
                by_cluster[row.cluster] += row.weight
        counts = np.array([*by_cluster.values()]) * self._is_home
        lift = (counts / self._home_prior + ORIGINS.smoothing) / (counts.sum() + ORIGINS.smoothing)
        noisy: Floats = (1 - ORIGINS.noise) * lift + ORIGINS.noise
        return noisy

    def _word_signs(self, given: str) -> _WordSigns:
        resources, most = self._resources, FEATURE_LIMITS.native_log_odds
        letters = self._cover.readable(given)
        key = resources.source.folded(letters) or letters
        return _WordSigns(
            letters,
            key,
            max(-most, min(resources.nativeness.log_odds([key]), most)),
            resources.nativeness.commonness(key),
            math.log1p(resources.attested.weight_of(key)),
            self._naming.has_own_ending(key),
        )

    @cached_property
    def _aside(self) -> tuple[str, ...]:
        """A network that has learned other conventions apart spells under those as well."""
        tokens = self._resources.decoder.vocabulary.ids if self._plan.weighs_readings else ()
        return (ASIDE,) * (origin_token(ASIDE) in tokens)

    def _degree(self, request: NameRequest) -> int:
        """A bundle without `own_words` has one reading a name, which may lie between the two."""
        resources = self._resources
        if not resources.nativeness.is_modelled or not self._plan.uses_origin:
            return 0
        if request.country in resources.clusters:
            return SURELY_NATIVE if request.country in resources.natives else SURELY_FOREIGN
        if request.name[0].role:
            return SURELY_NATIVE
        return resources.nativeness.degree([self._signs(unit.letters).key for unit in request.name])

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
