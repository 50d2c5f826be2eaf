"""Weigh how a translation spelled a word of a name against its other spellings."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from onoma.language.tokens import grammar_of
from onoma.lexicon import priors
from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.lexicon import WORD_COUNTS
from onoma.repair.native_names import NativeNames
from onoma.spelling.model import Model
from onoma.text.alignment import LinkedSentences, LinkedWords, SourceName, without_article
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
_SUGGESTED, _NEIGHBOURS_OFFERED, _NEIGHBOURS_COMPARED = 8, 5, 150
_MOST_CHANGED = 0.7
_FLOOR = -9.0
_CACHED = 20_000
# Rule costs: up to which a spelling is faithful, and by how much another may be less so.
_FAITHFUL, _FAITHFUL_IF_NATIVE, _LESS_FAITHFUL = 0.6, 1.3, 0.5
_LIKELY, _SURE = 0.5, 0.8
# The log count on the web of a name that every reader knows in one spelling.
_FAMOUS = 13.5
# The same for a dictionary's word. One far commoner than its bearers explain is no name.
_RARE_WORD = 12.0
# For an established place, per unit of that count over the system's spelling. It is set, not tuned.
_RENOWN = 0.6
_WEB, _PLACES, _ORDINARY, _NOTABLE = map(
    WORD_COUNTS.index, ("web", "places", "ordinary", "notable")
)


@dataclass
class Rendering:
    """One word of a name in a translation. It is small, and can be sent between processes."""

    start: int
    end: int
    written: str
    source: str
    name: tuple[str, ...]
    """The keys of the words of the whole source name."""
    position: int
    spellings: dict[str, str]
    """By key. The system's own is the first."""
    values: Floats
    """A row of `FEATURES` for each spelling."""
    allowed: NDArray[np.bool_]
    """Which spellings may take its place on evidence, whatever the weights say."""

    @property
    def is_confirmed(self) -> bool:
        """Whether the system's spelling is the model's first."""
        return bool(self.values[0, FEATURES.index("first")])


class _Draft(NamedTuple):
    aligned: LinkedSentences
    name: SourceName
    piece: LinkedWords
    source: str
    written: str
    suggested: dict[str, tuple[str, float]]
    keys: list[str]

    @property
    def is_one_of_several(self) -> bool:
        return len(self.piece.words) < len(self.name.tokens)


class RenderingWeigher:
    def __init__(self, model: Model, linker: Linker) -> None:
        self._linker, self._lexicon = linker, model.resources.lexicon
        self._source, self._target = model.resources.source, model.resources.target
        self._natives, self._nativeness = NativeNames(model), model.resources.nativeness
        self._endings = re.compile(grammar_of(self._target.code).endings)
        self._listed_near = lru_cache(_CACHED)(self._find_listed_near)

    def weigh(
        self, pieces: Sequence[tuple[LinkedSentences, SourceName, LinkedWords]]
    ) -> list[Rendering | None]:
        """Nothing for a word that is made from the name, as Tongan is from Tonga."""
        drafts = [self._draft(*piece) for piece in pieces]
        self._linker.prepare((draft.source, key) for draft in drafts for key in draft.keys)
        return [None if self._is_derived(draft) else self._rendering(draft) for draft in drafts]

    def _draft(self, aligned: LinkedSentences, name: SourceName, piece: LinkedWords) -> _Draft:
        written = without_article(aligned.written(piece.others), self._target)
        own = self._target.key(written)
        suggested = name.spellings(piece.words, own, self._target)
        others = list(suggested)[:_SUGGESTED]
        if others[0] != own:
            others += self._listed_near(own)
        near = [k for k in others if k and Levenshtein.normalized_distance(own, k) <= _MOST_CHANGED]
        # A likely spelling may share few letters with the system's, as Edinburgh does with Endebra.
        if name.tagged.candidates[0].confidence >= _LIKELY and others[0]:
            near.append(others[0])
        source = self._source.folded("".join(name.letters[n] for n in piece.words))
        return _Draft(
            aligned, name, piece, source, written, suggested, [*dict.fromkeys([own, *near])]
        )

    def _is_derived(self, draft: _Draft) -> bool:
        own, source, cost = draft.keys[0], draft.source, self._linker.cost
        # Alexios is no form of Alexiou in a person's name, as South Korean is of South Korea.
        if draft.is_one_of_several and not draft.name.is_established:
            return False
        for key in [key for key in draft.suggested if key != own][:3]:
            stems = {key, key[:-1] if self._vowels(key[-1:]) else key}
            endings = (own[len(stem) :] for stem in stems if len(stem) > 2 and own.startswith(stem))
            if any(map(self._endings.fullmatch, endings)):
                on_web = self._lexicon.log_counts(self._lexicon.find([own]))[0, _WEB]
                if (on_web or own == f"{key}s") and cost(source, own) > cost(source, key) + 0.2:
                    return True
        return False

    def _rendering(self, draft: _Draft) -> Rendering:
        aligned, name, piece, source, written, suggested, keys = draft
        lexicon, own, several = self._lexicon, keys[0], draft.is_one_of_several
        entries = lexicon.find(keys)
        counts, bearers = lexicon.log_counts(entries), np.log1p(lexicon.bearers(entries))
        shares = np.array([suggested[key][1] if key in suggested else 0 for key in keys])
        scores = np.log(np.maximum(shares, math.exp(_FLOOR)))
        costs = np.array([self._linker.cost(source, key) for key in keys])
        edits = np.array([Levenshtein.distance(own, key) for key in keys])
        system, first = np.arange(len(keys)) == 0, np.array(keys) == next(iter(suggested))
        fame = self._fame_with_neighbours(entries, draft) if several else np.zeros(len(keys))
        confidence, web = name.tagged.candidates[0].confidence, counts[:, _WEB]
        columns = {
            "word_score": scores,
            "web_count": web / 10,
            "on_web": web > 0,
            "bearers": bearers,
            "listed": bearers > 0,
            "ordinary": counts[:, _ORDINARY] > 0,
            "rule_cost": costs,
        }
        columns |= {f"system_{feature}": system * values for feature, values in columns.items()}
        columns |= {
            "name_score": scores * several,
            "edits": edits,
            "edit_share": edits / len(own),
            "same_vowels": np.array([self._vowels(key) == self._vowels(own) for key in keys]),
            "known_name": fame > 0,
            "name_fame": fame,
            "places_count": counts[:, _PLACES] / 10,
            "notable": counts[:, _NOTABLE] > 0,
            "suggested": shares > 0,
            "first": first,
            "first_confidence": first * confidence,
            "web_of_several": web / 10 * several,
            "small_rule_cost": np.minimum(costs, _FAITHFUL),
            "web_without_bearers": web / 10 * (bearers == 0),
            "web_by_length": (web > 0) * min(len(own), 12) / 6,
            "word_score_if_unknown": scores * (web[0] == 0),
            "renown": _RENOWN * first * name.is_established * np.maximum(web - web[0], 0),
            "system": system,
            "system_listed_word_score": system * (bearers > 0) * scores,
            "system_no_name": system * (1 - max(name.probabilities[n] for n in piece.words)),
            "system_weak_link": system * max(0, 6 - piece.strength),
            "system_known_name": system * (fame > 0),
            "system_length": system * min(len(own), 12) / 6,
        }
        backed = (fame > 0) | (first & (confidence >= _SURE))
        is_word = web > np.where(columns["ordinary"], bearers + _RARE_WORD, _FAMOUS + 0.6 * bearers)
        is_word &= ~(first & (counts[:, _PLACES] > 0))
        allowed = (web > 0) | (first & (entries >= 0)) | backed | (costs[0] > _FAITHFUL)
        allowed &= backed | (costs <= max(costs[0], _FAITHFUL) + _LESS_FAITHFUL)
        fits = (costs <= costs[0] + 0.1) | (backed & (costs <= _FAITHFUL) & (entries[0] < 0))
        allowed &= ~is_word | (fame > 0) | (first & (shares > 0.5) & fits)
        is_faithful = costs[0] <= max(_FAITHFUL_IF_NATIVE, costs.min() + 0.3)
        if is_faithful and self._natives.is_native(name):
            # Such a name has no one right spelling, unless all the world writes it alike.
            is_usual = name.is_established & (web > web[0] + 1)
            # A native given name may stand before a foreign surname, as in Ali Khamenei.
            is_usual |= (fame > 0) & self._nativeness.is_foreign([source])
            allowed &= backed & ((first & is_usual) | ((web > _FAMOUS) & (entries[0] < 0)))
        texts = {
            key: suggested[key][0] if key in suggested else lexicon.written_alone(int(entry))
            for key, entry in zip(keys[1:], entries[1:], strict=True)
        }
        end = aligned.offsets(piece.others)[1]
        return Rendering(
            end - len(written),
            end,
            written,
            " ".join(name.letters[n] for n in piece.words),
            tuple(map(self._source.folded, name.letters)),
            piece.words[0],
            {own: written, **texts},
            np.array([columns.get(feature, 0 * edits) for feature in FEATURES], float).T,
            allowed | system,
        )

    def _find_listed_near(self, key: str) -> list[str]:
        """The system's spelling has vowels that the source lacks, so words near it may be right."""
        lexicon = self._lexicon
        entries = lexicon.look_up(lexicon.skeletons.of(key, limit=3))
        unlike = lexicon.keys.differences(entries, key) - lexicon.measured(priors.standing, entries)
        entries = entries[unlike.argsort(kind="stable")[:_NEIGHBOURS_COMPARED]]
        keys = lexicon.keys.take(entries)
        fame = np.log1p(lexicon.bearers(entries)) + lexicon.log_counts(entries)[:, _WEB] / 5
        edits = process.cdist([key], keys, scorer=Levenshtein.distance)[0]
        order = (edits - 0.4 * fame).argsort(kind="stable")
        return [keys[row] for row in order[:_NEIGHBOURS_OFFERED]]

    def _vowels(self, key: str) -> str:
        return "".join(letter for letter in key if letter not in self._lexicon.header.classes)

    def _fame_with_neighbours(self, entries: Ids, draft: _Draft) -> Floats:
        """Of the listed name that each spelling makes with the word before or after it."""
        lexicon, fame = self._lexicon, np.zeros(len(entries))
        for is_before, key in self._neighbours(draft):
            pairs = np.stack([lexicon.find([key]).repeat(len(entries)), entries], axis=1)
            found = lexicon.find_names(pairs if is_before else pairs[:, ::-1])
            fame = np.maximum(fame, priors.name_fame(lexicon, found))
        return fame

    def _neighbours(self, draft: _Draft) -> Iterator[tuple[bool, str]]:
        """As the system spelled them, and as the model does."""
        aligned, name, piece = draft[:3]
        for position in (piece.words.start - 1, piece.words.stop):
            if 0 <= position < len(name.tokens):
                own = [p.others for p in name.pieces if position in p.words]
                keys = [self._target.key(aligned.written(others)) for others in own]
                best = name.spellings(range(position, position + 1), "".join(keys), self._target)
                for key in {*keys, next(iter(best))}:
                    yield position < piece.words.start, key
