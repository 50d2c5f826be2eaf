"""What the tagger knows of single words: how common each is, and what names look like."""

import logging
import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from importlib.util import find_spec
from itertools import pairwise

import numpy as np

from onoma.bundle.manifest import TAGGER_FOLDER
from onoma.language.profile import Profile
from onoma.rerank.log_linear import logistic
from onoma.spelling.model import Model
from onoma.text.finder import finder_of
from onoma.text.markup import OTHER, Sentence
from onoma.text.tagger_features import ZIPF_STEPS, WordTables
from onoma.text.word_tables import (
    A_PLACE,
    BUCKETS,
    IN_A_PLACE,
    PERSON_PAIR,
    PLACE_PAIR,
    STEPS,
    HashedCodes,
    Likeness,
    ListedRole,
    Roles,
    buckets_of,
)

logger = logging.getLogger(__name__)

_MOST_WORDS = 160_000
_EPOCHS = 3
_BATCH = 256


def learn_word_tables(
    model: Model, mined: Sequence[Sentence], names: Sequence[str], places: Sequence[str]
) -> WordTables:
    """Without names to learn from, a bundle's own tagger knows more than a user's text can show."""
    has_own = (model.folder / TAGGER_FOLDER).exists()
    own = finder_of(model).tagger.describer.tables if has_own else None
    if own and not names:
        return own
    profile = model.resources.source
    words = [(t.key, label) for s in mined for t, label in zip(*s, strict=True) if t.key]
    shares: Counter[str] = Counter()
    for word, share in published_shares(profile).items():
        shares[profile.key(word)] += share
    shares = shares or Counter(
        {key: n / len(words) for key, n in Counter(key for key, _ in words).items()}
    )
    zipf = {
        key: round(ZIPF_STEPS * (9 + math.log10(share)))
        for key, share in shares.most_common(_MOST_WORDS)
    }
    people, sites = ([keys_of(name, profile) for name in given] for given in (names, places))
    listed = {word for name in people for word in name} or {
        key[int(label) if label.isdigit() else 0 :] for key, label in words if label != OTHER
    }
    ordinary = {key for key, label in words if label == OTHER}
    return WordTables(
        HashedCodes.of(zipf),
        _learn_likeness(sorted(listed), sorted(ordinary)),
        _learn_roles(people, sites),
        own.matches if own else HashedCodes.of({}),
    )


def keys_of(name: str, profile: Profile) -> tuple[str, ...]:
    return tuple(profile.folded(profile.letters(name)).split())


def published_shares(profile: Profile) -> "Counter[str]":
    """Each written word's share of running text."""
    if find_spec("wordfreq") is None:
        logger.warning("wordfreq is not installed, so word frequencies come from the mark-up alone")
        return Counter()
    import wordfreq

    if profile.code not in wordfreq.available_languages():
        return Counter()
    shares = wordfreq.get_frequency_dict(profile.code)
    return Counter({word: share for word, share in shares.items() if profile.owns(word[0])})


def _learn_roles(names: Sequence[tuple[str, ...]], places: Sequence[tuple[str, ...]]) -> Roles:
    people = [name for name in dict.fromkeys(names) if len(name) > 1]
    given = Counter(name[0] for name in people)
    family = Counter(word for name in people for word in name[1:])
    in_places = {word: IN_A_PLACE for place in places for word in place}
    in_places |= {place[0]: A_PLACE for place in places if len(place) == 1}
    codes = {
        word: ListedRole(
            bisect_right(STEPS, given[word]),
            bisect_right(STEPS, family[word]),
            in_places.get(word, 0),
        ).code
        for word in (*given, *family, *in_places)
    }
    pairs = Counter(" ".join(pair) for name in people for pair in pairwise(name))
    codes |= {" ".join(pair): PLACE_PAIR for place in places for pair in pairwise(place)}
    codes |= {pair: PERSON_PAIR for pair, count in pairs.items() if count >= STEPS[0]}
    return Roles(HashedCodes.of({key: code for key, code in codes.items() if code}).arrays)


def _learn_likeness(names: Sequence[str], ordinary: Sequence[str]) -> Likeness:
    features = [buckets_of(word) for word in (*names, *ordinary)]
    is_name = np.arange(len(features)) < len(names)
    balance = np.where(is_name, len(ordinary), len(names)) * 2 / len(features)
    weights, squares = np.zeros(BUCKETS), np.ones(BUCKETS)
    rng = np.random.default_rng(0)
    for _ in range(_EPOCHS):
        for rows in np.array_split(rng.permutation(len(features)), len(features) // _BATCH + 1):
            sizes = np.array([len(features[row]) for row in rows])
            active = np.concatenate([features[row] for row in rows])
            chances = logistic(np.add.reduceat(weights[active], np.cumsum(sizes) - sizes))
            gradient = np.repeat((chances - is_name[rows]) * balance[rows], sizes)
            np.add.at(squares, active, gradient**2)
            np.subtract.at(weights, active, 0.1 * gradient / np.sqrt(squares[active]))
    return Likeness({"weights": weights.astype("f2")})
