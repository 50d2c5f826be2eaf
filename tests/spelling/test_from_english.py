import pytest

from onoma import Transliterator
from onoma.language.profile import script_of


@pytest.fixture(scope="module")
def models():
    return {name: Transliterator.load(name) for name in ("en-ar", "en-zh")}


@pytest.mark.parametrize(("pair", "script"), [("en-ar", "ARABIC"), ("en-zh", "CJK")])
@pytest.mark.parametrize(("name", "least"), [("O'Neil", 3), ("Weiß", 2), ("Məmmədov", 4)])
def test_an_unusual_character_does_not_empty_the_output(models, pair, script, name, least):
    text = models[pair].transliterate(name).text
    assert len(text) >= least
    assert set(map(script_of, text)) == {script}


@pytest.mark.parametrize(("pair", "smith"), [("en-ar", "سميث"), ("en-zh", "史密斯")])
def test_case_and_line_ends_do_not_matter(models, pair, smith):
    results = models[pair].transliterate_batch(["Smith", "SMITH", "smith\r\n"])
    assert [result.text for result in results] == [smith] * 3


def test_chinese_has_a_dot_between_words_and_pinyin(models):
    candidates = models["en-zh"].transliterate("Thomas Miller").candidates
    assert (candidates[0].text, candidates[0].reading) == ("托马斯·米勒", "tuo ma si · mi le")
    assert all(len(c.reading.split()) == len(c.text) for c in candidates)


@pytest.mark.parametrize(
    ("name", "arabic"),
    [
        ("Ahmed", "أحمد"),
        ("Fatima", "فاطمة"),
        ("Ibrahim", "إبراهيم"),
        ("Mustafa", "مصطفى"),
        ("Osama Hamza", "أسامة حمزة"),
    ],
)
def test_arabic_is_never_folded(models, name, arabic):
    assert models["en-ar"].transliterate(name).text == arabic
