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


@pytest.mark.parametrize(
    ("model", "word", "spelling"),
    [
        ("ru-en", "Барановский", "Baranovsky"),
        ("ru-en", "Новицкий", "Novitsky"),
        ("ru-en", "Белов", "Belov"),
        ("ru-en", "Ярослав", "Yaroslav"),
        ("uk-en", "Світлана", "Svitlana"),
        ("uk-en", "Олег", "Oleh"),
        ("ko-en", "준호", "Junho"),
        ("he-en", "טל", "Tal"),
    ],
)
def test_a_natives_word_alone_is_not_a_foreigners(load, model, word, spelling):
    assert load(model).transliterate(word).text == spelling


def test_the_foreigners_spelling_is_still_offered_and_an_origin_picks_it(russian):
    assert "Baranowski" in [own.text for own in russian("Барановский").candidates]
    assert russian("Барановский", "PL").text == "Baranowski"


def test_a_lexicon_outranks_the_convention_for_a_word_alone(write):
    model = Transliterator.load("uk-en", lexicon=write("Oleg\n", "staff.txt"), threads=1)
    assert model.transliterate("Олег", origin="UA").text == "Oleg"


@pytest.mark.parametrize(
    ("model", "word", "spelling"),
    [
        ("ru-en", "Демин", "Demin"),
        ("ru-en", "Лариса", "Larisa"),
        ("ru-en", "Малага", "Málaga"),
        ("ar-en", "سلوى", "Salwa"),
        ("ko-en", "한스", "Hans"),
        ("ko-en", "모레노", "Moreno"),
        ("zh-en", "胡戈", "Hugo"),
    ],
)
def test_the_likelier_reading_writes_the_marks_and_breaks(load, model, word, spelling):
    assert load(model).transliterate(word).text == spelling


@pytest.mark.parametrize(
    ("model", "name", "spelling"),
    [
        ("ko-en", "이", "Lee"),
        ("ko-en", "우 교수", "Prof. Woo"),
        ("ko-en", "남궁", "Namkoong"),
        ("ko-en", "이, 민준", "Lee, Min-jun"),
        ("ko-en", "김, 민", "Kim, Min"),
        ("zh-en", "单先生", "Mr. Shan"),
        ("zh-en", "欧阳", "Ouyang"),
        ("zh-en", "单, 田芳", "Shan, Tianfang"),
        ("zh-en", "雷, 查尔斯", "Ray, Charles"),
    ],
)
def test_a_surname_is_one_without_its_given_name_and_before_a_comma(load, model, name, spelling):
    assert load(model).transliterate(name).text == spelling


def test_a_glossary_spells_a_surname_alone_and_before_a_comma():
    model = Transliterator.load("ko-en", glossary={"이": "Rhee"}, threads=1)
    assert [model.transliterate(name).text for name in ("이", "이, 지은")] == [
        "Rhee",
        "Rhee, Ji-eun",
    ]


def test_an_origin_settles_whether_letters_are_a_natives_name(load):
    chinese = speller(load("zh-en"))
    assert [chinese("罗丹", own).text for own in (None, "CN")] == ["Rodin", "Luo Dan"]
    assert [chinese("乔", own).text for own in (None, "US")] == ["Qiao", "Joe"]


def test_a_long_surname_yields_to_a_commoner_split(load):
    korean = load("ko-en")
    texts = [korean.transliterate(name).text for name in ("황보람", "남궁민", "사공일")]
    assert texts == ["Hwang Bo-ram", "Namkoong Min", "Sagong Il"]
    assert korean.match("황보람", ["Boram Hwang"])[0].probability > 0.5
