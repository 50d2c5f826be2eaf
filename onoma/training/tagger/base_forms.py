"""Learn which base form an inflected name has: from mined names, and from inflected lists."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from onoma.language.analyser import Analyser, analyser_of
from onoma.language.declension import Parse
from onoma.language.tokens import covered
from onoma.rerank.log_linear import Example, fit
from onoma.rerank.resources import Resources
from onoma.text.base_forms import BASE_FORM_PRIOR, BaseForms, Features, bases_of
from onoma.text.markup import Marked
from onoma.text.matches import Matches

_MOST_MINED, _MOST_REPEATS = 4000, 3
# Translated text has few natives, so listed names are inflected too. They have no context.
_LISTED, _WEIGHT_OF_LISTED, _SHARE_UNINFLECTED = 3000, 0.5, 0.5
_FEWEST_SIGHTINGS = 8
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
    seen = Counter(name for parses, _, _ in choices for name in {n for _, f in parses for n in f})
    features = sorted(name for name, count in seen.items() if count >= _FEWEST_SIGHTINGS)
    columns = {name: column for column, name in enumerate(features)}
    examples = []
    for parses, right, weight in choices:
        values = np.zeros((len(parses), len(features)), np.float32)
        for row, (_, own) in enumerate(parses):
            for name in own.keys() & columns.keys():
                values[row, columns[name]] = own[name]
        examples.append(Example(values, np.array(right), weight))
    return fit(examples, features, BASE_FORM_PRIOR, every_feature=True)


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
    tokens = analyser.tokens(f"- {inflected_at_random(analyser, name, rng)}")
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
                sum(own[base] for own, base in zip(costs, bases_of(words, p.inflections), strict=True))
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
        spelling in map(resources.target.key, [*(r.target for r in resources.attested.of(key)), *own])
        for key, own in zip(keys, places, strict=True)
    ]
    return {base: cost - resources.rules.limit * is_known for base, cost, is_known in zip(bases, costs, known, strict=True)}
