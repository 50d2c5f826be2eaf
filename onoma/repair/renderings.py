"""Set the system's spelling of each word of a name against its rivals.

A word gets its rivals, then a row of features for each, and then the vetoes strike some out.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from onoma.language.tokens import grammar_of
from onoma.lexicon import priors
from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.lexicon import WordCounts
from onoma.repair.settings import RIVALS, VETOES
from onoma.spelling.model import Model
from onoma.text.alignment import LinkedSentences, LinkedWords, SourceName, without_article
from onoma.text.finder import finder_of
from onoma.text.linker import Linker

_OF_ANY_SPELLING = (
    *("word_score", "web_count", "on_web", "bearers", "listed", "ordinary", "rule_cost"),
)
FEATURES = (
    *_OF_ANY_SPELLING,
    *("name_score", "edits", "edit_share", "same_vowels", "known_name", "name_fame"),
    *("places_count", "notable", "elsewhere", "suggested", "first", "first_confidence"),
    *("web_of_several", "small_rule_cost", "web_without_bearers", "web_by_length"),
    *("word_score_if_unknown", "system", "system_no_name", "system_weak_link", "system_length"),
    *("system_listed_word_score", "system_reliability", "system_listed_reliability"),
    "renown",
    *(f"system_{feature}" for feature in (*_OF_ANY_SPELLING, "known_name")),
)
"""Users' weights files name these, so neither a name nor a scale may change."""
_COLUMNS = {feature: column for column, feature in enumerate(FEATURES)}

Flags = NDArray[np.bool_]


@dataclass(eq=False)
class Rendering:
    """One word of a name in a translation. It is small, and can be sent between processes."""

    start: int
    end: int
    written: str
    source: str
    name: tuple[str, ...]
    """The keys of the words of the whole source name."""
    position: int
    keys: list[str]
    """Of the system's spelling, and then of its rivals."""
    values: Floats
    """A row of `FEATURES` for each key."""
    allowed: dict[str, str]
    """By key, the text of the system's spelling and of each rival that no veto struck out."""

    @property
    def key(self) -> str:
        return self.keys[0]

    @property
    def is_confirmed(self) -> bool:
        """Whether the system's spelling is the model's first."""
        return bool(self.column("first")[0])

    def column(self, feature: str) -> Floats:
        """A view, through which the features of a whole document are filled in."""
        return self.values[:, _COLUMNS[feature]]


class _Contest(NamedTuple):
    """A linked word, and the spellings that compete for it."""

    aligned: LinkedSentences
    name: SourceName
    piece: LinkedWords
    source: str
    written: str
    suggested: dict[str, tuple[str, float]]
    """By key, the text and share of each of the model's spellings, best first."""
    keys: list[str]
    """The system's is the first."""

    @property
    def is_one_of_several(self) -> bool:
        return len(self.piece.words) < len(self.name.tokens)


class _Facts(NamedTuple):
    """Of each key of a contest."""

    entries: Ids
    counts: WordCounts
    bearers: Floats
    shares: Floats
    """Among the model's spellings."""
    is_first: Flags
    costs: Floats
    name_fame: Floats
    """Of the listed name that it makes with the word before or after it."""


class RenderingWeigher:
    def __init__(self, model: Model, linker: Linker) -> None:
        self._linker, self._lexicon = linker, model.resources.lexicon
        self._source, self._target = model.resources.source, model.resources.target
        self._nativeness = model.resources.nativeness
        self._roles = finder_of(model).tagger.describer.tables.roles if model.has_tagger else None
        self._endings = re.compile(grammar_of(self._target.code).endings)

    def weigh(
        self, pieces: Sequence[tuple[LinkedSentences, SourceName, LinkedWords]]
    ) -> list[Rendering | None]:
        """None for a word that is made from the name, as Tongan is from Tonga."""
        contests = [self._contest(*piece) for piece in pieces]
        self._linker.prepare((own.source, key) for own in contests for key in own.keys)
        return [None if self._is_derived(own) else self._rendering(own) for own in contests]

    def _contest(self, aligned: LinkedSentences, name: SourceName, piece: LinkedWords) -> _Contest:
        written = without_article(aligned.written(piece.others), self._target)
        own = self._target.key(written)
        suggested = name.spellings(piece.words, own, self._target)
        rivals = list(suggested)[: RIVALS.suggested]
        near = [k for k in rivals if Levenshtein.normalized_distance(own, k) <= RIVALS.most_changed]
        if name.tagged.candidates[0].confidence >= RIVALS.likely:
            near.append(rivals[0])
        source = self._source.folded("".join(name.letters[n] for n in piece.words))
        keys = [*dict.fromkeys([own, *filter(None, near)])]
        return _Contest(aligned, name, piece, source, written, suggested, keys)

    def _is_derived(self, contest: _Contest) -> bool:
        """Whether the system wrote one of the model's spellings with an ending."""
        # Alexios is no form of Alexiou in a person's name, as South Korean is of South Korea.
        if contest.is_one_of_several and not contest.name.is_established:
            return False
        own, source, cost = contest.keys[0], contest.source, self._linker.cost
        for key in [key for key in contest.suggested if key != own][: RIVALS.stems_compared]:
            stems = {key, key[:-1] if self._vowels(key[-1:]) else key}
            stems = {stem for stem in stems if len(stem) >= RIVALS.shortest_stem}
            endings = (own[len(stem) :] for stem in stems if own.startswith(stem))
            if any(map(self._endings.fullmatch, endings)):
                is_word = own == f"{key}s" or self._lexicon.counts(self._lexicon.find([own])).web[0]
                if is_word and cost(source, own) > cost(source, key) + RIVALS.cost_of_an_ending:
                    return True
        return False

    def _rendering(self, contest: _Contest) -> Rendering:
        aligned, name, piece, _, written, suggested, keys = contest
        facts = self._facts(contest)
        rivals = compress(keys[1:], ~self._vetoed(contest, facts)[1:])
        allowed = {keys[0]: written} | {key: suggested[key][0] for key in rivals}
        features, end = self._features(contest, facts), aligned.offsets(piece.others)[1]
        return Rendering(
            end - len(written),
            end,
            written,
            " ".join(name.letters[n] for n in piece.words),
            tuple(map(self._source.folded, name.letters)),
            piece.words[0],
            keys,
            np.array([features.get(feature, np.zeros(len(keys))) for feature in FEATURES], float).T,
            allowed,
        )

    def _facts(self, contest: _Contest) -> _Facts:
        lexicon, keys, suggested = self._lexicon, contest.keys, contest.suggested
        entries, name_fame = lexicon.find(keys), np.zeros(len(keys))
        for is_before, key in self._neighbours(contest):
            pairs = np.stack([lexicon.find([key]).repeat(len(entries)), entries], axis=1)
            names = lexicon.find_names(pairs if is_before else pairs[:, ::-1])
            name_fame = np.maximum(name_fame, priors.name_fame(lexicon, names))
        return _Facts(
            entries,
            lexicon.counts(entries),
            priors.commonness(lexicon, entries),
            np.array([suggested[key][1] if key in suggested else 0 for key in keys]),
            np.array(keys) == next(iter(suggested)),
            np.array([self._linker.cost(contest.source, key) for key in keys]),
            name_fame,
        )

    def _neighbours(self, contest: _Contest) -> Iterator[tuple[bool, str]]:
        """The name's words on each side, as the system and the model spell them. True is before."""
        aligned, name, piece = contest[:3]
        for position in (piece.words.start - 1, piece.words.stop):
            if 0 <= position < len(name.tokens):
                own = [p.others for p in name.pieces if position in p.words]
                keys = [self._target.key(aligned.written(others)) for others in own]
                best = name.spellings(range(position, position + 1), "".join(keys), self._target)
                for key in {*keys, next(iter(best))}:
                    yield position < piece.words.start, key

    def _features(self, contest: _Contest, facts: _Facts) -> Mapping[str, NDArray[Any]]:
        """The numbers here only cap and scale a feature, whose weight is then learned."""
        name, piece, keys = contest.name, contest.piece, contest.keys
        _, counts, bearers, shares, first, costs, fame = facts
        own, several, web = keys[0], contest.is_one_of_several, counts.web
        scores = np.log(np.maximum(shares, math.exp(-9)))
        edits = np.array([Levenshtein.distance(own, key) for key in keys])
        system, length = np.arange(len(keys)) == 0, min(len(own), 12) / 6
        of_any: dict[str, NDArray[Any]] = {
            "word_score": scores,
            "web_count": web / 10,
            "on_web": web > 0,
            "bearers": bearers,
            "listed": bearers > 0,
            "ordinary": counts.ordinary > 0,
            "rule_cost": costs,
            "known_name": fame > 0,
        }
        return {
            **of_any,
            **{f"system_{feature}": system * values for feature, values in of_any.items()},
            "name_score": scores * several,
            "edits": edits,
            "edit_share": edits / len(own),
            "same_vowels": np.array([self._vowels(key) == self._vowels(own) for key in keys]),
            "name_fame": fame,
            "places_count": counts.places / 10,
            "notable": counts.notable > 0,
            "suggested": shares > 0,
            "first": first,
            "first_confidence": first * name.tagged.candidates[0].confidence,
            "web_of_several": web / 10 * several,
            "small_rule_cost": np.minimum(costs, 0.6),
            "web_without_bearers": web / 10 * (bearers == 0),
            "web_by_length": (web > 0) * length,
            "word_score_if_unknown": scores * (web[0] == 0),
            "renown": RIVALS.renown * first * name.is_established * np.maximum(web - web[0], 0),
            "system": system,
            "system_listed_word_score": system * (bearers > 0) * scores,
            "system_no_name": system * (1 - max(name.probabilities[n] for n in piece.words)),
            "system_weak_link": system * max(0, 6 - piece.strength),
            "system_length": system * length,
        }

    def _vetoed(self, contest: _Contest, facts: _Facts) -> Flags:
        """Each veto is explained under its name in `Vetoes`."""
        entries, counts, bearers, shares, first, costs, fame = facts
        name, web, own_cost = contest.name, counts.web, costs[0]
        is_unlisted = entries[0] < 0
        backed = (fame > 0) | (first & (name.tagged.candidates[0].confidence >= VETOES.sure))
        vetoed = np.zeros(len(entries), bool)
        if VETOES.unheard_of and own_cost <= VETOES.faithful:
            vetoed |= ~((web > 0) | (first & (entries >= 0)) | backed)
        if VETOES.less_faithful:
            vetoed |= ~backed & (costs > max(own_cost, VETOES.faithful) + VETOES.much_worse)
        if VETOES.ordinary_word:
            fits = costs <= own_cost + VETOES.fits_as_well
            fits |= backed & (costs <= VETOES.faithful) & is_unlisted
            is_chosen = first & ((counts.places > 0) | ((shares > VETOES.clear_choice) & fits))
            vetoed |= priors.is_mostly_a_word(counts, bearers) & ~is_chosen & (fame == 0)
        if VETOES.native_name and own_cost <= VETOES.faithful_if_native and self._is_native(name):
            is_usual = name.is_established & (web > web[0])
            # A native given name may stand before a foreign surname, as in Ali Khamenei.
            is_usual |= (fame > 0) & self._nativeness.is_foreign([contest.source])
            is_famous = priors.lead_over_famous(counts) > 0
            vetoed |= ~(backed & ((first & is_usual) | (is_famous & is_unlisted)))
        return vetoed

    def _is_native(self, name: SourceName) -> bool:
        keys, roles = map(self._source.folded, name.letters), self._roles
        listed = [roles.of_word(key).bearers if roles else 0 for key in keys]
        spelled = [*map(self._target.key, name.tagged.candidates[0].text.split())]
        bearers = self._lexicon.bearers(self._lexicon.find(spelled)).tolist()
        if len(bearers) != len(listed):
            bearers = [0] * len(listed)
        return self._nativeness.is_borne_by_natives(name.letters, listed, bearers)

    def _vowels(self, key: str) -> str:
        return "".join(letter for letter in key if letter not in self._lexicon.header.classes)
