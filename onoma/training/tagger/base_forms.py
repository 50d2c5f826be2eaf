"""Learn which base form an inflected name has: from mined names, and from inflected lists."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from onoma.language.analyser import Analyser, analyser_of
from onoma.language.declension import Parse
from onoma.language.tokens import covered
from onoma.lexicon.arrays import Floats
from onoma.rerank.resources import Resources
from onoma.text.base_forms import BASE_FORM_PRIOR, BaseForms, Features, bases_of
from onoma.text.markup import Marked
from onoma.text.matches import Matches

_MOST_MINED, _MOST_REPEATS = 4000, 3
# Translated text has few natives, so listed names are inflected too.
_LISTED, _WEIGHT_OF_LISTED, _SHARE_UNINFLECTED = 3000, 0.5, 0.5
_STEPS, _RATE, _PULL = 250, 0.7, 1.5
# Two base forms fit a spelling equally if their rule costs differ by no more.
_EQUAL_COST = 0.02

_Choice = tuple[list[tuple[Parse, Features]], list[bool], float]
"""A name's parses, which of them are right, and its weight."""


def learn_base_forms(
    resources: Resources, matches: Matches, marked: Sequence[Marked], names: Sequence[str]
) -> dict[str, float]:
    analyser, rng = analyser_of(resources.source), random.Random(0)
    if not analyser.declensions.cells:
        return {}
    forms = BaseForms(resources, matches, {})
    choices = list(_of_mined(resources, forms, rng.sample(marked, len(marked))))
    for name in rng.sample(names, min(len(names), _LISTED)):
        word = rng.choice(name.split() or [name])
        choices += _of_listed(analyser, forms, rng.choice([name, name, word]), rng)
    subject = f"{analyser.declensions.cases[0]} opening"
    return _fitted([_as_subject(choice, subject) for choice in choices if any(choice[1])])


def _as_subject(choice: _Choice, feature: str) -> _Choice:
    """A name that opens a sentence in its base form is the subject, whatever else it could be."""
    parses, right, weight = choice
    narrowed = [
        own and feature in features for own, (_, features) in zip(right, parses, strict=True)
    ]
    return parses, narrowed if any(narrowed) else right, weight


def _fitted(choices: Sequence[_Choice]) -> dict[str, float]:
    """By AdaGrad, since there are hundreds of features and a parse has few of them."""
    if not choices:
        return {}
    rows = [features for parses, _, _ in choices for _, features in parses]
    names = sorted({name for row in rows for name in row})
    numbers = {name: number for number, name in enumerate(names)}
    columns = np.array([numbers[name] for row in rows for name in row])
    values = np.array([value for row in rows for value in row.values()], float)
    owners = np.repeat(np.arange(len(rows)), [*map(len, rows)])
    sizes = np.array([len(right) for _, right, _ in choices])
    starts, right = sizes.cumsum() - sizes, np.concatenate([own for _, own, _ in choices])
    importance = np.repeat([weight for _, _, weight in choices], sizes)
    prior = np.array([BASE_FORM_PRIOR.get(name, 0.0) for name in names])

    def shares(odds: Floats) -> Floats:
        own: Floats = odds / np.repeat(np.add.reduceat(odds, starts), sizes)
        return own

    weights, squares = prior.copy(), np.ones(len(names))
    for _ in range(_STEPS):
        scores = np.bincount(owners, weights[columns] * values)
        odds = np.exp(scores - np.repeat(np.maximum.reduceat(scores, starts), sizes)) + 1e-30
        errors = (shares(odds) - shares(odds * right)) * importance
        gradient = np.bincount(columns, errors[owners] * values) + _PULL * (weights - prior)
        squares += gradient**2
        weights -= _RATE * gradient / np.sqrt(squares)
    return {name: own for name, own in zip(names, weights.round(2).tolist(), strict=True) if own}


def inflected_at_random(analyser: Analyser, name: str, rng: random.Random) -> str:
    """In the gender that more of its words have."""
    declensions, words = analyser.declensions, name.split()
    if not declensions.cells or rng.random() < _SHARE_UNINFLECTED:
        return name
    case = rng.choice(declensions.cases[1:])

    def fitting(gender: str) -> float:
        is_base = (gender, declensions.cases[0])
        found = ([own[1:3] for own in declensions.of(word.lower())] for word in words)
        return sum(is_base in own for own in found) + rng.random()

    gender = max(declensions.genders, key=fitting)
    return " ".join(declensions.inflected(word, gender, case) for word in words)


def _of_listed(
    analyser: Analyser, forms: BaseForms, name: str, rng: random.Random
) -> Iterator[_Choice]:
    written = inflected_at_random(analyser, name, rng)
    tokens = analyser.tokens(written if written == name and rng.random() < 0.5 else f"- {written}")
    places = [place for place, token in enumerate(tokens) if token.key]
    words, wanted = [tokens[n].letters for n in places], analyser.profile.letters(name).split()
    if any(len(analyser.splits(word)) > 1 for word in words):
        parses = forms.described(tokens, places)
        right = [list(bases_of(words, parse.inflections)) == wanted for parse, _ in parses]
        yield parses, right, _WEIGHT_OF_LISTED


def _of_mined(
    resources: Resources, forms: BaseForms, marked: Sequence[Marked]
) -> Iterator[_Choice]:
    """The right base form is the one that fits the translation's spelling best."""
    analyser, seen = analyser_of(resources.source), Counter[str]()
    for record, name in ((own, name) for own in marked for name in own.names):
        written = record.text[name.start : name.end]
        if seen[written] >= _MOST_REPEATS or seen.total() >= _MOST_MINED:
            continue
        seen[written] += 1
        tokens = analyser.tokens(record.text)
        places = [place for place in covered(tokens, name.start, name.end) if tokens[place].key]
        words = [tokens[place].letters for place in places]
        spellings = resources.target.folded(resources.target.letters(name.spelling)).split()
        if len(words) == len(spellings) and any(len(analyser.splits(w)) > 1 for w in words):
            costs = [*map(_costs_of_bases, [resources] * len(words), words, spellings)]
            parses = forms.described(tokens, places)
            totals = [
                sum(
                    own[base]
                    for own, base in zip(costs, bases_of(words, p.inflections), strict=True)
                )
                for p, _ in parses
            ]
            yield parses, [total <= min(totals) + _EQUAL_COST for total in totals], 1.0


def _costs_of_bases(resources: Resources, word: str, spelling: str) -> dict[str, float]:
    """A pair that is attested costs nothing, however unlike its sides are: Москва, Moscow."""
    bases = [split.stem for split in analyser_of(resources.source).splits(word)]
    keys, table = [*map(resources.source.folded, bases)], resources.established
    costs = resources.rules.costs_of([(key, [spelling]) for key in keys]).tolist()
    places = [[own.text for own in table.of(key)] if table else [] for key in keys]
    known = [
        spelling
        in map(resources.target.key, [*(r.target for r in resources.attested.of(key)), *own])
        for key, own in zip(keys, places, strict=True)
    ]
    return {
        base: cost - resources.rules.limit * is_known
        for base, cost, is_known in zip(bases, costs, known, strict=True)
    }
