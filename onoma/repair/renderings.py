"""Describe the system's spelling of each word of a name, and its rivals, to the weights."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import JaroWinkler, Levenshtein

from onoma.language.analyser import Split
from onoma.language.tokens import touches
from onoma.lexicon import priors
from onoma.lexicon.arrays import Floats
from onoma.lexicon.lexicon import WordCounts
from onoma.repair.contests import Contest
from onoma.repair.network_scores import NetworkScores
from onoma.rerank.resources import Resources
from onoma.text.linker import Linker

_OF_ANY_SPELLING = (
    *("word_score", "web_count", "on_web", "bearers", "listed", "ordinary", "rule_cost"),
)
# What every rival knows of the system's spelling. Only the hidden layer can use it.
_OF_THE_WRITTEN = (*_OF_ANY_SPELLING, "known_name", "known_phrase", "network", "channel", "fame")
FEATURES = (
    *_OF_ANY_SPELLING,
    *("name_score", "edits", "edit_share", "same_vowels", "known_name", "name_fame"),
    *("places_count", "notable", "elsewhere", "suggested", "first", "first_confidence"),
    *("web_of_several", "small_rule_cost", "web_without_bearers", "web_by_length"),
    *("word_score_if_unknown", "system", "system_no_name", "system_weak_link", "system_length"),
    *("system_listed_word_score", "system_reliability", "system_listed_reliability"),
    "renown",
    *(f"system_{feature}" for feature in (*_OF_ANY_SPELLING, "known_name")),
    *("network", "channel", "network_lead", "channel_lead", "fame", "mostly_a_word", "attested"),
    *("established", "known_phrase", "in_source", "same_initial", "same_consonants", "likeness"),
    *("but_for_doubling", "lacks_ending", "shorter", "longer"),
    *(f"written_{feature}" for feature in _OF_THE_WRITTEN),
    *("reliability", "confirmed", "several", "length", "no_name", "link", "confidence"),
    *("native", "native_form", "native_commonness", "lower_case", "in_several_words"),
    *("beside_unlisted", "beside_unconfirmed", "beside_a_capital", "loose_edge"),
    *("from_syllables", "from_capitals", "into_latin", "into_syllables"),
)
"""Users' weights files name these, so neither a name nor a scale may change."""
_COLUMNS = {feature: column for column, feature in enumerate(FEATURES)}

Values = Mapping[str, NDArray[Any] | float]


@dataclass(eq=False)
class Rendering:
    """One word of a name in a translation. It is small, and can be sent between processes."""

    start: int
    end: int
    written: str
    split: Split
    """The affixes that it has in the translation."""
    source: str
    name: tuple[str, ...]
    """The keys of the words of the whole source name."""
    position: int
    texts: dict[str, str]
    """By key, the system's spelling and then its rivals."""
    values: Floats
    """A row of `FEATURES` for each."""

    @property
    def key(self) -> str:
        return next(iter(self.texts))

    @property
    def is_confirmed(self) -> bool:
        """Whether the system's spelling is the model's first."""
        return bool(self.column("first")[0])

    def column(self, feature: str) -> Floats:
        """A view, through which the features of a whole document are filled in."""
        return self.values[:, _COLUMNS[feature]]


class _Facts(NamedTuple):
    """Of each key of a contest."""

    keys: list[str]
    counts: WordCounts
    bearers: Floats
    name_fame: Floats
    """Of the listed name that it makes with the name's word before or after it."""
    in_phrase: Floats
    """The same with any word of the translation, as in Heathrow Airport."""


class RenderingWeigher:
    def __init__(self, resources: Resources, linker: Linker) -> None:
        self._resources, self._linker, self._lexicon = resources, linker, resources.lexicon
        self._source, self._target = resources.source, resources.target
        self._network = NetworkScores(resources)

    def weigh(self, contests: Sequence[Contest]) -> list[Rendering]:
        """All at once, since the rules and the network score many in little more time than one."""
        self._linker.prepare((self._key(own), key) for own in contests for key in own.texts)
        self._network.prepare(
            (own.source, text)
            for own in contests
            if not own.is_confirmed
            for text in own.texts.values()
        )
        renderings = [*map(self._rendering, contests)]
        for _, own in groupby(
            zip(contests, renderings, strict=True), lambda pair: id(pair[0].name)
        ):
            _note_neighbours([rendering for _, rendering in own])
        return renderings

    def _key(self, contest: Contest) -> str:
        return self._source.folded(contest.source).replace(" ", "")

    def _rendering(self, contest: Contest) -> Rendering:
        facts = self._facts(contest)
        features = {**self._of_spellings(contest, facts), **self._of_word(contest)}
        features |= self._against_the_written(contest, facts, features)
        values = np.zeros((len(facts.keys), len(FEATURES)))
        for feature, own in features.items():
            values[:, _COLUMNS[feature]] = own
        start, end, text, _, split = contest.written
        name = tuple(map(self._source.folded, contest.name.letters))
        position = contest.piece.words[0]
        return Rendering(
            start, end, text, split, contest.source, name, position, contest.texts, values
        )

    def _facts(self, contest: Contest) -> _Facts:
        lexicon, keys, others = self._lexicon, list(contest.texts), contest.piece.others
        entries = lexicon.find(keys)

        def fame_with(neighbours: Iterator[tuple[bool, str]]) -> Floats:
            fame = np.zeros(len(keys))
            for is_before, key in neighbours:
                if (entry := lexicon.find([key]))[0] >= 0:
                    pairs = np.stack([entry.repeat(len(entries)), entries], axis=1)
                    names = lexicon.find_names(pairs if is_before else pairs[:, ::-1])
                    fame = np.maximum(fame, priors.name_fame(lexicon, names))
            return fame

        tokens, places = contest.aligned.others, (others.start - 1, others.stop)
        around = ((n < others.start, tokens[n].key) for n in places if 0 <= n < len(tokens))
        return _Facts(
            keys,
            lexicon.counts(entries),
            priors.commonness(lexicon, entries),
            fame_with(self._neighbours(contest)),
            fame_with(around),
        )

    def _neighbours(self, contest: Contest) -> Iterator[tuple[bool, str]]:
        """The name's words on each side, as the system and the model spell them. True is before."""
        aligned, name, piece = contest[:3]
        for position in (piece.words.start - 1, piece.words.stop):
            if 0 <= position < len(name.tokens):
                own = [p.others for p in name.pieces if position in p.words]
                keys = [self._target.key(aligned.written(others)) for others in own]
                best = name.spellings(range(position, position + 1), "".join(keys), self._target)
                for key in {*keys, next(iter(best))}:
                    yield position < piece.words.start, key

    def _of_spellings(self, contest: Contest, facts: _Facts) -> Values:
        """Each by itself. The numbers here only cap and scale a feature."""
        keys, counts, bearers, name_fame, in_phrase = facts
        source, several, web = self._key(contest), contest.is_one_of_several, counts.web
        shares = np.array([contest.shares.get(key, 0) for key in keys])
        scores = np.log(np.maximum(shares, math.exp(-9)))
        first = np.array(keys) == next(iter(contest.shares))
        costs = np.array([self._linker.cost(source, key) for key in keys])
        network, channel = np.zeros((2, len(keys)))
        if not contest.is_confirmed:
            scored = [self._network.of(contest.source, text) for text in contest.texts.values()]
            network, channel = np.array(scored).T / 5
        attested = {self._target.key(row.target) for row in self._resources.attested.of(source)}
        in_source = {
            self._target.key(t.text)
            for t in contest.aligned.tokens
            if not t.key and t.text.isalpha()
        }
        return {
            "word_score": scores,
            "web_count": web / 10,
            "on_web": web > 0,
            "bearers": bearers,
            "listed": bearers > 0,
            "ordinary": counts.ordinary > 0,
            "rule_cost": costs,
            "known_name": name_fame > 0,
            "name_score": scores * several,
            "name_fame": name_fame,
            "places_count": counts.places / 10,
            "notable": counts.notable > 0,
            "suggested": shares > 0,
            "first": first,
            "first_confidence": first * contest.name.tagged.candidates[0].confidence,
            "web_of_several": web / 10 * several,
            "small_rule_cost": np.minimum(costs, 0.6),
            "web_without_bearers": web / 10 * (bearers == 0),
            "web_by_length": (web > 0) * min(len(keys[0]), 12) / 6,
            "word_score_if_unknown": scores * (web[0] == 0),
            "renown": 0.6 * first * contest.name.is_established * np.maximum(web - web[0], 0),
            "network": network,
            "channel": channel,
            "network_lead": network - network.max(),
            "channel_lead": channel - channel.max(),
            "fame": priors.fame(counts),
            "mostly_a_word": priors.is_mostly_a_word(counts, bearers),
            "attested": np.array([key in attested for key in keys]),
            "established": first * contest.name.is_established,
            "known_phrase": in_phrase > 0,
            "in_source": np.array([key in in_source for key in keys]),
        }

    def _of_word(self, contest: Contest) -> Values:
        """What all the spellings share."""
        aligned, name, piece = contest[:3]
        nativeness, keys = self._resources.nativeness, [*map(self._source.folded, name.letters)]
        edges = [
            n for n in (piece.others.start - 1, piece.others.stop) if 0 <= n < len(aligned.others)
        ]
        free = [n for n in edges if n not in aligned.taken]
        joined = (n for n in free if touches(aligned.others, max(n, piece.others.start)))
        likeness = [self._linker.target_likeness(aligned.others[n].key) for n in joined]
        return {
            "confirmed": contest.is_confirmed,
            "several": contest.is_one_of_several,
            "length": min(len(contest.written.base), 12) / 6,
            "no_name": 1 - max(name.probabilities[n] for n in piece.words),
            "link": min(piece.strength, 15) / 5,
            "confidence": name.tagged.candidates[0].confidence,
            "native": min(max(nativeness.log_odds(keys), -5), 5) / 2,
            "native_form": any(map(nativeness.has_native_form, name.letters)),
            "native_commonness": min(map(nativeness.commonness, keys)) / 5,
            "lower_case": contest.written.text.islower() and not aligned.is_lower_cased,
            "in_several_words": not contest.written.text.isalpha(),
            "beside_a_capital": any(n and aligned.others[n].text.istitle() for n in free),
            "loose_edge": max(likeness, default=0),
            "from_syllables": self._source.syllabic,
            "from_capitals": name.tokens[0].key.islower(),
            "into_latin": "LATIN" in self._target.scripts,
            "into_syllables": self._target.syllabic,
        }

    def _against_the_written(self, contest: Contest, facts: _Facts, known: Values) -> Values:
        keys, skeletons = facts.keys, self._lexicon.skeletons
        own, system = keys[0], np.arange(len(keys)) == 0
        sounds = [*map(self._target.sounds, keys)]
        consonants = [skeletons.of(key, limit=1)[0] for key in keys]
        edits = np.array([Levenshtein.distance(own, key) for key in keys])
        endings = contest.aligned.target.grammar.endings

        def lacks_ending(key: str) -> bool:
            """As Tonga does, beside Tongan."""
            stems = (key, key[:-1]) if self._vowels(key[-1:]) else (key,)
            return any(own.startswith(s) and re.fullmatch(endings, own[len(s) :]) for s in stems)

        return {
            **{
                f"system_{name}": system * known[name] for name in (*_OF_ANY_SPELLING, "known_name")
            },
            **{f"written_{name}": np.asarray(known[name])[0] for name in _OF_THE_WRITTEN},
            "system": system,
            "system_listed_word_score": system * known["listed"] * known["word_score"],
            "system_no_name": system * known["no_name"],
            "system_weak_link": system * max(0, 6 - contest.piece.strength),
            "system_length": system * min(len(own), 12) / 6,
            "edits": edits,
            "edit_share": edits / len(own),
            "same_vowels": np.array([self._vowels(key) == self._vowels(own) for key in keys]),
            "same_initial": np.array([sound[0] == sounds[0][0] for sound in sounds]),
            "same_consonants": np.array(consonants) == consonants[0],
            "likeness": np.array([JaroWinkler.similarity(sounds[0], sound) for sound in sounds]),
            "but_for_doubling": ~system & [_undoubled(s) == _undoubled(sounds[0]) for s in sounds],
            "lacks_ending": ~system & [*map(lacks_ending, keys)],
            "shorter": ~system & [own.startswith(key) or own.endswith(key) for key in keys],
            "longer": ~system & [key.startswith(own) or key.endswith(own) for key in keys],
        }

    def _vowels(self, key: str) -> str:
        return "".join(letter for letter in key if letter not in self._lexicon.header.classes)


def _note_neighbours(name: Sequence[Rendering]) -> None:
    """A system that misspells one word of a name has often spelled the others blindly too."""
    for own in name:
        wrong = [other for other in name if other is not own and not other.is_confirmed]
        own.column("beside_unconfirmed")[:] = bool(wrong)
        own.column("beside_unlisted")[:] = any(not other.column("listed")[0] for other in wrong)


def _undoubled(key: str) -> str:
    return re.sub(r"(.)\1+", r"\1", key)
