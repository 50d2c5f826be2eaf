import pytest
from helpers import ARABIC, ENGLISH
from hypothesis import given
from hypothesis import strategies as st

from onoma import InputError
from onoma.language.parser import Clues, check_kind, parse_name
from onoma.language.parts import words_of
from onoma.language.profile import load_profile


def roles(text, profile, **options):
    parts = parse_name(text, profile, **options).parts
    return " | ".join(f"{part.role}: {text[part.start : part.end]}" for part in parts)


@pytest.mark.parametrize(
    ("text", "parsed"),
    [
        ("Abdul Karim Haddad", "name: Abdul Karim | name: Haddad"),
        ("Abd El Kader Bouzid", "name: Abd El Kader | name: Bouzid"),
        ("ʿAbd al-Raḥmān al-Ṣaʿīdī", "name: ʿAbd al-Raḥmān | name: al-Ṣaʿīdī"),
        ("Salah El Din as Sayed", "name: Salah El Din | name: as Sayed"),
        ("Hamad Al Thani", "name: Hamad | particle: Al | name: Thani"),
        ("Ed Smith", "name: Ed | name: Smith"),
        (
            "Dr. Ali S. bin Saad",
            "title: Dr. | name: Ali | initial: S. | particle: bin | name: Saad",
        ),
        ("King, Martin L.", "name: Martin | initial: L. | name: King"),
        ("Sammy Davis, Jr.", "name: Sammy | name: Davis | suffix: Jr."),
        ("Henry V", "name: Henry | suffix: V"),
        ("Malcolm X", "name: Malcolm | initial: X"),
        ("King Fahd Street", "title: King | name: Fahd | generic word: Street"),
        ("Veronica Lake", "name: Veronica | name: Lake"),
    ],
)
def test_latin_names(text, parsed):
    assert roles(text, ENGLISH) == parsed


@pytest.mark.parametrize(
    ("text", "parsed"),
    [
        ("د/ منى عبد الله", "title: د/ | name: منى | name: عبد الله"),
        ("السيد أحمد", "name: السيد | name: أحمد"),
        ("السيد/ أحمد", "title: السيد/ | name: أحمد"),
        ("مريم الشيخ", "name: مريم | name: الشيخ"),
        ("جورج دبليو بوش", "name: جورج | initial: دبليو | name: بوش"),
        ("شارل دي غول", "name: شارل | particle: دي | name: غول"),
        ("أم كلثوم", "particle: أم | name: كلثوم"),
        ("محمد السادس", "name: محمد | suffix: السادس"),
        ("الحربي، خالد س.", "name: خالد | initial: س. | name: الحربي"),
        (
            "شركة النور للتجارة ذ.م.م",
            "generic word: شركة | name: النور | qualifier: للتجارة | suffix: ذ.م.م",
        ),
    ],
)
def test_arabic_names(text, parsed):
    assert roles(text, ARABIC) == parsed


def test_the_kind_decides_whether_a_word_is_generic():
    assert roles("Picabo Street", ENGLISH, kind="person") == "name: Picabo | name: Street"
    assert roles("Salt Lake", ENGLISH, kind="place") == "name: Salt | generic word: Lake"
    with pytest.raises(InputError, match="person, place, organization"):
        check_kind("animal")


def test_al_is_a_given_name_before_a_foreign_one():
    clues = Clues(is_native=lambda key: key == "jazeera")
    assert roles("Al Gore", ENGLISH, clues=clues) == "name: Al | name: Gore"
    assert roles("Al Jazeera", ENGLISH, clues=clues) == "name: Al Jazeera"


def test_a_word_that_cannot_be_translated_stays_a_name():
    assert roles("الدكتور خالد", ARABIC, target="fr") == "name: الدكتور | name: خالد"


def test_the_longest_fixed_spelling_wins():
    fixed = {"سمير": "Sameer", "سميرعلي": "S. Aly"}
    clues = Clues(fixed_spelling=lambda letters: fixed.get(letters, ""))
    parts = parse_name("سمير علي سمير حسن", ARABIC, clues=clues).parts
    assert [part.rendering for part in parts] == ["S. Aly", "Sameer", ""]


def test_an_apostrophe_is_part_of_a_word_only_inside_it():
    assert roles("'O'Neil'", ENGLISH) == "name: O'Neil"


def test_a_users_profile_brings_its_own_grammar(write):
    profile = 'code = "el"\nscripts = ["GREEK"]\n[names.titles.en]\n"δρ" = "Dr. {}"\n'
    greek = load_profile(str(write(profile, "el.toml")))
    assert roles("Δρ. Νίκος", greek) == "title: Δρ. | name: Νίκος"


WORDS = "abd al el abdul din dr st jr ii v a bin street of lake ltd co ali king smith"


@given(st.lists(st.tuples(st.sampled_from(WORDS.split()), st.sampled_from([*" -,./", ". ", ", "]))))
def test_every_word_is_in_exactly_one_part(pieces):
    text = "".join(word + gap for word, gap in pieces)
    parts = parse_name(text, ENGLISH).parts
    for word in words_of(text, ENGLISH):
        assert sum(part.start <= word.start and word.end <= part.end for part in parts) == 1
