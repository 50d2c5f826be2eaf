"""Bare names as a system might write them, for what repair's real translations seldom show.

Those were translated from English, by systems that know famous names. Users also bring ordinary
people, whose spellings are to be left alone, and systems that spell letter by letter.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from onoma.files.pairs import NamePair, read_pairs
from onoma.language.analyser import analyser_of
from onoma.language.own_names import own_naming
from onoma.language.styles import styled
from onoma.lexicon import priors
from onoma.neural.decoder import Prompt
from onoma.neural.vocabulary import task_token
from onoma.repair.decisions import note_reliability
from onoma.repair.repairing import inspect
from onoma.repair.tuning import example_of, keys_in
from onoma.rerank.log_linear import Example
from onoma.spelling.model import Model
from onoma.training.recipe import Recipe, pair_files
from onoma.training.tagger.name_lists import made_natives
from onoma.transliterator import Transliterator, model_of, workers_of

_OF_EACH_KIND = 220
# Against a name of a real system, which has up to 1.
_WEIGHT = 0.25
_SPREAD_OF_RELIABILITY = 0.4
_BEAM, _VARIANTS = 6, 5


class _Made(NamedTuple):
    source: str
    translation: str
    reference: str


def made_examples(model: Transliterator, recipe: Recipe, encoding: str | None) -> Iterator[Example]:
    loaded, rng = model_of(model), random.Random(0)
    files = [list(read_pairs(Path(own.path), encoding=encoding)) for own in pair_files(recipe.dev)]
    pairs = [pair for own in files for pair in rng.sample(own, min(len(own), _OF_EACH_KIND))]
    pairs = [_in_capitals(pair) for pair in rng.sample(pairs, len(pairs))]
    known = (pair for pair in pairs if pair.origin not in recipe.data.natives)
    natives = list(islice(made_natives(recipe.data, loaded.source, encoding), _OF_EACH_KIND))
    made = [
        *(_Made(own.source, own.targets[0], own.targets[0]) for own in pairs[-_OF_EACH_KIND:]),
        *islice(_recombined(pairs, loaded), _OF_EACH_KIND),
        *_in_any_spelling([name.title() for name in natives], model, rng),
        *_spelled_blindly(list(islice(known, _OF_EACH_KIND)), loaded, rng),
        *_spelled_blindly(_famous_surnames(files, recipe, loaded), loaded, rng),
    ]
    findings = workers_of(model).map(inspect, [own[:2] for own in made])
    for own, found in zip(made, findings, strict=True):
        note_reliability(found.renderings, rng.gauss(0, _SPREAD_OF_RELIABILITY))
        right = keys_in(own.reference, analyser_of(loaded.target))
        yield from (example_of(rendering, right, _WEIGHT) for rendering in found.renderings)


def _in_capitals(pair: NamePair) -> NamePair:
    def cased(text: str) -> str:
        return text.title() if text.islower() else text

    return pair._replace(source=cased(pair.source), targets=(cased(pair.targets[0]),))


def _recombined(pairs: Sequence[NamePair], model: Model) -> Iterator[_Made]:
    """Ordinary people: one person's given name, and the next one's surname."""
    joints = model.source.word_separator, model.target.word_separator
    sides = ([pair.source.split(joints[0]), pair.targets[0].split(joints[1])] for pair in pairs)
    people = [own for own in sides if len(own[0]) == len(own[1]) == 2]
    for first, last in pairwise(people):
        source, target = (joints[n].join([first[n][0], last[n][1]]) for n in (0, 1))
        yield _Made(source, target, target)


def _famous_surnames(
    files: Sequence[Sequence[NamePair]], recipe: Recipe, model: Model
) -> list[NamePair]:
    """Text often has them alone, and a letter-by-letter spelling of one looks like a native's."""
    found = {}
    for pair in (pair for own in files for pair in own if pair.origin not in recipe.data.natives):
        source = pair.source.split(model.source.word_separator)
        target = pair.targets[0].split(model.target.word_separator)
        if len(source) == len(target):
            found[model.target.key(target[-1])] = pair._replace(
                source=source[-1], targets=(target[-1],)
            )
    fame = priors.renown(model.lexicon.counts(model.lexicon.find(list(found))))
    famous = [
        _in_capitals(own) for own, value in zip(found.values(), fame, strict=True) if value > 0
    ]
    return famous[:_OF_EACH_KIND]


def _in_any_spelling(
    names: Sequence[str], model: Transliterator, rng: random.Random
) -> Iterator[_Made]:
    """A native's name has several right spellings, and no list says which is theirs."""
    loaded = model_of(model)
    naming = own_naming(loaded.source)
    for result in model.transliterate_batch(names, nbest=_VARIANTS, kind="person"):
        odds = [candidate.confidence**0.3 + 1e-3 for candidate in result.candidates]
        text = rng.choices(result.candidates, odds)[0].text
        if naming.conventions and not naming.has_surnames and rng.random() < 0.5:
            words = loaded.source.letters(result.source).split()
            text = " ".join(map(rng.choice(naming.conventions).spelled, words)).title()
        yield _Made(result.source, text, text)


def _spelled_blindly(
    pairs: Sequence[NamePair], model: Model, rng: random.Random
) -> Iterator[_Made]:
    """By the language's letter table, or by the network alone and not at its best."""
    source, target, naming = model.source, model.target, own_naming(model.source)
    names = [source.letters(pair.source).split() for pair in pairs]
    words = sorted({word for name in names for word in name})
    prompts = [Prompt(word, task_token("spelling", target)) for word in words]
    has_network = "forward" in model.resources.tasks
    beams = model.resources.decoder.search(prompts, _BEAM) if has_network else [{}] * len(words)
    guesses = dict(zip(words, map(list, beams), strict=True))
    for pair, name in zip(pairs, names, strict=True):
        if (naming.has_standard or source.syllabic) and rng.random() < 0.5:
            spelled = [naming.standard.spelled(word) for word in name]
        else:
            spelled = [rng.choice(guesses[word] or [""]) for word in name]
        if all(spelled):
            text = target.word_separator.join(styled(word, target) for word in spelled)
            yield _Made(pair.source, text, pair.targets[0])
