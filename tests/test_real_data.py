"""Floors on a sample of the dev files, a few points under the measured figures."""

import pytest
from helpers import ARABIC, DATA, ENGLISH, INTO_ENGLISH, ROOT, needs_data

from onoma import Transliterator
from onoma.evaluation.runner import evaluate_pairs
from onoma.files.pairs import read_pairs
from onoma.transliterator import model_of

pytestmark = needs_data


@pytest.mark.parametrize(
    ("model", "file", "floor"),
    [
        ("ar-en", "ar-en/words", 0.58),
        ("ar-en", "ar-en/world-names", 0.84),
        ("ar-en", "ar-en/arab-names", 0.48),
        ("en-ar", "en-ar/words", 0.47),
        ("en-zh", "en-zh/words", 0.68),
    ],
)
def test_accuracy_holds(model, file, floor):
    pairs = list(read_pairs(DATA / f"{file}.dev.tsv"))
    report = evaluate_pairs(Transliterator.load(model), pairs[:: len(pairs) // 300])
    assert report.overall.loose["acc"].value >= floor


@pytest.mark.parametrize("language", INTO_ENGLISH[1:])
def test_accuracy_holds_in_the_other_languages(language):
    pairs = list(read_pairs(DATA / f"{language}-en/people.dev.tsv"))
    model = Transliterator.load(f"{language}-en", threads=1)
    report = evaluate_pairs(model, pairs[:: len(pairs) // 60])
    assert report.overall.loose["acc"].value >= 0.75


def test_the_skeleton_index_retrieves_the_listed_answers(arabic):
    resources = model_of(arabic).resources
    retrieved = []
    for pair in read_pairs(DATA / "ar-en/words.dev.tsv"):
        answers = set(resources.lexicon.find(map(ENGLISH.key, pair.targets)).tolist()) - {-1}
        if answers:
            found = resources.lexicon.look_up(resources.skeletons.of(ARABIC.key(pair.source)))
            retrieved.append(not answers.isdisjoint(found.tolist()))
    assert sum(retrieved) / len(retrieved) >= 0.95


def test_the_catalogue_matches_the_data(cli):
    assert cli("data", "check", ROOT / "data_prep/sources.toml", "--data-dir", DATA)[0] == 0
