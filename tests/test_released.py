"""The two promises of docs/stability.md: programs keep working, and what they stored still opens.

`released/N` was written by release N's own code. Never write it again with later code. Killed
training runs and prepared data folders are opened by the tests of training and of data.
"""

import dataclasses
import json
import pickle
import pickletools
import sqlite3
import subprocess
import sys
from collections import defaultdict
from contextlib import closing

import pytest
from helpers import RELEASED
from interface import current_interface

from onoma import Transliterator, mt
from onoma.classical.catalogue import NEURAL_ENGINES
from onoma.data.database import NamesDatabase
from onoma.repair.weights import repair_weights, shared_repair_weights
from onoma.text.markup import read_markup
from onoma.transliterator import model_of

RACE = "فاز مايكل شوماخر بالسباق في برلين."


def released(pattern):
    """Run a test on each release's files of this kind."""
    paths = sorted(RELEASED.glob(f"*/{pattern}"))
    assert paths, f"no release has {pattern}"
    ids = [path.relative_to(RELEASED).as_posix() for path in paths]
    return pytest.mark.parametrize("path", paths, ids=ids)


def unpickled(path):
    return pickle.loads(path.read_bytes())


@released("interface.txt")
def test_every_public_name_argument_option_route_and_key_is_still_there(path):
    assert sorted(set(path.read_text("utf-8").splitlines()) - set(current_interface())) == []


def fields_like(stored, value):
    """The value in JSON's types, without the fields that it has gained since it was stored."""
    if isinstance(stored, dict):
        is_record = dataclasses.is_dataclass(value) or isinstance(value, tuple)
        return {
            key: fields_like(inner, getattr(value, key) if is_record else value[key])
            for key, inner in stored.items()
        }
    if isinstance(stored, list):
        return [fields_like(*pair) for pair in zip(stored, value, strict=True)]
    return value


@released("pickles/*.pickle")
def test_a_pickled_result_opens_whole(path):
    result, stored = unpickled(path), json.loads(path.with_name("fields.json").read_bytes())
    assert type(result).__name__ == path.stem
    assert fields_like(stored[path.stem], result) == stored[path.stem]
    # Both read every field, so they fail if one that was added later is left unset.
    assert repr(result).startswith(path.stem)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.slow
def test_pickles_open_in_a_process_that_has_not_imported_onoma():
    # The first module that a pickle names must be found before anything else has been imported.
    by_first_module = defaultdict(list)
    for path in sorted(RELEASED.rglob("*.pickle")):
        texts = (str(argument) for _, argument, _ in pickletools.genops(path.read_bytes()))
        by_first_module[next(text for text in texts if text.startswith("onoma"))].append(path)
    program = "import pickle, sys\nfor path in sys.argv[1:]: pickle.load(open(path, 'rb'))"
    for paths in by_first_module.values():
        done = subprocess.run([sys.executable, "-c", program, *paths], capture_output=True)
        assert done.returncode == 0, done.stderr.decode()


@released("transliterator.pickle")
def test_a_pickled_transliterator_keeps_its_glossary_and_lexicon(path):
    model = unpickled(path)
    assert model.transliterate("سمير حداد").text == "Sameer Haddaad"
    assert "effort fast" in repr(model)


@released("auto.pickle")
def test_a_pickled_auto_keeps_its_glossary(path):
    result = unpickled(path).transliterate("Олена Гончаренко")
    assert (result.model, result.text.split()[0]) == ("uk-en", "Helena")


@pytest.mark.slow
@released("*index.pickle")
def test_a_pickled_index_keeps_its_names(path):
    best = unpickled(path).search("شوبان").matches[0]
    assert (best.text, best.index) == ("Chopin", 0)


@released("*bundle")
def test_each_engine_of_a_bundle_gives_the_answers_that_it_gave(path):
    recorded = defaultdict(dict)
    for line in path.with_name("answers.tsv").read_text("utf-8").splitlines():
        bundle, engine, effort, source, text, confidence = line.split("\t")
        if bundle == path.name:
            recorded[engine, effort][source] = text, float(confidence)
    assert recorded
    for (engine, effort), answers in recorded.items():
        model = Transliterator.load(path, engine=engine, effort=effort, threads=1)
        moved = []
        for result in model.transliterate_batch(answers):
            text, confidence = answers[result.source]
            confidences = {own.text: own.confidence for own in result.candidates}
            if confidences.get(text) != pytest.approx(confidence, abs=0.08):
                moved.append(text)
        # Another processor rounds so small a network otherwise, even under the release's own code.
        assert len(moved) <= len(answers) / 3 * (engine in NEURAL_ENGINES), (engine, moved)


@released("en-zh.lexicon")
def test_a_compiled_lexicon_serves_the_retrained_bundle(path):
    assert Transliterator.load("en-zh", lexicon=path).transliterate("David").text == "达维德"


@released("tagger")
def test_a_tagger_finds_the_names_that_it_found(path):
    names = Transliterator.load(tagger=path).tag("سافر مارتن إلى مدريد أمس").names
    assert [(name.start, name.end) for name in names] == [(5, 10), (15, 20)]


@released("korean-tagger")
def test_a_tagger_that_read_whole_words_serves_a_language_that_is_now_read_by_character(path):
    names = (
        Transliterator.load("ko-en", tagger=path).tag("어제 로버트 씨가 시카고 쪽으로 갔다").names
    )
    assert [(name.start, name.end) for name in names] == [(3, 6), (10, 13)]


@released("markup.jsonl")
def test_mined_markup_is_read_whole(path):
    records = list(read_markup(path, None))
    assert len(records) == 60
    assert [name.spelling for name in records[0].names] == ["Robert", "Chicago"]


@released("killed-run/work/names.db")
def test_a_names_database_is_read_whole(path):
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as stored:
        pairs = stored.execute("SELECT source, target FROM words").fetchall()
    assert pairs
    assert [(word.source, word.target) for word in NamesDatabase.load(path).words] == pairs


@released("repair-weights.json")
def test_tuned_repair_weights_are_used(path, arabic):
    (repair,) = mt.repair(arabic, [RACE], ["Michael Shumacher won."], weights=path)
    assert repair.text == "Michael Schumacher won."
    stored = json.loads(path.read_bytes())["weights"]
    opened, shared = repair_weights(path, model_of(arabic)).weights, shared_repair_weights().weights
    assert {name: 2 * opened[name] - shared.get(name, 0) for name in stored} == pytest.approx(
        stored
    )


@released("rerank-weights.json")
def test_tuned_rerank_weights_are_used(path, arabic):
    nbest = [[("Michael Shumacher won.", -1.0), ("Michael Schumacher won.", -2.5)]]
    weights = json.loads(path.read_bytes())["weights"]
    for own in mt.rerank(arabic, [RACE], nbest, weights=path)[0]:
        assert own.score == pytest.approx(sum(weights[f] * own.features[f] for f in weights))
