import math
from itertools import product
from operator import attrgetter

import numpy as np
import pytest
from helpers import ENGLISH

from onoma.classical.language_models import NGrams, WordAcceptor
from onoma.classical.mert import tune_weights
from onoma.classical.monotone import decode, lattice_of
from onoma.classical.syllable import syllabify
from onoma.files.name_lists import ListedName
from onoma.lexicon.builder import build_lexicon
from onoma.lexicon.letter_model import LetterModel
from onoma.training.engines.training_pairs import AlignedPair, count_substrings, table_of

MODEL = LetterModel.train(["karim", "karima", "kristine", "marik"], order=3)


def whole(language, text):
    score, state = language.extend(language.start, text)
    return score + language.finish(state)


@pytest.mark.parametrize(
    ("name", "syllables"),
    [
        ("Ronald", "ro/na/l/d"),
        ("Wilhoit", "wi/l/ho/i/t"),
        ("Jack", "ja/ck"),
        ("Max", "ma/k/s"),
        ("Leon", "le/on"),
        ("Keith", "kei/th"),
        ("Harding", "har/ding"),
        ("Vera", "ver/ra"),
    ],
)
def test_the_seven_rules(name, syllables):
    assert "/".join(syllabify(name)) == syllables


def test_a_letter_at_a_time_gives_the_batchs_probabilities():
    words = ["karim", "mik", "zzz"]
    stepwise = [whole(NGrams(MODEL, 3), word) for word in words]
    assert stepwise == pytest.approx(MODEL.log_probabilities(words))


def test_the_word_acceptor_is_a_unigram_model():
    names = [ListedName("Karim", weight=3), ListedName("Karima")]
    words = WordAcceptor(build_lexicon(names, ENGLISH, ENGLISH.skeleton, {}))
    chances = [math.exp(whole(words, word)) for word in ("karim", "karima", "kari", "x")]
    assert chances == pytest.approx([0.75, 0.25, 0, 0], abs=0.01)


def test_substrings_carry_silent_letters_and_keep_to_their_length():
    counts = count_substrings([AlignedPair([("a", "ka"), ("b", ""), ("c", "rim")], 2.0)], 3)
    assert counts == {("a", "ka"): 2, ("ab", "ka"): 2, ("bc", "rim"): 2, ("c", "rim"): 2}


def test_the_decoder_agrees_with_trying_every_path():
    table = table_of({("a", "k"): 3, ("a", "ka"): 2, ("b", "r"): 1, ("b", "ri"): 4, ("b", "m"): 2})
    language = NGrams(MODEL, 3)
    expected = {
        (text := "".join(e.target for e in path)): sum(e.channel for e in path)
        + whole(language, text)
        for path in product(*(table[letter] for letter in "abb"))
    }
    lattice = lattice_of("abb", table, ENGLISH, attrgetter("channel"))
    paths = decode(lattice, language, beam=99, nbest=5, margin=99)
    assert [path.score for path in paths] == pytest.approx(sorted(expected.values())[::-1][:5])
    assert all(path.score == pytest.approx(expected[path.text]) for path in paths)


def test_tuning_finds_the_feature_that_marks_the_right_answer():
    lists = [
        (np.array([[0, 0, 1], [-1.0, 1, 1]]), np.array([0.0, 1])),
        (np.array([[0, 0, 0], [-5.0, 1, 0], [-9, 0, 0]]), np.array([1.0, 0, 0])),
    ]
    scale, useful, useless = tune_weights(lists, np.array([1.0, 0, 0]))
    assert (scale, useless) == (1, 0)
    assert 1 < useful <= 5
