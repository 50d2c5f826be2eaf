"""What an earlier release stored still opens. `released/N` was written by that release's commit."""

import pickle

import pytest
from helpers import RELEASED

from onoma import Transliterator


def test_a_pickled_transliterator_keeps_its_glossary_and_lexicon():
    model = pickle.loads((RELEASED / "1" / "transliterator.pickle").read_bytes())
    assert model.transliterate("سمير حداد").text == "Sameer Haddaad"
    assert "effort fast" in repr(model)


def test_a_bundle_of_format_1_gives_the_answers_that_it_gave():
    model = Transliterator.load(RELEASED / "1" / "bundle")
    for line in (RELEASED / "1" / "spellings.tsv").read_text("utf-8").splitlines():
        source, text, confidence = line.split("\t")
        best = model.transliterate(source).candidates[0]
        assert (best.text, best.confidence) == (text, pytest.approx(float(confidence), abs=0.05))


def test_a_compiled_lexicon_serves_the_retrained_bundle():
    model = Transliterator.load("en-zh", lexicon=RELEASED / "1" / "en-zh.lexicon")
    assert model.transliterate("David").text == "达维德"
