"""One reading a name. A shipped network is given a few native names, and untuned weights."""

from dataclasses import replace

import pytest
from msgspec import structs

from onoma import Transliterator
from onoma.lexicon.glossary import Glossary
from onoma.lexicon.own_words import OwnWords
from onoma.rerank.names import NameRanker
from onoma.rerank.plans import full_plan
from onoma.spelling.options import SpellOptions
from onoma.spelling.speller import Speller
from onoma.training.reranker.tuning import DEFAULT_PRIOR
from onoma.transliterator import model_of

NATIVES = "софія коцько юрій згурський анна мицкевич александра александровна алексеева"


def with_readings(model, glossary=()):
    speller = model_of(model).speller
    words = OwnWords.of(dict.fromkeys(NATIVES.split(), 1e-3))
    resources = replace(speller.resources, own_words=words)
    weights = structs.replace(
        speller.ranker.weights,
        names=DEFAULT_PRIOR.names,
        native={"bias": -5, "all_listed": 7},
    )
    ranker = NameRanker(resources, full_plan(resources, "best"), weights)
    own = Speller(ranker, Glossary(glossary, resources.source) if glossary else None)
    return lambda name, country="": own.results([(name, country)], SpellOptions(9, True))[0]


@pytest.fixture(scope="module")
def ukrainian(load):
    return with_readings(load("uk-en"))


@pytest.fixture(scope="module")
def russian(load):
    return with_readings(load("ru-en"))


def test_a_native_is_spelled_by_the_default_convention_and_offered_the_others(ukrainian):
    first, *others = ukrainian("Юрій Згурський").candidates
    assert first.text == "Yurii Zghurskyi"
    assert "national system" in first.explanation[-1].taken_for
    assert "Yuriy Zhursky" in [candidate.text for candidate in others]


def test_a_foreigner_is_not(ukrainian):
    assert ukrainian("Майкл Джонсон").text == "Michael Johnson"


def test_a_names_words_agree(russian):
    texts = [own.text for own in russian("Александра Александровна Алексеева").candidates[:2]]
    assert texts[0] == "Aleksandra Aleksandrovna Alekseeva"
    assert texts[1].count("x") in (0, 3)


@pytest.mark.parametrize(
    ("country", "surname"), [("RU", "Mitskevich"), ("KZ", "Mitskevich"), ("PL", "Mickiewicz")]
)
def test_an_origin_settles_the_reading(russian, country, surname):
    assert russian("Зофья Мицкевич", country).text.split()[-1] == surname


def test_a_country_may_have_a_convention_of_its_own(load):
    korean = with_readings(load("ko-en"))
    assert [korean("박철벽", own).text for own in ("KR", "KP")] == [
        "Park Cheol-byeok",
        "Pak Chol-pyok",
    ]


def test_a_glossary_and_a_lexicon_outrank_the_convention(load, write):
    assert with_readings(load("uk-en"), [("Софія", "Sofia")])("Софія Коцько").text == "Sofia Kotsko"
    model = Transliterator.load("uk-en", lexicon=write("Zgursky\n", "staff.txt"), threads=1)
    assert with_readings(model)("Юрій Згурський").text.endswith(" Zgursky")


def test_a_word_that_comes_twice_is_spelled_alike(arabic):
    for candidate in arabic.transliterate("مصطفى كامل مصطفى", nbest=10).candidates:
        first, _, last = candidate.text.split()
        assert first == last


def test_a_glossarys_surname_reaches_inside_an_unspaced_name():
    model = Transliterator.load("ko-en", glossary={"이": "Rhee"}, threads=1)
    assert [model.transliterate(name).text for name in ("이지은", "이 지은")] == ["Rhee Ji-eun"] * 2


def test_own_words_keep_their_commonness_in_steps():
    words = OwnWords.of({"common": 0.05, "rare": 1e-9})
    assert [*map(words.commonness, ("common", "rare", "unlisted"))] == [13, 1, 0]
