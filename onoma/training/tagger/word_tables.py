"""What the tagger knows of single words: frequency, likeness to names, and meaning."""

import logging
import math
import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from importlib.util import find_spec
from itertools import pairwise
from typing import Any

import numpy as np

from onoma.bundle.manifest import TAGGER_FOLDER
from onoma.language.analyser import Analyser, analyser_of
from onoma.language.profile import Profile
from onoma.rerank.log_linear import logistic
from onoma.spelling.model import Model
from onoma.spelling.scripts import is_unread
from onoma.text.finder import tagger_of
from onoma.text.markup import OTHER, Marked, Sentence
from onoma.text.word_tables import (
    A_PLACE,
    BUCKETS,
    IN_A_PLACE,
    PERSON_PAIR,
    PLACE_PAIR,
    STEPS,
    ZIPF_STEPS,
    Dictionary,
    HashedCodes,
    Likeness,
    ListedRole,
    Roles,
    WordTables,
    buckets_of,
    character_key,
)

logger = logging.getLogger(__name__)

_EPOCHS = 3
_BATCH = 256


_ITERATIONS = 5
_MOST_PAIRS = 12_000_000
_LEAST_PROBABILITY = 0.04
_LEAST_COUNT = 0.45
_MOST_TRANSLATIONS = 6


def learn_word_tables(
    model: Model,
    sentences: Sequence[Sentence],
    names: Sequence[str],
    places: Sequence[str],
    most_words: int,
) -> WordTables:
    """With no `names`, those of the bundle's own tagger, which saw more than a user's text."""
    if (model.folder / TAGGER_FOLDER).exists() and not names:
        return tagger_of(model).describer.tables
    profile, analyser = model.source, analyser_of(model.source)
    labelled = [(t, label) for s in sentences for t, label in zip(*s, strict=True) if t.key]
    words = [(t.key, label) for t, label in labelled if not analyser.is_character(t)]
    characters = [t.key for t, label in labelled if label == OTHER and analyser.is_character(t)]
    shares: Counter[str] = Counter()
    for word, share in published_shares(profile).items():
        shares[profile.key(word)] += share
    shares = shares or Counter(
        {key: n / len(words) for key, n in Counter(key for key, _ in words).items()}
    )
    zipf = {
        key: round(ZIPF_STEPS * (9 + math.log10(share)))
        for key, share in shares.most_common(most_words)
    }
    people, sites = ([keys_of(name, profile) for name in given] for given in (names, places))
    listed = {word for name in people for word in name} or {
        key[int(label) if label.isdigit() else 0 :] for key, label in words if label != OTHER
    }
    ordinary = {key for key, label in words if label == OTHER}
    return WordTables(
        HashedCodes.of(zipf),
        _learn_likeness(sorted(listed) if ordinary else [], sorted(ordinary)),
        _learn_roles(people, sites, _character_codes("".join(listed), characters)),
        HashedCodes.of({}),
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
    own = (word for word in shares if profile.owns(word[0]) or is_unread(word[0], profile))
    return Counter({word: shares[word] for word in own})


def _character_codes(in_names: str, in_text: Sequence[str]) -> dict[str, int]:
    """From 1 to 8, a step for each factor of e by which names use it more. Even is 4."""
    names, text = Counter(in_names), Counter(in_text)
    scale = text.total() / max(names.total(), 1)
    return {
        character_key(own): 4
        + min(max(round(math.log((names[own] * scale + 1) / (text[own] + 1))), -3), 4)
        for own in ({*names, *text} if text else ())
    }


def _learn_roles(
    names: Sequence[tuple[str, ...]], places: Sequence[tuple[str, ...]], characters: dict[str, int]
) -> Roles:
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
    codes |= characters
    return Roles(HashedCodes.of({key: code for key, code in codes.items() if code}).arrays)


def _learn_likeness(names: Sequence[str], ordinary: Sequence[str]) -> Likeness:
    if not names:
        return Likeness({"weights": np.zeros(BUCKETS, "f2")})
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

    Names and stop words are left out, and a word is counted without its affixes. It serves to find
    names that were translated, which only a target with capitals shows.
    """
    analyser, other = analyser_of(source), analyser_of(target)
    if analyser.grammar.by_character or "LATIN" not in target.scripts:
        return Dictionary.of({})
    seen = Counter(token.key for sentence in sentences for token in sentence.tokens)
    bare, skipped = {key: _bare(key, seen, analyser) for key in seen}, other.stop_words
    words: dict[str, int] = defaultdict(lambda: len(words))
    others: dict[str, int] = defaultdict(lambda: len(others))
    pairs, sizes, total = [], list[int](), 0
    for record, (tokens, labels) in zip(marked, sentences, strict=True):
        spelled = {key for name in record.names for key in map(target.key, name.spelling.split())}
        keys = {t.key for t in other.tokens(record.translation)} - skipped - spelled - {""}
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


def _bare(key: str, seen: "Counter[str]", analyser: Analyser) -> str:
    if article := analyser.grammar.article:
        # Only the article shows for sure that the letters before it are a prefix.
        return next((own for own in analyser.bare_forms(key) if article + own in seen), key)
    commonest = max((split.stem for split in analyser.prefix_splits(key)), key=seen.__getitem__)
    return re.sub(analyser.grammar.inflections, "", commonest)
