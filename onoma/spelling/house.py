"""One more reading of a name, in a fine-tuned bundle: it is like the user's, and in their style.

The base ranks the name as ever. A logistic model gives the chance that it is like the user's
names, and with that chance its words are spelled anew: from the base's spellings as the style
rewrites them, from a network that went on to learn the user's pairs, and from those pairs' words.
So a name that is unlike them keeps the base's answer.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from onoma.bundle.house import HouseStyle, TaughtPair
from onoma.language.own_names import own_naming
from onoma.language.parts import GIVEN, SURNAME, Name
from onoma.language.styles import styled
from onoma.lexicon.arrays import Floats
from onoma.lexicon.priors import SURELY_NATIVE
from onoma.neural.decoder import Decoder, Prompt
from onoma.neural.vocabulary import task_token
from onoma.rerank.confidence import Calibrated
from onoma.rerank.generators import Beam, WholeSpellings
from onoma.rerank.name_features import NAME_FEATURES
from onoma.rerank.names import HousePaths, NameRanker, RankedName
from onoma.rerank.paths import NamePath
from onoma.rerank.pool import HOUSE, Choice, Option, Word
from onoma.rerank.settings import FEATURE_LIMITS
from onoma.rerank.weights import as_vector, chance_of, weighed
from onoma.rules.rewrites import rewritten
from onoma.spelling.options import SpellOptions
from onoma.spelling.settings import HOUSE_STYLE
from onoma.spelling.words import WordStyler, Written

WORD_SIGNS = ("rewritten", "base", "network", "taught", "taught_often", "rewritten_if_known")
_KNOWN_NAME = NAME_FEATURES.index("known_name")

TaughtWords = dict[str, dict[str, float]]
"""By a word's label, the weight of each way in which the pairs write it."""


class HouseWord(NamedTuple):
    """A word's candidates."""

    keys: list[str]
    written: list[str]
    values: Floats
    """A row of `WORD_SIGNS` for each."""


def label_of(word: Word) -> str:
    """A surname and a given name with the same letters may be spelled apart."""
    return f"{word.key} {word.role}".strip()


def role_at(name: Name, place: int) -> str:
    return name[place].role or (SURNAME if place == len(name) - 1 else GIVEN)


def taught_words(pairs: Iterable[TaughtPair]) -> TaughtWords:
    words: TaughtWords = defaultdict(lambda: defaultdict(float))
    for pair in pairs:
        for label, written in pair.words:
            words[label][written] += pair.weight
    return dict(words)


class HouseSpeller:
    def __init__(self, ranker: NameRanker, style: HouseStyle, network: Decoder | None) -> None:
        self._ranker, self._resources, self._style = ranker, ranker.resources, style
        self._target, self._network = ranker.resources.target, network
        self._styler, self._taught = WordStyler(ranker.resources), taught_words(style.pairs)
        self._beams = network and WholeSpellings(replace(ranker.resources, decoder=network))
        self._weights = as_vector(style.word_weights, WORD_SIGNS)

    def added_to(self, names: Sequence[RankedName]) -> list[RankedName]:
        chances = [*map(self._likeness, names)]
        rows = [row for row, chance in enumerate(chances) if chance >= HOUSE_STYLE.least_chance]
        spelled = list(names)
        for row, words in zip(rows, self.candidates([names[row] for row in rows]), strict=True):
            if words:
                own = self._paths(names[row], words, chances[row])
                spelled[row] = names[row]._replace(house=own)
        return spelled

    def likeness_signs(self, ranked: RankedName, taught: Sequence[bool]) -> dict[str, float]:
        """`taught` says of each word whether the pairs have it."""
        query, model = ranked.query, self._resources.origin_model
        native = query.native_chance
        if not self._ranker.readings.has_choice:
            native = (1 + query.words[0].nativeness / SURELY_NATIVE) / 2
        known = ranked.values.item(0, _KNOWN_NAME)
        signs = {"bias": 1, "native": native, "known_abroad": known * (1 - native)}
        if self._resources.natives:
            # Fred Astaire looks native in Arabic letters, but few natives bear that spelling.
            entries = np.array([choice.option.entry for choice in ranked.paths[0].choices])
            at_home, anywhere = self._resources.bearers.of(entries[entries >= 0]).T
            signs["borne_abroad"] = float(
                ((anywhere - at_home) / (anywhere + 1)).sum() / len(entries)
            )
        signs["taught"] = sum(taught) / len(taught)
        if model:
            origins = model.estimate([word.key for word in query.words]).tolist()
            signs |= dict(zip(model.clusters, origins, strict=True))
        return signs

    def base_spellings(self, ranked: RankedName) -> list[dict[str, float]]:
        """For each word, the chance that the base's ranking of the name gives each spelling."""
        keys = [word.key for word in ranked.query.words]
        chances: list[dict[str, float]] = [defaultdict(float) for _ in keys]
        spellings: dict[tuple[int, str], str] = {}
        for path, score in zip(ranked.paths[: HOUSE_STYLE.base_paths], ranked.scores, strict=False):
            if [word.key for word in path.words] != keys:
                continue
            for place, (word, choice) in enumerate(zip(path.words, path.choices, strict=True)):
                if (own := (place, choice.option.key)) not in spellings:
                    spellings[own] = self._base_spelling(word, choice.option)
                chances[place][spellings[own]] += math.exp(score)
        return [{text: p / (sum(own.values()) or 1) for text, p in own.items()} for own in chances]

    def candidates(self, names: Sequence[RankedName]) -> list[dict[int, HouseWord]]:
        """For each name, by their places, those of its words that are not fixed."""
        wanted = [
            (row, place, ranked.query.words[place], base)
            for row, ranked in enumerate(names)
            for place, base in enumerate(self.base_spellings(ranked))
            if base and not ranked.query.name[place].fixed
        ]
        beams = self._searched([word for _, _, word, _ in wanted])
        proposed = [self._proposed(word, base, beams) for _, _, word, base in wanted]
        scores = self._scored(
            (word.letters, spelling)
            for (_, _, word, _), own in zip(wanted, proposed, strict=True)
            for spelling in own.values()
            if spelling not in beams.get(word.letters, ())
        )
        scores |= {(w, text): score for w, beam in beams.items() for text, score in beam.items()}
        found: list[dict[int, HouseWord]] = [{} for _ in names]
        for (row, place, word, base), own in zip(wanted, proposed, strict=True):
            by_network = [scores.get((word.letters, text), 0.0) for text in own.values()]
            is_known = bool(names[row].values.item(0, _KNOWN_NAME))
            found[row][place] = self._measured(word, base, own, by_network, is_known)
        return found

    def _base_spelling(self, word: Word, option: Option) -> str:
        """In lower case, with its article and the words of a compound apart."""
        text = self._ranker.words.written(option)
        text = self._styler.word(text, word.letters, Written([], []), "", SpellOptions())
        return self._target.spell(text)

    def _likeness(self, ranked: RankedName) -> float:
        words = zip(ranked.query.name, ranked.query.words, strict=True)
        taught = [bool(unit.fixed) or label_of(word) in self._taught for unit, word in words]
        signs = self.likeness_signs(ranked, taught)
        return chance_of(sum(self._style.likeness.get(n, 0) * own for n, own in signs.items()))

    def _prompt(self, letters: str) -> Prompt:
        return Prompt(letters, task_token("spelling", self._target))

    def _searched(self, words: Sequence[Word]) -> dict[str, Beam]:
        if not self._beams:
            return {}
        distinct = list(
            {w.letters: None for w in words if self._ranker.words.cover.reads(w.letters)}
        )
        beams = self._beams.search([*map(self._prompt, distinct)], HOUSE_STYLE.beam)
        return dict(zip(distinct, beams, strict=True))

    def _scored(self, spellings: Iterable[tuple[str, str]]) -> dict[tuple[str, str], float]:
        if not self._network:
            return {}
        distinct = list(dict.fromkeys(spellings))
        scores = self._network.score([(self._prompt(word), text) for word, text in distinct])
        return dict(zip(distinct, scores, strict=True))

    def _proposed(self, word: Word, base: Iterable[str], beams: dict[str, Beam]) -> dict[str, str]:
        """By key, a spelling in lower case. The network's comes first, as it may have accents."""
        target, cover = self._target, self._ranker.words.cover
        guessed = (
            *beams.get(word.letters, ()),
            *(rewritten(text, word.letters, self._style.letters) for text in base),
        )
        spellings = (
            *map(target.letters, self._taught.get(label_of(word), ())),
            *(text for text in guessed if cover.holds(word.letters, text)),
            *base,
        )
        proposed: dict[str, str] = {}
        for text in spellings:
            key = target.key(text)
            if text in base or (key and all(target.owns(c) or not c.isalpha() for c in key)):
                proposed.setdefault(key, text)
        return proposed

    def _measured(
        self,
        word: Word,
        base: dict[str, float],
        proposed: dict[str, str],
        scores: list[float],
        is_known: bool,
    ) -> HouseWord:
        key, style, rows = self._target.key, self._style, {k: n for n, k in enumerate(proposed)}
        written = [
            rewritten(styled(text, self._target), word.letters, style.writing)
            for text in proposed.values()
        ]
        restyled, as_is, taught = np.zeros((3, len(rows)))
        for text, chance in base.items():
            as_is[rows[key(text)]] += chance
            if (new := key(rewritten(text, word.letters, style.letters))) in rows:
                restyled[rows[new]] += chance
        if (preferred := self._resources.preferred) is not None:
            # The user's list has names as they are to be written, so no style rewrites them.
            for row, entry in enumerate(preferred.find(rows).tolist()):
                if entry >= 0:
                    taught[row], written[row] = as_is[row], preferred.written_word(entry)
        ways = self._taught.get(label_of(word), {})
        for row, own in enumerate(rows):
            if alike := {text: weight for text, weight in ways.items() if key(text) == own}:
                taught[row] = sum(alike.values()) / sum(ways.values())
                written[row] = max(alike, key=alike.__getitem__)
        by_base = np.log(np.array([restyled, as_is]) + HOUSE_STYLE.unranked)
        by_network = np.maximum(scores, FEATURE_LIMITS.network_floor)
        often = taught * math.log(max(1, sum(ways.values())))
        values = np.array([*by_base, by_network, taught, often, by_base[0] * is_known])
        return HouseWord(list(rows), written, values.T)

    def _paths(self, ranked: RankedName, words: dict[int, HouseWord], chance: float) -> HousePaths:
        query, most = ranked.query, HOUSE_STYLE.paths
        own = next(path for path in ranked.paths if len(path.words) == len(query.words))
        beam: list[tuple[float, tuple[Choice, ...]]] = [(0.0, ())]
        for place in range(len(query.words)):
            choices = [own.choices[place]]
            if place in words:
                choices = self._choices(query.name, place, words[place])
            grown = [(score + c.score, (*start, c)) for score, start in beam for c in choices]
            beam = sorted(grown, key=lambda path: -path[0])[:most]
        paths = [NamePath(query.words, choices) for _, choices in beam]
        shares = [math.exp(score) for score, _ in beam]
        return HousePaths(chance, paths, shares, self._style.found ** len(words))

    def _choices(self, name: Name, place: int, word: HouseWord) -> list[Choice]:
        scores = weighed(word.values, self._weights)
        scores -= np.logaddexp.reduce(scores)
        values = np.zeros(len(self._ranker.words.feature_names))
        return [
            Choice(Option(key, (HOUSE,), -1, self._placed(text, name, place)), score, values)
            for key, text, score in zip(word.keys, word.written, scores.tolist(), strict=True)
        ]

    def _placed(self, text: str, name: Name, place: int) -> str:
        if name[place].role == GIVEN and name[place - 1].role == GIVEN:
            joint = self._style.syllable_joint
            joint = own_naming(self._resources.source).syllable_joint if joint is None else joint
            text = joint + (text if joint == " " else text.lower())
        return text.upper() if role_at(name, place) in self._style.in_capitals else text


def with_house(ranked: RankedName, base: Calibrated) -> tuple[RankedName, Calibrated]:
    """The base's spellings and the house's in one order. The likelier writes one that both have."""
    if not (house := ranked.house):
        return ranked, base
    other, no_values = 1 - house.chance, np.zeros(ranked.values.shape[1])
    ways = [
        (house.chance * share, house.chance * share * house.found, path, no_values)
        for path, share in zip(house.paths, house.shares, strict=True)
    ]
    own = zip(ranked.scores.tolist(), base.confidences, ranked.paths, ranked.values, strict=True)
    ways += [(other * math.exp(score), other * sure, path, row) for score, sure, path, row in own]
    merged: dict[str, tuple[float, float, NamePath, Floats]] = {}
    for share, confidence, path, values in sorted(ways, key=lambda way: -way[0]):
        first = merged.get(path.key, (0, 0, path, values))
        merged[path.key] = (first[0] + share, first[1] + confidence, *first[2:])
    shares, confidences, paths, rows = zip(
        *sorted(merged.values(), key=lambda w: -w[0]), strict=True
    )
    scores = np.log(np.maximum(shares, math.ulp(0)))
    mixed = RankedName.of(ranked.query, paths, np.array(rows), scores)
    # The style changes how a name is spelled, and not which name it is.
    return mixed, Calibrated([*accumulate(confidences, min)], min(base.risk, 1 - confidences[0]))
