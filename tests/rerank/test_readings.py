"""One reading a name: native in one convention, foreign, or a known entity."""

import pytest

from onoma import Transliterator
from onoma.lexicon.own_words import OwnWords


def speller(model):
    return lambda name, origin=None: model.transliterate(name, origin=origin, nbest=9, explain=True)


@pytest.fixture(scope="module")
def ukrainian(load):
    return speller(load("uk-en"))


@pytest.fixture(scope="module")
def russian(load):
    return speller(load("ru-en"))


def test_a_native_is_spelled_by_the_default_convention_and_offered_the_others(ukrainian):
    first, *others = ukrainian("Юрій Згурський").candidates
    assert first.text == "Yurii Zghurskyi"
    assert "national system" in first.explanation[-1].taken_for
    assert "Yuriy Zhursky" in [candidate.text for candidate in others]


def test_a_foreigner_is_not(ukrainian):
    assert ukrainian("Майкл Джонсон").text == "Michael Johnson"


@pytest.mark.parametrize(("surname", "spelling"), [("Сміт", "Smith"), ("Браун", "Brown")])
def test_a_known_name_is_found_by_a_guess_that_the_rules_fit_badly(ukrainian, surname, spelling):
    assert ukrainian(f"Майкл {surname}").text == f"Michael {spelling}"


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
    korean = speller(load("ko-en"))
    assert [korean("박철벽", own).text for own in ("KR", "KP")] == [
        "Park Cheol-byeok",
        "Pak Chol-pyok",
    ]


def test_a_glossary_and_a_lexicon_outrank_the_convention(write):
    model = Transliterator.load("uk-en", glossary={"Софія": "Sofia"}, threads=1)
    assert model.transliterate("Софія Коцько").text == "Sofia Kotsko"
    model = Transliterator.load("uk-en", lexicon=write("Zgursky\n", "staff.txt"), threads=1)
    assert model.transliterate("Юрій Згурський").text.endswith(" Zgursky")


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
