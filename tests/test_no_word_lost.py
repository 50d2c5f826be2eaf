import pytest

from onoma import Transliterator


@pytest.fixture(scope="module")
def english():
    return Transliterator.load("en-ar")


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("Abdul Karim Haddad", "حداد"),
        ("Omar Abdul Majid Saleh", "صالح"),
        ("Abd El Kader Mansour", "منصور"),
    ],
)
def test_a_compound_does_not_swallow_the_words_after_it(english, name, ending):
    assert english.transliterate(name).text.endswith(f" {ending}")


def test_a_very_long_word_is_spelled_to_its_end(english):
    text = english.transliterate("Wolfeschlegelsteinhausenbergerdorff").text
    assert text.endswith("رف")
    assert len(text) > 24


def test_no_spelling_runs_on(arabic):
    name = "راماكريشنانسوبرامانيام"
    for candidate in arabic.transliterate(name).candidates:
        assert len(name) * 0.8 < len(candidate.text) < len(name) * 2
