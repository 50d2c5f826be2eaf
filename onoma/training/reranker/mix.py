"""Make dev names into the mix that users bring: with and without an origin, alone and whole."""

import random
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from onoma.rerank.names import NameRequest
from onoma.rerank.resources import Resources
from onoma.training.reranker.dev_set import Case

_ORIGIN_WITHHELD = 0.7
_NEEDED_ORIGIN_WITHHELD = 0.15
_ORIGIN_SUPPLIED = 0.15
# A list is given one origin, and some of its people are from elsewhere.
_ORIGIN_WRONG = 0.03
_WORDS_TAKEN_ALONE = 0.3


def users_mix(
    cases: Sequence[Case], resources: Resources, own_conventions: Collection[str]
) -> list[Case]:
    rng, countries = random.Random(0), sorted(set(resources.clusters.values()))
    whole = [case for case in cases if len(case.word_keys) > 1]
    alone = _words_alone(rng.sample(whole, int(_WORDS_TAKEN_ALONE * len(whole))))
    mixed = []
    for case in (*cases, *alone):
        country, draw = case.request.country, rng.random()
        if country:
            needs_it = country in own_conventions and len(case.word_keys) == 1
            country = (
                ""
                if draw < (_NEEDED_ORIGIN_WITHHELD if needs_it else _ORIGIN_WITHHELD)
                else country
            )
        elif countries and draw < _ORIGIN_WRONG:
            country = rng.choice(countries)
        elif countries and draw < _ORIGIN_SUPPLIED:
            country = _origin_of_bearers(case, resources)
        mixed.append(case._replace(request=case.request._replace(country=country)))
    return mixed


def _words_alone(cases: Sequence[Case]) -> Iterator[Case]:
    for case in cases:
        for unit, keys in zip(case.request.name, case.word_keys, strict=True):
            if keys and len(unit.letters) > 2:
                request = NameRequest((unit._replace(separator=""),), case.request.country)
                yield Case(request, tuple(sorted(keys)), keys, (keys,))


def _origin_of_bearers(case: Case, resources: Resources) -> str:
    """Where most of the people with the name's last word are from, if the lexicon knows."""
    lexicon = resources.lexicon
    clusters = lexicon.header.clusters
    entries = lexicon.find(sorted(case.word_keys[-1]))
    counts = lexicon.origin_counts(entries, np.arange(len(clusters))).sum(axis=0)
    return clusters[counts.argmax()] if counts.any() else ""
