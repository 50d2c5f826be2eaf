"""What is believed of a name before its letters are weighed: how famous it is, and how native.

All counts are log(1 + count). Fame is mostly the web's mentions of a word beyond what its bearers
explain: few people are called Goethe, and many pages name him.
"""

import math
import re
from bisect import bisect
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from onoma.language.own_names import own_naming
from onoma.language.profile import Profile
from onoma.language.text_grammar import grammar_of
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.lexicon import Lexicon, WordCounts
from onoma.lexicon.origin_model import NativeModel
from onoma.lexicon.own_words import OwnWords
from onoma.lexicon.tables import AttestedPairs


class PriorSettings(Struct, frozen=True):
    """Set by hand. The shipped rankers were tuned with these values."""

    mentions_of_a_bearer: float = 9.0
    """The web mentions an everyday name about this much more often than the lists count it."""
    renowned: tuple[float, float] = (9.3, 10.8)
    """The excess of mentions over bearers at which renown begins, and at which it is full."""
    famous_mentions: float = 13.0
    """Those of a name that every reader knows."""
    most_mentions: float = 14.5
    """Beyond this, the web is counting an ordinary word and not a name."""
    common_word_mentions: float = 15.2
    """A dictionary's word with as many has no renown as a name, whoever bears it."""
    word_mentions: float = 12.0
    """A dictionary's word with this excess of mentions over bearers is seldom meant as a name."""
    other_word_mentions: tuple[float, float] = (13.5, 0.6)
    """The same for a word in no dictionary: its mentions, and what each unit of bearers adds."""
    everyday_name: float = 4.0
    """A dictionary's word that a list of people counts as often is a name too, as Mark is."""
    distinctive_bearers: float = 25
    """A whole name is famous if one of its words has fewer bearers, as nobody else is meant."""
    standing: tuple[float, float, float] = (0.4, 0.7, 1.5)
    """What a word's largest count, being anybody's name, and being a notable name add to it."""
    requests: tuple[float, float] = (8, 200)
    """What being notable, and being a common phrase of the web, add to the requests for a name."""
    even_odds_population: float = 4.25
    """The log10 at which a place is as likely meant as a person whom no pair has."""
    per_population: float = 2.0
    """In log-odds, for each tenfold population."""
    per_rival: float = 1.1
    """In log-odds, against a place whose source the pairs also spell in other ways."""
    degrees_of_nativeness: tuple[float, ...] = (-2.5, -1.0, 0.5, 2.0)
    """The log-odds at which one degree ends and the next begins."""
    everyday_commonness: int = 9
    """That of a word which about one native in a thousand bears."""
    native_share: float = 1 / 40
    """A word is a native name if the language's own lists hold this share of all its bearers."""


PRIORS = PriorSettings()
SURELY_NATIVE, SURELY_FOREIGN = 2, -2


def fame(counts: WordCounts) -> Floats:
    """How much more the web mentions each notable name than it would an everyday one."""
    excess = counts.web - counts.borne - PRIORS.mentions_of_a_bearer
    return np.where(counts.notable > 0, np.maximum(excess, 0), 0)


def renown(counts: WordCounts) -> Floats:
    """Fame on a scale from 0 to 1, for the words that are surely names."""
    is_word = (counts.web >= PRIORS.common_word_mentions) & (counts.ordinary > 0)
    scaled = np.interp(fame(counts) + PRIORS.mentions_of_a_bearer, PRIORS.renowned, (0, 1))
    return scaled * ((counts.notable > 1) & ~is_word)


def prominence(counts: WordCounts) -> Floats:
    """How well known each notable name is, whether one person bears it or many."""
    peak = PRIORS.most_mentions
    return (counts.notable > 0) * (counts.notable + peak - abs(counts.web - peak))


def standing(counts: WordCounts) -> Floats:
    """A rough log-odds that each word is somebody's name, to thin out a long look-up by."""
    most = np.maximum.reduce([counts.people, counts.notable, counts.pairs])
    per_count, if_borne, if_notable = PRIORS.standing
    log_odds: Floats = per_count * most + if_borne * (most > 0) + if_notable * (counts.notable > 0)
    return log_odds


def commonness(lexicon: Lexicon, words: Ids) -> Floats:
    """The count of each word's bearers."""
    return np.log1p(lexicon.bearers(words))


def is_mostly_a_word(counts: WordCounts, commonness: Floats) -> NDArray[np.bool_]:
    """Whether the web mentions each word far more than its bearers explain, even if famous."""
    least, per_bearer = PRIORS.other_word_mentions
    if_ordinary, otherwise = PRIORS.word_mentions + commonness, least + per_bearer * commonness
    return counts.web > np.where(counts.ordinary > 0, if_ordinary, otherwise)


def is_only_a_word(counts: WordCounts) -> NDArray[np.bool_]:
    """Whether each is in a dictionary, and is few people's name."""
    is_name = (
        np.maximum.reduce([counts.people, counts.notable, counts.pairs]) >= PRIORS.everyday_name
    )
    is_word: NDArray[np.bool_] = (counts.ordinary > 0) & ~is_name
    return is_word


def lead_over_famous(counts: WordCounts) -> Floats:
    """How far each word's mentions lie above or below those of a name that every reader knows."""
    return counts.web - PRIORS.famous_mentions


def name_fame(lexicon: Lexicon, names: Ids) -> Floats:
    """Of whole names: at least 1 for a listed one, and more the more people it stands for."""
    return np.where(names >= 0, 1 + lexicon.name_log_counts(names)[:, :2].sum(axis=1), 0)


def name_requests(lexicon: Lexicon, names: Ids) -> Floats:
    """How much more often users ask for each listed name than for one that is barely known."""
    _, notable, on_the_web = lexicon.name_log_counts(names).T
    if_notable, if_on_the_web = PRIORS.requests
    requests: Floats = 1 + if_notable * (notable > 0) + if_on_the_web * (on_the_web > 0)
    return requests


def is_notable_name(lexicon: Lexicon, words: Ids) -> bool:
    return bool(lexicon.name_log_counts(lexicon.find_names(words[None]))[0, 1])


def is_famous_name(lexicon: Lexicon, words: Ids) -> bool:
    """Any Ahmed El-Sayed has a notable namesake, which makes him no better known."""
    _, notable, on_the_web = lexicon.name_log_counts(lexicon.find_names(words[None]))[0]
    is_distinctive = lexicon.bearers(words).min() < PRIORS.distinctive_bearers
    return bool(notable and (on_the_web or is_distinctive))


def place_fame(log10_population: float, pairs: float, rival_pairs: float) -> float:
    """The log-odds that a source, given alone, means this place and not somebody's name.

    `pairs` of the training pairs spell the source as the place, and `rival_pairs` in other ways.
    """
    by_size = PRIORS.per_population * (log10_population - PRIORS.even_odds_population)
    return by_size + math.log1p(pairs) - PRIORS.per_rival * math.pow(math.log1p(rival_pairs), 1.3)


class BearersByHome:
    """A row for each listed word: its bearers from the native countries, and from anywhere.

    A row is counted when first asked for, as all of them would take a tenth of a second.
    """

    def __init__(
        self, lexicon: Lexicon, natives: Collection[str], clusters: Mapping[str, str]
    ) -> None:
        own = {clusters.get(country, "") for country in natives}
        # A cluster is named after one of its countries, and only a native one's is surely native.
        self._lexicon, self._clusters = lexicon, own & set(natives) or own
        # The last row is that of the word -1, which nobody bears.
        self._rows = np.zeros((len(lexicon.keys) + 1, 2), np.float16)
        self._is_counted = np.zeros(len(self._rows), bool)
        self._is_counted[-1] = True

    def of(self, words: Ids) -> Floats:
        if len(new := words[~self._is_counted.take(words)]):
            self._rows[new] = self._lexicon.bearers_in(self._clusters, new)
            self._is_counted[new] = True
        return self._rows.take(words, axis=0).astype(float)


class Nativeness:
    """Whether a name is one of the source language's own, or a foreign one that it transcribes.

    Names are given as the keys of their words.
    """

    def __init__(
        self,
        source: Profile,
        model: NativeModel | None,
        attested: AttestedPairs,
        own_words: OwnWords | None = None,
    ) -> None:
        self._source, self._model, self._attested = source, model, attested
        self._own_words = own_words
        self._form = re.compile(grammar_of(source.code).native)
        self.is_modelled = model is not None
        """If not, the bundle's pairs had no origins, and every name has even odds."""

    def log_odds(self, keys: Sequence[str]) -> float:
        return self._model.log_odds(keys) if self._model else 0

    def commonness(self, key: str) -> int:
        """Of a word among the natives' names, as `OwnWords` counts it."""
        return self._own_words.commonness(key) if self._own_words else 0

    def probability(self, keys: Sequence[str]) -> float:
        return (1 + math.tanh(self.log_odds(keys) / 2)) / 2

    def degree(self, keys: Sequence[str]) -> int:
        """From `SURELY_FOREIGN` through 0, for doubt, to `SURELY_NATIVE`."""
        if own_naming(self._source).has_given_name(keys):
            return SURELY_NATIVE
        return SURELY_FOREIGN + bisect(PRIORS.degrees_of_nativeness, self.log_odds(keys))

    def is_foreign(self, keys: Sequence[str]) -> bool:
        return self.degree(keys) < 0

    def is_native_word(self, key: str) -> bool:
        """With no model, a word is native if the pairs hold it."""
        if self._model:
            return self.log_odds([key]) > 0
        articles = vocabularies_of(self._source).articles or [""]
        return any(article + key in self._attested for article in articles)

    def has_native_form(self, letters: str) -> bool:
        """Whether it has letters or parts that transcriptions lack. Folding would hide them."""
        return self._form.fullmatch(letters) is not None

    def is_native_in_text(self, words: Sequence[str]) -> bool:
        """Whether at least half of the words, not folded, are native by their form or letters."""
        native = (
            self.has_native_form(word) or self.is_native_word(self._source.folded(word))
            for word in words
        )
        return 2 * sum(native) >= len(words)

    def is_borne_by_natives(
        self, words: Sequence[str], listed: Sequence[int], bearers: Sequence[float]
    ) -> bool:
        """A stricter test, since by its letters alone Mozart's Arabic spelling seems native.

        At least half of the words must be native by their form, or by their bearers: `listed` in
        the language's own lists of people, against `bearers` anywhere.
        """
        native = (
            self.has_native_form(word) or (own > 0 and own >= PRIORS.native_share * anywhere)
            for word, own, anywhere in zip(words, listed, bearers, strict=True)
        )
        keys = [*map(self._source.folded, words)]
        return 2 * sum(native) >= len(words) and not self.is_foreign(keys)
