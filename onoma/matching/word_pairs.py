"""The log-odds that two words are one name, in two scripts or in one."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from rapidfuzz.distance import OSA, Levenshtein

from onoma.lexicon.arrays import Floats
from onoma.matching.conventions import undoubled
from onoma.matching.known_pairs import GLOSSARY_VOTES
from onoma.matching.letter_fit import LETTER_FEATURES, measure_letters, rule_costs
from onoma.matching.slips import slip_odds
from onoma.matching.words import (
    SOURCE,
    TARGET,
    BatchMemo,
    ComparedWord,
    WordKnowledge,
    romanised,
)
from onoma.rerank.log_linear import logistic
from onoma.rerank.weights import as_vector, weighed

WordPair = tuple[ComparedWord, ComparedWord]

CROSS_FEATURES = (
    "cross_bias",
    "cross_letters",
    "cross_channel",
    "cross_other_skeleton",
    "cross_attested",
    "cross_usual",
    "cross_source_known_otherwise",
    "cross_target_known_otherwise",
    "cross_both_known_otherwise",
    "cross_guessed",
    "cross_edits_from_guess",
    "cross_other_gender",
)
SAME_FEATURES = (
    "same_bias",
    "same_through_other_script",
    "same_shared_spellings",
    "same_edits",
    "same_other_skeleton",
    "same_outline",
    "same_both_known_otherwise",
)
IDENTICAL, UNRELATED = 9.0, -12.0

_CACHED_PAIRS = 200_000
# A skeleton may differ by this share of its length even where no rule fits the pair.
_CLOSE_SKELETONS = 0.34
# And so may a word from the network's nearest guess.
_CLOSE_GUESS = 0.45
# A pair that has this share of either word's attestations is one of its usual spellings.
_USUAL_SHARE = 0.25
# Two words of one script are compared through so many spellings in the other, each with at least
# this share of the best one's probability.
_PIVOTS, _LEAST_PIVOT = 2, 0.1
# The bearers that make a spelling a name in its own right.
_WELL_KNOWN = 50
# The most log-odds of two such names, and the least of one with a variant of it.
_TWO_KNOWN_NAMES, _VARIANT = -2.5, 1.0
# The least log-odds of a word with its plain romanisation, and with a slip of the hand.
_ROMANISED_ALIKE, _SLIP = 4.0, 0.5
# Two Chinese given names that sound alike are mostly two people's, and sometimes a clerk's slip.
_HOMOPHONES = -2.0
# Below these log-odds a word is not mistyped. If neither word is known, they fall by the second.
_LEAST_SLIP, _IF_BOTH_UNKNOWN = -5.0, 1.5
# Swapped letters are sought in a word of this many letters, against one with this many pairs.
_SHORTEST_SLIP, _WELL_ATTESTED = 5, 5


class WordPairs:
    def __init__(self, words: WordKnowledge, weights: Mapping[str, float]) -> None:
        self._words = words
        self._letter_weights = as_vector(weights, LETTER_FEATURES)
        self._cross_weights = as_vector(weights, CROSS_FEATURES)
        self._same_weights = as_vector(weights, SAME_FEATURES)
        self._cross = BatchMemo(self._cross_odds, _CACHED_PAIRS)
        self._same = BatchMemo(self._same_odds, _CACHED_PAIRS)

    def log_odds(self, pairs: Iterable[WordPair]) -> dict[WordPair, float]:
        """The order within a pair makes no difference, and neither do the other pairs."""
        ordered = {pair: _ordered(*pair) for pair in pairs}
        odds = {p: self._of_own_words(*p) for p in ordered.values() if p[0].role or p[1].role}
        others = [pair for pair in ordered.values() if pair not in odds]
        odds |= self._cross.many(p for p in others if p[0].side != p[1].side)
        odds |= self._same.many(p for p in others if p[0].side == p[1].side)
        return {pair: odds[own] for pair, own in ordered.items()}

    def may_fit(self, first: ComparedWord, second: ComparedWord, *, closely: bool = False) -> bool:
        """A quick test that spares the models most pairs, and loses very few right ones."""
        words = self._words
        if first.role or second.role:
            return self._of_own_words(first, second) > UNRELATED
        edits, share = self._skeleton_edits(first, second)
        if share <= _CLOSE_SKELETONS or (edits <= 1 and not closely):
            return True
        if first.side == second.side:
            return not closely and self._as_mistyped(first, second) > UNRELATED
        if words.key(second) in words.partners(first) or self._is_romanized(first, second):
            return True
        # Syllables lose so many consonants that only the network knows 아서 for Arthur.
        source, target = _ordered(first, second)
        is_one_word = " " not in source.letters + target.letters
        is_syllabic = any(profile.syllabic for profile in words.profiles)
        return is_syllabic and is_one_word and self._guessed(source, target)[1] <= _CLOSE_GUESS

    def cross_features(self, pairs: Sequence[WordPair], letters: Floats) -> Floats:
        """A row of `CROSS_FEATURES` for each source word and target word, given its `letters`."""
        fit = weighed(letters, self._letter_weights)
        channel = letters[:, LETTER_FEATURES.index("channel")]
        attested = np.array([self._attestation(*pair) for pair in pairs]).reshape(-1, 5)
        differ = np.array([self._skeleton_edits(*pair)[0] > 0 for pair in pairs])
        # An attested pair need not fit by its letters: Cairo does not.
        unusual = 1 - attested[:, 1]
        fit = np.where(fit < 0, fit * unusual, fit)
        ones = np.ones(len(pairs))
        self._words.spellings.many(source for source, _ in pairs)
        guessed = np.array([self._guessed(*pair) for pair in pairs]).reshape(-1, 3)
        return np.column_stack([ones, fit, channel * unusual, differ * unusual, attested, guessed])

    def same_features(self, pairs: Sequence[WordPair]) -> Floats:
        """A row of `SAME_FEATURES` for each two words of one script."""
        words = self._words
        spellings = words.spellings.many(word for pair in pairs for word in pair)
        pivots = {word: _pivots(own) for word, own in spellings.items()}
        through = self.log_odds(
            (pivot, other) for a, b in pairs for w, other in ((a, b), (b, a)) for pivot in pivots[w]
        )
        chance = dict(zip(through, logistic(np.array([*through.values()])).tolist(), strict=True))
        rows = []
        for a, b in pairs:
            keys = words.key(a), words.key(b)
            edits = Levenshtein.normalized_distance(*map(undoubled, keys))
            ways = [
                sum(share * chance[pivot, other] for pivot, share in pivots[word].items())
                for word, other in ((a, b), (b, a))
                if pivots[word]
            ]
            shared = sum(min(p, spellings[b].get(word, 0)) for word, p in spellings[a].items())
            if not ways:
                # Without a network, an unattested word has no spellings to go by.
                ways = [shared := (1 - edits) ** 4]
            fit = min(max(sum(ways) / len(ways), 1e-4), 0.999)
            known = min(math.log1p(sum(words.partners(word).values())) for word in (a, b))
            rows.append(
                (
                    1,
                    math.log(fit / (1 - fit)),
                    math.sqrt(shared),
                    edits,
                    self._skeleton_edits(a, b)[0] > 0,
                    self._same_outline(a, b),
                    known * max(0, 1 - 2 * shared),
                )
            )
        return np.array(rows).reshape(-1, len(SAME_FEATURES))

    def _cross_odds(self, pairs: list[WordPair]) -> list[float]:
        resources = self._words.resources
        near = [pair for pair in pairs if self.may_fit(*pair)]
        costs = rule_costs(resources, [(s.letters, t.letters) for s, t in near])
        judged = [
            row
            for row, pair in enumerate(near)
            if costs[row] < resources.rules.limit or self.may_fit(*pair, closely=True)
        ]
        near = [near[row] for row in judged]
        texts = [(s.letters, t.letters) for s, t in near]
        letters = measure_letters(resources, texts, costs[judged])
        scores = weighed(self.cross_features(near, letters), self._cross_weights)
        odds = dict(zip(near, scores.clip(UNRELATED, IDENTICAL).tolist(), strict=True))
        return [max(odds.get(pair, UNRELATED), self._least_odds(*pair)) for pair in pairs]

    def _same_odds(self, pairs: list[WordPair]) -> list[float]:
        key = self._words.key
        odds = {(a, b): IDENTICAL for a, b in pairs if key(a) == key(b)}
        near = [pair for pair in pairs if pair not in odds and self.may_fit(*pair)]
        scores = weighed(self.same_features(near), self._same_weights)
        for pair, score in zip(near, scores.clip(UNRELATED, IDENTICAL - 1).tolist(), strict=True):
            odds[pair] = self._if_well_known(*pair, score)
        return [max(odds.get(pair, UNRELATED), self._least_odds(*pair)) for pair in pairs]

    def _least_odds(self, first: ComparedWord, second: ComparedWord) -> float:
        """A floor under the models' answer."""
        if first.side != second.side and self._is_romanized(first, second):
            return _ROMANISED_ALIKE
        originals = self._words.nicknames[first.side].originals
        own, other = (originals.get(self._words.key(word), set()) for word in (first, second))
        if first.side == second.side and own & other:
            return _ROMANISED_ALIKE
        is_slip = self._is_slip(first, second) or self._is_slip(second, first)
        return max(_SLIP if is_slip else UNRELATED, self._as_mistyped(first, second))

    def _as_mistyped(self, first: ComparedWord, second: ComparedWord) -> float:
        """In the lexicon's script, a word that nobody bears is likelier a slip than a name."""
        words = self._words
        if not first.side == second.side == TARGET or not words.is_latin[TARGET]:
            return UNRELATED
        if (odds := slip_odds(words.key(first), words.key(second))) < _LEAST_SLIP:
            return UNRELATED
        borne = [words.standings.one(word).bearers > 0 for word in (first, second)]
        return UNRELATED if all(borne) else odds - _IF_BOTH_UNKNOWN * (not any(borne))

    def _guessed(self, source: ComparedWord, target: ComparedWord) -> tuple[float, float, float]:
        """The last three of `CROSS_FEATURES`: how the target stands to the source's spellings."""
        spellings, key = self._words.spellings.one(source), self._words.key(target)
        edits = (Levenshtein.normalized_distance(own.letters, key) for own in spellings)
        feminine = re.compile(self._words.conventions[target.side].feminine).search
        otherwise = [
            p for own, p in spellings.items() if bool(feminine(own.letters)) != bool(feminine(key))
        ]
        return (
            math.sqrt(spellings.get(ComparedWord(key, target.side), 0)),
            min(edits, default=0.5),
            sum(otherwise) / (sum(spellings.values()) or 1),
        )

    def _is_romanized(self, first: ComparedWord, second: ComparedWord) -> bool:
        return self._words.by_rule(first, second) is not None or _romanised_alike(first, second)

    def _of_own_words(self, first: ComparedWord, second: ComparedWord) -> float:
        """Where one of them is part of an East Asian name."""
        words = self._words
        if first.side != second.side:
            is_fixed = words.partners(first).get(words.key(second), 0) >= GLOSSARY_VOTES
            return IDENTICAL if is_fixed else words.by_rule(first, second) or UNRELATED
        if first.role and second.role and first.role != second.role:
            return UNRELATED
        if words.key(first) == words.key(second):
            return IDENTICAL
        rules = words.romanizations[first.side]
        own, other = (first, second) if rules.has_kanji(first.letters) else (second, first)
        if rules.has_kanji(own.letters) and not rules.has_kanji(other.letters):
            keys = rules.by_standard(other.letters)
            return max(
                (rules.odds(own.letters, own.role, k) or UNRELATED for k in keys), default=UNRELATED
            )
        usual = (next(iter(words.spellings.one(w)), w) for w in (first, second) if w.role)
        return _HOMOPHONES if first.role and second.role and len({*usual}) == 1 else UNRELATED

    def _is_slip(self, word: ComparedWord, meant: ComparedWord) -> bool:
        """Whether an unknown word is a well-known one with two letters swapped, as Kahlid is."""
        words, key = self._words, self._words.key(word)
        if len(key) < _SHORTEST_SLIP or words.partners(word):
            return False
        spellings = words.partners(meant)
        if word.side == meant.side:
            spellings = {words.key(meant): sum(spellings.values())}
        return any(
            count >= _WELL_ATTESTED and OSA.distance(key, own) == 1 < Levenshtein.distance(key, own)
            for own, count in spellings.items()
        )

    def _if_well_known(self, first: ComparedWord, second: ComparedWord, odds: float) -> float:
        """Correct the odds of two words of one script, which were judged through the other."""
        known = [self._words.bearers_at_home(word) >= _WELL_KNOWN for word in (first, second)]
        if not self._same_outline(first, second):
            # Arabic writes Parker and Barker alike, but they are two names.
            return min(odds, _TWO_KNOWN_NAMES) if all(known) else odds
        # It may write Jonathan and Jonathon differently, but they are one.
        own, other = self._words.key(first), self._words.key(second)
        is_variant = own[-1] == other[-1] and Levenshtein.distance(own, other) == 1
        return max(odds, _VARIANT) if any(known) and is_variant else odds

    def _same_outline(self, first: ComparedWord, second: ComparedWord) -> bool:
        outline, key = self._words.conventions[first.side].outline_of, self._words.key
        return outline(key(first)) == outline(key(second))

    def _skeleton_edits(self, first: ComparedWord, second: ComparedWord) -> tuple[int, float]:
        """The least edits between their skeletons, and what share of the longer that is."""
        others, least = self._words.skeletons(second), (99, 1.0)
        for own in self._words.skeletons(first):
            for other in others:
                if own == other:
                    return 0, 0.0
                edits = Levenshtein.distance(own, other)
                if edits <= least[0]:
                    least = min(least, (edits, edits / max(len(own), len(other))))
        return least

    def _attestation(self, source: ComparedWord, target: ComparedWord) -> tuple[float, ...]:
        """Those of `CROSS_FEATURES` from `cross_attested` to `cross_both_known_otherwise`."""
        words = self._words
        together = words.partners(source).get(words.key(target), 0.0)
        totals = [sum(words.partners(word).values()) for word in (source, target)]
        usual = min(1.0, together / (min(totals) + 1) / _USUAL_SHARE)
        otherwise = [math.log1p(total) * (1 - usual) for total in totals]
        return math.log1p(together) * usual, usual, *otherwise, min(otherwise)


def _ordered(first: ComparedWord, second: ComparedWord) -> WordPair:
    if first.side != second.side:
        return (first, second) if first.side == SOURCE else (second, first)
    return min(first, second), max(first, second)


def _pivots(spellings: Mapping[ComparedWord, float]) -> dict[ComparedWord, float]:
    """The likeliest spellings, with shares that add up to one."""
    best = list(spellings.items())[:_PIVOTS]
    best = [(word, p) for word, p in best if p >= _LEAST_PIVOT * best[0][1] and p > 0]
    total = sum(p for _, p in best)
    return {word: p / total for word, p in best}


def _romanised_alike(first: ComparedWord, second: ComparedWord) -> bool:
    """As 习近平 and Xi Jinping are, though a model of foreign names never saw such a pair."""
    if first.letters.isascii() == second.letters.isascii():
        return False
    return romanised(first).letters == romanised(second).letters
