import re

import pytest


@pytest.mark.parametrize(
    ("pair", "name", "established"),
    [
        ("ar-en", "دمشق", "Damascus"),
        ("ar-en", "القدس", "Jerusalem"),
        ("ar-en", "بيروت، لبنان", "Beirut, Lebanon"),
        ("en-ar", "London", "لندن"),
        ("en-ar", "Germany", "ألمانيا"),
        ("en-zh", "Moscow", "莫斯科"),
    ],
)
def test_an_established_name_wins_alone(load, pair, name, established):
    assert load(pair).transliterate(name).text == established


def test_its_transliteration_stays_and_the_table_is_named(arabic):
    first, *others = arabic.transliterate("القاهرة", explain=True).candidates
    assert first.explanation[0].found_by == ("established names",)
    assert any(re.search("[KQ][aā]h", candidate.text) for candidate in others)
    assert first.confidence + sum(candidate.confidence for candidate in others) <= 1


def test_it_never_replaces_a_word_of_a_person(arabic):
    assert "Cairo" not in arabic.transliterate("القاهرة", kind="person").text
    assert "Egypt" not in arabic.transliterate("أحمد مصر").text
    assert "Egypt" not in arabic.transliterate("مصر، أحمد").text


def test_a_common_name_beats_a_small_town(load):
    assert load("en-zh").transliterate("Mary").text == "玛丽"
    assert load("en-zh").transliterate("Mary", kind="place").text != "玛丽"


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("سمر", "Samar"),
        ("الصنيع", "[AE][ls][- ]S.*"),
        ("المكردى", "[AE]l[- ]M.*"),
        ("قفال", "[QKG].ff?a.*"),
    ],
)
def test_an_ordinary_name_is_not_taken_for_a_foreign_one(arabic, name, pattern):
    assert re.fullmatch(pattern, arabic.transliterate(name).text)


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("سُلَيْم", "S(u|o|ou)l[ae](i|y|ye)m"),
        ("سَلِيم", "S[ae]l(i|ee)m"),
        ("عَمْر", "Amr"),
        ("حِلْم", "H[ie]lm"),
        ("بشّار", "Ba[sc]h+ar"),
        ("سلّام", "S[ae]llam"),
    ],
)
def test_vowel_marks_decide_between_readings(arabic, name, pattern):
    assert re.fullmatch(pattern, arabic.transliterate(name).text)


@pytest.mark.parametrize(("marked", "bare"), [("خَالِد", "خالد"), ("محمّد", "محمد"), ("أَحْمَدُ", "أحمد")])
def test_marks_that_repeat_the_usual_reading_change_nothing(arabic, marked, bare):
    assert arabic.transliterate(marked).candidates == arabic.transliterate(bare).candidates


def test_a_known_arab_name_beats_a_spelling_by_sound(load):
    assert load("en-ar").transliterate("Sarwat").text == "ثروت"
