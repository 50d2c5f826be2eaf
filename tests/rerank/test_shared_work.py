from unittest.mock import patch

import pytest

from onoma import Transliterator
from onoma.rerank.pool import Word
from onoma.rerank.words import WordRanker
from onoma.transliterator import model_of

NATIVE = Word("جميل", "جميل", ("EG",), nativeness=2, conditions=("native",))
READINGS = [
    NATIVE,
    NATIVE._replace(origins=("DZ",)),
    NATIVE._replace(origins=("DZ",), origin_given=True, conditions=("DZ",)),
    NATIVE._replace(origins=(), nativeness=-2, conditions=("any",)),
]


@pytest.fixture(scope="module", params=["best", "fast"])
def new_ranker(request):
    model = model_of(Transliterator.load("ar-en", effort=request.param, threads=1))
    names = model.speller.ranker
    return lambda: WordRanker(names.resources, names.words.plan, names.weights)


def plain(choices):
    return [(own.option, own.score, own.values.tolist(), own.outsider) for own in choices]


def test_a_reading_is_ranked_alike_whichever_others_came_before_or_with_it(new_ranker):
    alone = [plain(new_ranker().rank([word])[word].choices) for word in READINGS]
    together, one_ranker = new_ranker().rank(READINGS), new_ranker()
    assert [plain(together[word].choices) for word in READINGS] == alone
    assert [plain(one_ranker.rank([w])[w].choices) for w in READINGS[::-1]] == alone[::-1]


def test_another_estimated_origin_repeats_no_search(new_ranker):
    ranker = new_ranker()
    ranker.rank(READINGS[:1])
    with patch.object(ranker.resources.decoder, "search") as search:
        ranker.rank(READINGS[1:2])
    search.assert_not_called()


def test_a_key_is_scored_alike_whatever_was_scored_before(new_ranker):
    def scored(ranker, keys):
        (choices,) = ranker.score_more([(ranker.rank([NATIVE])[NATIVE], keys)], "known name")
        return choices

    ranker = new_ranker()
    scored(ranker, ["gmeyl", "djemyl", "bcdfghjklmnpqrst"])
    again = scored(ranker, ["djemyl", "bcdfghjklmnpqrst"])
    assert "djemyl" in again
    assert not again.keys() & {"gmeyl", "bcdfghjklmnpqrst"}
    assert plain(again.values()) == plain(scored(new_ranker(), ["djemyl"]).values())


def test_a_ranker_with_no_cache_keeps_nothing(new_ranker):
    ranker = new_ranker()
    ranker.cache_size = 0
    ranker.rank([NATIVE])
    decoder = ranker.resources.decoder
    with patch.object(decoder, "search", wraps=decoder.search) as search:
        ranker.rank([NATIVE])
    search.assert_called()
