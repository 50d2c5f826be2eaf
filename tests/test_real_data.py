"""Floors on the shipped models' accuracy, on samples of the dev files and on a few known names."""

import tomllib

import pytest
from helpers import ARABIC, DATA, ENGLISH, ROOT, needs_data

from onoma import installed_models
from onoma.evaluation.runner import evaluate_pairs
from onoma.files.pairs import NamePair, read_pairs
from onoma.transliterator import model_of

WELL_KNOWN = tomllib.loads((ROOT / "tests" / "well-known-names.toml").read_text("utf-8"))
SAMPLE = 200
# About 3% of answers differ between processors, some for the better and some for the worse.
MARGIN = 0.02
# Loose top-1 on each file's sample. Raise a figure whenever its model improves.
MEASURED = {
    "ar-en/words": 0.620,
    "ar-en/world-names": 0.894,
    "ar-en/arab-names": 0.585,
    "ar-en/places": 0.893,
    "en-ar/words": 0.600,
    "en-ar/world-names": 0.630,
    "en-ar/arab-names": 0.657,
    "en-zh/words": 0.705,
    "fa-en/people": 0.905,
    "he-en/people": 0.958,
    "ja-en/people": 0.916,
    "ko-en/people": 0.930,
    "ru-en/people": 0.900,
    "uk-en/people": 0.916,
    "ur-en/people": 0.824,
    "zh-en/people": 0.900,
}


def accuracy(model, pairs):
    return evaluate_pairs(model, pairs).overall.loose["acc"].value


def retrieved_share(model, pairs):
    """Of the words with a spelling in the lexicon, those for which the skeleton index finds one."""
    resources, retrieved = model_of(model).resources, []
    for pair in pairs:
        if answers := set(resources.lexicon.find(map(ENGLISH.key, pair.targets)).tolist()) - {-1}:
            found = resources.lexicon.look_up(resources.skeletons.of(ARABIC.key(pair.source)))
            retrieved.append(not answers.isdisjoint(found.tolist()))
    return sum(retrieved) / len(retrieved)


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("file", MEASURED)
def test_accuracy_holds(load, file):
    pairs = list(read_pairs(DATA / f"{file}.dev.tsv"))[:2000]
    sample = pairs[:: max(1, len(pairs) // SAMPLE)]
    assert accuracy(load(file.split("/")[0]), sample) >= MEASURED[file] - MARGIN


@pytest.mark.parametrize("model", [model.name for model in installed_models()])
def test_every_model_spells_well_known_names(load, model):
    pairs = [NamePair(source, (target,)) for source, target in WELL_KNOWN[model].items()]
    assert accuracy(load(model), pairs) >= 7 / 8


@pytest.mark.slow
@needs_data
def test_the_skeleton_index_retrieves_the_listed_answers(arabic):
    assert retrieved_share(arabic, read_pairs(DATA / "ar-en/words.dev.tsv")) >= 0.97


def test_the_skeleton_index_retrieves_the_words_of_well_known_people(arabic):
    people = [(source.split(), target.split()) for source, target in WELL_KNOWN["ar-en"].items()]
    words = [pair for name in people if len(name[0]) > 1 for pair in zip(*name, strict=True)]
    assert retrieved_share(arabic, [NamePair(source, (target,)) for source, target in words]) == 1


@pytest.mark.slow
@needs_data
def test_the_catalogue_matches_the_data(cli):
    assert cli("data", "check", ROOT / "data_prep/sources.toml", "--data-dir", DATA)[0] == 0
