"""What the tagger knows of single words: frequency, likeness to names, and meaning."""

import logging
import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from importlib.util import find_spec
from itertools import pairwise
from typing import Any

import numpy as np

from onoma.bundle.manifest import TAGGER_FOLDER
from onoma.language.profile import Profile
from onoma.language.tokens import grammar_of, tokenise
from onoma.rerank.log_linear import logistic
from onoma.spelling.model import Model
from onoma.text.finder import finder_of
from onoma.text.markup import OTHER, Marked, Sentence
from onoma.text.tagger_features import ZIPF_STEPS, WordTables
from onoma.text.word_tables import (
    A_PLACE,
    BUCKETS,
    IN_A_PLACE,
    PERSON_PAIR,
    PLACE_PAIR,
    STEPS,
    Dictionary,
    HashedCodes,
    Likeness,
    ListedRole,
    Roles,
    bare_forms,
    buckets_of,
)

logger = logging.getLogger(__name__)

_MOST_WORDS = 160_000
_EPOCHS = 3
_BATCH = 256


_ITERATIONS = 5
_MOST_PAIRS = 12_000_000
_LEAST_PROBABILITY = 0.04
_LEAST_COUNT = 0.45
_MOST_TRANSLATIONS = 6


def learn_word_tables(
    model: Model, mined: Sequence[Sentence], names: Sequence[str], places: Sequence[str]
) -> WordTables:
    """With no `names`, those of the bundle's own tagger, which saw more than a user's text."""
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


def learn_dictionary(
    marked: Sequence[Marked], sentences: Sequence[Sentence], source: Profile, target: Profile
) -> Dictionary:
    """The translations of ordinary words, by IBM model 1.

    Names and stop words are left out, and a word is counted without its prefix and article.
    """
    grammar, skipped = grammar_of(source.code), set(grammar_of(target.code).stop_words.split())
    seen = {token.key for sentence in sentences for token in sentence.tokens}
    # Only the article shows for sure that the letters before it are a prefix.
    bare = {
        key: next((b for b in bare_forms(key, grammar) if grammar.article + b in seen), key)
        for key in seen
    }
    words: dict[str, int] = defaultdict(lambda: len(words))
    others: dict[str, int] = defaultdict(lambda: len(others))
    pairs, sizes, total = [], list[int](), 0
    for record, (tokens, labels) in zip(marked, sentences, strict=True):
        spelled = {key for name in record.names for key in map(target.key, name.spelling.split())}
        keys = {t.key for t in tokenise(record.translation, target)} - skipped - spelled - {""}
        stems = {bare[t.key] for t, label in zip(tokens, labels, strict=True) if label == OTHER}
        if keys and total < _MOST_PAIRS:
            # The empty word takes what no other explains.
            own = np.array([words[stem] for stem in sorted({"", *stems})], np.int64)
            pairs.append((own << 32 | np.array([[others[key]] for key in sorted(keys)])).ravel())
            sizes += [len(own)] * len(keys)
            total += len(pairs[-1])
    if not pairs:
        return Dictionary.of({})
    distinct, cells = np.unique(np.concatenate(pairs), return_inverse=True)
    owners, starts = distinct >> 32, np.cumsum(sizes) - sizes
    probabilities: Any = np.ones(len(distinct))
    for _ in range(_ITERATIONS):
        shares = probabilities[cells]
        counts = np.bincount(cells, shares / np.repeat(np.add.reduceat(shares, starts), sizes))
        probabilities = counts / np.bincount(owners, counts)[owners]
    kept = np.flatnonzero((probabilities >= _LEAST_PROBABILITY) & (counts >= _LEAST_COUNT))
    sources, targets, table = list(words), list(others), defaultdict(list)
    for pair in distinct[kept[np.argsort(-probabilities[kept], kind="stable")]].tolist():
        table[sources[pair >> 32]].append(targets[pair & 0xFFFFFFFF])
    return Dictionary.of({key: own[:_MOST_TRANSLATIONS] for key, own in table.items() if key})
