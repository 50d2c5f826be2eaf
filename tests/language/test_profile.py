import pytest
from helpers import ARABIC, ENGLISH
from hypothesis import given
from hypothesis import strategies as st

from onoma import RecipeError
from onoma.language.profile import choose_profiles, load_profile
from onoma.language.styles import styled


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("\ufee3\ufea4\ufee4\ufeaa", "محمد"),
        ("\u061cسمير\u200f", "سمير"),
        ("مُحَمَّد", "محمد"),
        ("مح\ufe76مد", "محمد"),
        ("محمـــد", "محمد"),
        ("علی کریم", "علي كريم"),
        ("ا\u0654مل", "أمل"),
        ("آمال فاطمة", "آمال فاطمة"),
    ],
)
def test_arabic_is_normalised_without_losing_hamza(written, meant):
    assert ARABIC.normalise(written) == meant


def test_keys_make_the_loose_comparison():
    assert ENGLISH.key("Al-Boqami") == ENGLISH.key("al Boqami") == "alboqami"
    assert ENGLISH.key("Łukasz O’Néil-Weiß") == "lukaszoneilweiss"
    assert ARABIC.key("أسامة مصطفى") == "اسامهمصطفي"


@given(st.text() | st.text(st.characters(min_codepoint=0x600, max_codepoint=0x6FF)))
def test_normalising_twice_changes_nothing(text):
    for profile in (ARABIC, ENGLISH):
        assert profile.normalise(profile.normalise(text)) == profile.normalise(text)


def test_compounds_are_one_unit():
    assert ARABIC.units("نور الدين عبد الرحمن علي") == ["نور الدين", "عبد الرحمن", "علي"]


@pytest.mark.parametrize(
    ("spelling", "written"),
    [("al sisi", "al-Sisi"), ("van gogh", "van Gogh"), ("mcdonald", "McDonald"), ("van", "Van")],
)
def test_unlisted_spellings_get_capitals(spelling, written):
    assert styled(spelling, ENGLISH) == written


def test_a_shipped_profile_is_chosen_only_where_it_fits():
    assert load_profile("", ["سمير", "كريم"]).code == "ar"
    persian = load_profile("", ["پرویز", "گلچین"])
    assert persian.spell("پرویز") == "پرویز"
    assert load_profile("", ["Dvořák", "Novák"]).spell("Dvořák") == "dvořák"
    assert load_profile("", ["ნინო"]).scripts == ("GEORGIAN",)


def test_two_sides_in_one_script_get_different_codes():
    source, target = choose_profiles("", "", [("иван", "іван")])
    assert source.code != target.code


@pytest.mark.parametrize("content", ['scrpits = ["GREEK"]', "compounds = ['(']"])
def test_a_bad_profile_is_refused(write, content):
    with pytest.raises(RecipeError, match=r"scrpits|regular expression"):
        load_profile(str(write(content, "el.toml")))
