"""The base form of an inflected name: Анны Петровой is Анна Петрова, and Петрова may be Петров.

Its words agree in gender and case. Each way in which they can is weighed by how well its base
forms are known, how usual its endings are, and the words around the name.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from onoma.language.analyser import analyser_of
from onoma.language.declension import Inflection, Parse
from onoma.language.tokens import Token, opens_sentence
from onoma.rerank.resources import Resources
from onoma.text.matches import Matches
from onoma.text.settings import BASE_FORMS

BASE_FORM_PRIOR = {
    "attested": 0.5,
    "commonness": 1.0,
    "match": 0.5,
    "established": 2.0,
    "governed": 2.0,
    "misgoverned": -2.0,
    "unchanged": -1.0,
    "subject opening": 4.0,
}
"""For a tagger that has learned no weights, and for a model with no tagger."""
_CACHED = 50_000

Features = dict[str, float]
Inflections = tuple[Inflection | None, ...]


class BaseForms:
    def __init__(
        self,
        resources: Resources,
        matches: Matches,
        weights: Mapping[str, float],
        fixed: Callable[[str], str] | None = None,
    ) -> None:
        """`fixed` is the glossary, whose entries are base forms."""
        self._resources, self._matches, self._fixed = resources, matches, fixed
        self._weights = weights or BASE_FORM_PRIOR
        self._analyser = analyser_of(resources.source)
        self._declensions = self._analyser.declensions
        self._governing = defaultdict(set)
        for case, words in self._analyser.grammar.prepositions.items():
            for word in words.split():
                self._governing[word].add(case)
        self._of_base = lru_cache(_CACHED)(self._describe_base)

    def of(self, tokens: Sequence[Token], places: Sequence[int]) -> list[tuple[float, Inflections]]:
        """The likeliest ways to undo the endings of these words, each with its chance."""
        words = [tokens[place].letters for place in places]
        if not any(own.inflection for word in words for own in self._analyser.splits(word)):
            return [(1.0, (None,) * len(words))]
        odds: dict[tuple[str, ...], float] = defaultdict(float)
        ways: dict[tuple[str, ...], Inflections] = {}
        for parse, features in self.described(tokens, places):
            bases = bases_of(words, parse.inflections)
            score = sum([self._weights.get(name, 0) * value for name, value in features.items()])
            odds[bases] += math.exp(min(score + self._by_glossary(bases), 500))
            ways.setdefault(bases, parse.inflections)
        best = sorted(odds, key=lambda bases: -odds[bases])[: BASE_FORMS.most]
        best = [own for own in best if odds[own] >= BASE_FORMS.least_share * odds[best[0]]]
        return [(odds[own] / sum(map(odds.__getitem__, best)), ways[own]) for own in best]

    def described(
        self, tokens: Sequence[Token], places: Sequence[int]
    ) -> list[tuple[Parse, Features]]:
        words, first = [tokens[place].letters for place in places], places[0]
        before = tokens[first - 1].key if first else ""
        after = tokens[places[-1] + 1].key if places[-1] + 1 < len(tokens) else ""
        verbs = self._analyser.grammar.verbs
        subjects = {gender for gender, form in verbs.items() if re.fullmatch(form, after)}
        governed = self._governing.get(before, ())
        agreeing = {own.case for own in self._declensions.of(before)}
        place = (
            "opening" if opens_sentence(tokens, first) else "after a word" if before else "apart"
        )
        parses = self._declensions.parses(words, BASE_FORMS.parses)
        self._matches.prepare(
            self._resources.source.folded(split.stem)
            for word in words
            for split in self._analyser.splits(word)
        )
        described = []
        for parse in parses:
            features = self._of_words(words, parse)
            if governed:
                features["governed" if parse.case in governed else "misgoverned"] = 1
            else:
                features[f"{parse.case} {place}"] = 1
                features["agrees"] = parse.case in agreeing
                if parse.case == self._declensions.cases[0] and parse.gender in subjects:
                    features[f"subject {place}"] = 1
            described.append((parse, features))
        return described

    def _of_words(self, words: Sequence[str], parse: Parse) -> Features:
        features: Features = defaultdict(float)
        bases, gender = bases_of(words, parse.inflections), parse.gender
        features[f"{gender} of {min(len(words), 2)}"] = 1
        for number, (word, base, own) in enumerate(
            zip(words, bases, parse.inflections, strict=True)
        ):
            for name, value in self._of_base(base):
                features[name] += value
            if own:
                features[f"{gender} {own.ending}>{own.base_ending}"] += 1
            else:
                is_base = parse.case == self._declensions.cases[0]
                features["unchanged"] += not is_base
                features[f"{gender} unchanged -{word[-1]} {is_base}"] += 1
            features[f"{gender} base -{base[-2:]}"] += 1
            if not number and len(words) > 1:
                features[f"{gender} first -{base[-1]}"] += 1
        table, key = self._resources.established, self._resources.source.key("".join(bases))
        if places := table.of(key) if table else []:
            features["established"] = 1
            features["fame"] = min(max(places[0].fame, -3), 6) / 3
        return features

    def _describe_base(self, base: str) -> tuple[tuple[str, float], ...]:
        key = self._resources.source.folded(base)
        weight = self._resources.attested.weight_of(key)
        return (
            ("attested", math.log1p(weight)),
            ("is_attested", weight > 0),
            ("commonness", self._resources.nativeness.commonness(key) / 5),
            ("match", self._matches.of(key)),
        )

    def _by_glossary(self, bases: Sequence[str]) -> float:
        if not self._fixed:
            return 0
        is_whole = bool(self._fixed("".join(bases)))
        words = len(bases) if is_whole else sum(bool(self._fixed(base)) for base in bases)
        return BASE_FORMS.in_glossary * (words + is_whole)


def bases_of(words: Sequence[str], inflections: Inflections) -> tuple[str, ...]:
    pairs = zip(words, inflections, strict=True)
    return tuple([own.base_of(word) if own else word for word, own in pairs])
