import random
from itertools import product

import numpy as np
import pytest

from onoma import Transliterator
from onoma.rerank.readings import NameRequest
from onoma.rerank.settings import CANDIDATES
from onoma.spelling.options import SpellOptions
from onoma.transliterator import model_of

WORDS = {
    "ar-en": "محمد رشيد بن علي الحربي ليوناردو دي كابريو موريس رافيل",
    "ru-en": "Анна Алексей Иванович Мицкевич Фредерик Шопен де Голль",
    "ko-en": "김민준 박지훈 이 버락 오바마 디 카프리오",
    "en-zh": "John Smith Hiroshi Nakamura de Gaulle",
}


def ranker_of(model):
    return model_of(model).speller.ranker


def request_for(model, text, country=""):
    return NameRequest(model_of(model).speller.name_of(text), country)


@pytest.mark.slow
@pytest.mark.parametrize("pair", WORDS)
def test_names_of_every_shape_get_the_same_answers_together_as_alone_with_no_cache(pair):
    rng, words = random.Random(0), WORDS[pair].split()
    names = [" ".join(rng.choices(words, k=size)) for size in (1, 2, 3, 4, 9) * 3]
    names += [" ".join(words[-3:]), " ".join(words[-2:]), " ".join(words[-5:-2])]
    items = [(name, rng.choice(["", "", "EG", "RU"])) for name in names]
    glossary = {words[0]: "Fixed"}
    model = model_of(Transliterator.load(pair, threads=1, glossary=glossary))
    options = SpellOptions(nbest=8, explain=True)
    together = [result.to_dict() for result in model.results(items, options)]
    model.limit_cache(0)
    assert [model.results([item], options)[0].to_dict() for item in items] == together


def test_the_combinations_are_the_best_of_all_that_the_words_can_make(arabic):
    ranker, request = ranker_of(arabic), request_for(arabic, "زهير منصور القرشي", "SA")
    measured = ranker.measure([request])
    (query,) = ranker.readings.of([request])[0].queries
    rankings = ranker.words.rank(query.words)
    every = product(*(rankings[word].choices for word in query.words))
    best = sorted((sum(choice.score for choice in own) for own in every), reverse=True)
    combined = [path for path in next(measured.each()).paths if not path.looked_up]
    scores = [sum(choice.score for choice in path.choices) for path in combined]
    assert scores == pytest.approx(best[: CANDIDATES.combinations])


def test_a_word_that_comes_twice_has_one_choice_in_each_path(arabic):
    (name,) = ranker_of(arabic).rank([request_for(arabic, "زهير منصور زهير")])
    assert len({path.keys[0] for path in name.paths}) > 1
    assert all(path.keys[0] == path.keys[2] for path in name.paths)
    assert name.word_keys.tolist() == [list(path.keys) for path in name.paths]


def test_estimated_origins_part_two_choices_as_if_the_word_were_ranked_under_them(arabic):
    ranker = ranker_of(arabic)
    (name,) = ranker.rank([request_for(arabic, "رشيد بوزيد بلقاسم")])
    word = name.paths[0].words[0]
    in_name = [path.choices[0] for path in name.paths if path.words[0] == word]
    rankings = ranker.words.rank([word, word.under(())])
    weighed, under, without = (
        {choice.option.key: choice for choice in choices}
        for choices in (in_name, rankings[word].choices, rankings[word.under(())].choices)
    )
    leads = [own["rachid"].score - own["rashid"].score for own in (weighed, under, without)]
    assert leads[0] == pytest.approx(leads[1])
    assert leads[0] > leads[2]
    assert np.allclose(weighed["rachid"].values, under["rachid"].values)
