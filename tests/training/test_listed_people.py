"""The made dev names that tell a listed person from a stranger with a similar name."""

from types import SimpleNamespace

import pytest

from onoma.data.name_stock import NameStock
from onoma.training.reranker.listed_people import ListedPeople
from onoma.training.reranker.ordinary_people import PeopleMaker
from onoma.transliterator import model_of

STOCK = NameStock(
    {
        "given": {"андрей": 0.4, "антон": 0.3, "антип": 0.1, "олег": 0.2},
        "surname": {"миллер": 0.2, "чехов": 0.5, "чехин": 0.3},
    }
)


@pytest.fixture(scope="module")
def listed(load):
    resources = model_of(load("ru-en")).resources
    maker = PeopleMaker(resources, SimpleNamespace(words=[]), STOCK, seed=0)
    return ListedPeople(resources, maker, STOCK, [("anton", "chekhov"), ("zed", "chekhov")], seed=0)


def test_a_notable_native_is_made_only_if_the_stock_has_the_words(listed):
    (case,) = listed.notable(7)
    assert (case.text, case.references, case.weight) == ("антон чехов", ("anton chekhov",), 7)


def test_a_look_alike_of_a_native_differs_in_one_word(listed):
    assert {case.text for case in listed.like_natives(30)} == {"антип чехов", "антон чехин"}


def test_a_look_alike_of_a_foreigner_is_spelled_by_a_convention(listed):
    (case,) = listed.like_foreigners([("andre", "muller"), ("john", "smith")], 5)
    assert case.text == "андрей миллер"
    assert case.references[0] in ("andrey miller", "andrei miller")
    assert case.is_native
