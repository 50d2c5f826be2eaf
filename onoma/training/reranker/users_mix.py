"""Mix dev names as lists do: ordinary and notable, alone and whole, with an origin or none."""

import random
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from onoma.data.database import NamesDatabase
from onoma.data.name_stock import NameStock
from onoma.files.name_lists import ListedName
from onoma.language.own_names import own_naming
from onoma.lexicon import priors
from onoma.rerank.readings import NameRequest
from onoma.rerank.resources import Resources
from onoma.training.recipe import RerankerSettings
from onoma.training.reranker.dev_set import Case
from onoma.training.reranker.listed_people import ListedPeople
from onoma.training.reranker.ordinary_people import PeopleMaker

_ORIGIN_WITHHELD = 0.7
_NEEDED_ORIGIN_WITHHELD = 0.15
_ORIGIN_SUPPLIED = 0.15
# A list is given one origin, and some of its people are from elsewhere.
_ORIGIN_WRONG = 0.03
_MOST_TAKEN_ALONE = 800
_WEIGHT_OF_MADE = 0.4
# For each ordinary person. Look-alikes are far rarer in a list, but their errors cost its trust.
_NOTABLE_NATIVES, _LIKE_NATIVES, _LIKE_FOREIGNERS = 0.1, 0.4, 0.25
_BARELY_KNOWN = 0.25
# A dev set holds each name once, but users ask for a famous word so many times more often.
_REQUESTS_FOR_FAMOUS = 15
# A lone word is mostly a surname.
_LONE_GIVEN_NAMES = 0.25


class Natives(NamedTuple):
    """What a corpus knows of its own people."""

    database: NamesDatabase
    stock: NameStock
    listed: Sequence[ListedName]
    """People of any country, in the letters of one side of the pair."""
    held_out: Collection[str] = ()
    """The sources of the dev names that were taken out of the pairs as natives."""
    tested: Collection[str] = ()
    """The references of the test names, whom no made name may be."""


def users_mix(
    cases: Sequence[Case], resources: Resources, settings: RerankerSettings, natives: Natives | None
) -> list[Case]:
    rng, made = random.Random(0), list[Case]()
    if natives and resources.own_words:
        bearers = _Bearers(natives.listed, resources)
        cases = [_with_nativeness(case, resources, bearers, natives.held_out) for case in cases]
        if settings.recombined and own_naming(resources.source).conventions:
            cases = [_with_fame(c, resources) if c.text in natives.held_out else c for c in cases]
        people = _made_people(cases, resources, natives, bearers, settings.recombined)
        made = [case._replace(weight=case.weight * _WEIGHT_OF_MADE) for case in people]
    whole = [case for case in cases if len(case.word_keys) > 1 and not case.request.name[0].role]
    alone = _words_alone(rng.sample(whole, min(len(whole), _MOST_TAKEN_ALONE)))
    # Held-out natives are all rare, which by itself would teach that a common word is foreign.
    at_home = [case for case in whole if case.is_native][: settings.lone_natives]
    common = (case._replace(weight=1) for case in _words_alone(at_home))
    mixed = (*cases, *(_with_requests(case, resources) for case in alone), *made, *common)
    return [_with_origin(case, resources, settings.own_conventions, rng) for case in mixed]


class _Bearers:
    def __init__(self, listed: Sequence[ListedName], resources: Resources) -> None:
        first = next((c for name in listed[:1] for c in name.text if c.isalpha()), "")
        self.of_sources = bool(first) and not resources.target.owns(first)
        profile = resources.source if self.of_sources else resources.target
        self._profile, self._all, self._native = profile, Counter[str](), Counter[str]()
        self.natives: list[tuple[str, ...]] = []
        self.foreigners: list[tuple[str, ...]] = []
        """Both as the keys of their words."""
        keys: dict[str, str] = {}
        for name in (name for name in listed if name.countries):
            own = tuple(
                [keys.get(w) or keys.setdefault(w, profile.key(w)) for w in name.text.split()]
            )
            self._all.update((*own, "".join(own)))
            if any(country in resources.natives for country in name.countries):
                self._native.update((*own, "".join(own)))
                self.natives.append(own)
            else:
                self.foreigners.append(own)

    def native_share(self, name: str) -> float | None:
        """Of the people with this whole name, or failing that with its words."""
        for keys in ([self._profile.key(name)], map(self._profile.key, name.split())):
            if shares := [self._native[key] / self._all[key] for key in keys if key in self._all]:
                return sum(shares) / len(shares)
        return None


def _made_people(
    cases: Sequence[Case], resources: Resources, natives: Natives, bearers: _Bearers, count: int
) -> Iterator[Case]:
    maker = PeopleMaker(resources, natives.database, natives.stock, seed=0)
    yield from maker.ordinary(count, cases)
    naming = own_naming(resources.source)
    # A name of a few syllables is so short that ordinary ones resemble listed ones often enough.
    if not count or naming.has_surnames or bearers.of_sources:
        return
    tested = set(map(resources.target.key, natives.tested))
    own, foreigners = (
        [keys for keys in people if "".join(keys) not in tested]
        for people in (bearers.natives, bearers.foreigners)
    )
    listed = ListedPeople(resources, maker, natives.stock, own, seed=0)
    # Without conventions, the pairs have whole names of notable natives, and hold some out.
    if naming.conventions:
        yield from listed.notable(round(_NOTABLE_NATIVES * count))
    yield from listed.like_natives(round(_LIKE_NATIVES * count))
    yield from listed.like_foreigners(foreigners, round(_LIKE_FOREIGNERS * count))


def _with_nativeness(
    case: Case, resources: Resources, bearers: _Bearers, held_out: Collection[str]
) -> Case:
    name, country = case.request
    share = bearers.native_share(case.text if bearers.of_sources else case.references[0])
    if country or name[0].role or case.text in held_out:
        is_native = not country or country in resources.natives
    elif share is not None:
        is_native = share >= 0.5
    else:
        keys = [resources.source.folded(unit.letters) for unit in name]
        is_native = resources.nativeness.degree(keys) == priors.SURELY_NATIVE
    conventions = own_naming(resources.source).conventions * is_native
    variants = (
        frozenset(resources.target.key(own.spelled(unit.letters, unit.role)) for own in conventions)
        for unit in name
    )
    return case._replace(is_native=is_native, variants=tuple(variants))


def _with_fame(case: Case, resources: Resources) -> Case:
    """The pairs' natives are listed people, many with a spelling of their own or another
    language's. Where made people can stand for the ordinary ones, only the notable count fully."""
    lexicon, target = resources.lexicon, resources.target
    words = target.folded(target.letters(case.references[0])).split()
    is_notable = 1 < len(words) < 4 and priors.is_notable_name(lexicon, lexicon.find(words))
    return case if is_notable else case._replace(weight=case.weight * _BARELY_KNOWN)


def _words_alone(cases: Sequence[Case]) -> Iterator[Case]:
    for case in cases:
        for place, (unit, keys) in enumerate(zip(case.request.name, case.word_keys, strict=True)):
            if keys and len(unit.letters) > 2:
                request = NameRequest((unit._replace(separator=""),), case.request.country)
                variants = case.variants[place : place + 1]
                own = Case(request, tuple(sorted(keys)), keys, (keys,), unit.letters, variants)
                weight = 1 if place == len(case.word_keys) - 1 else _LONE_GIVEN_NAMES
                yield own._replace(is_native=case.is_native, weight=weight)


def _with_requests(case: Case, resources: Resources) -> Case:
    if case.weight < 1:
        return case
    renown = priors.renown(resources.lexicon.counts(resources.lexicon.find(case.keys))).max()
    return case._replace(weight=1 + (_REQUESTS_FOR_FAMOUS - 1) * float(renown))


def _with_origin(
    case: Case, resources: Resources, own_conventions: Collection[str], rng: random.Random
) -> Case:
    country, draw = case.request.country, rng.random()
    if country:
        needs_it = country in own_conventions and len(case.word_keys) == 1
        country = (
            "" if draw < (_NEEDED_ORIGIN_WITHHELD if needs_it else _ORIGIN_WITHHELD) else country
        )
    elif resources.clusters and draw < _ORIGIN_WRONG:
        country = rng.choice(sorted(set(resources.clusters.values())))
    elif resources.clusters and draw < _ORIGIN_SUPPLIED:
        country = _origin_of_bearers(case, resources)
    return case._replace(request=case.request._replace(country=country))


def _origin_of_bearers(case: Case, resources: Resources) -> str:
    """Where most of the people with the name's last word are from, if the lexicon knows."""
    lexicon = resources.lexicon
    clusters = lexicon.header.clusters
    entries = lexicon.find(sorted(case.word_keys[-1]))
    counts = lexicon.origin_counts(entries).sum(axis=0)
    return clusters[counts.argmax()] if counts.any() else ""
