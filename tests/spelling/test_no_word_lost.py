import random

import pytest
from helpers import ENGLISH, RELEASED, toy_pairs
from hypothesis import given, settings
from hypothesis import strategies as st

from onoma.language.parts import words_of
from onoma.rerank.cover import covers_line
from onoma.spelling.options import SpellOptions
from onoma.transliterator import model_of

LATIN = "Abdul Abd el Al Karim Haddad bin Dr. J. Jr. Nour Din Street van Smith O'Neil Zhang II"
ARABIC = "عبد الله الدين الحربي بن آل د. دبليو شارع الملك الثاني جون دي كابريو للتجارة أبو نور"


def assert_every_word_is_spelled(model, names):
    """Each word lies in a piece, and only the second of two merged words has no text."""
    speller = model_of(model).speller
    source, target = speller.resources.source, speller.resources.target
    for result in speller.results([(n, "") for n in names], SpellOptions(pieces=True)):
        for candidate in result.candidates:
            assert "".join(piece.text for piece in candidate.pieces) == candidate.text
            for word in words_of(result.source, source):
                assert any(p.start < word.end and word.start < p.end for p in candidate.pieces)
            for piece in candidate.pieces:
                if piece.word:
                    assert any(map(target.owns, piece.text)), (result.source, candidate.text)
                    assert len(piece.word) / 7 <= len(piece.text) <= 3 * len(piece.word) + 8


@pytest.mark.parametrize(("pair", "words"), [("en-ar", LATIN), ("en-zh", LATIN), ("ar-en", ARABIC)])
@settings(max_examples=60)
@given(data=st.data())
def test_any_row_of_words(load, pair, words, data):
    gaps = st.sampled_from([" ", " ", " ", "-", ", "])
    pieces = data.draw(st.lists(st.tuples(st.sampled_from(words.split()), gaps), max_size=7))
    assert_every_word_is_spelled(load(pair), ["".join(word + gap for word, gap in pieces)])


@pytest.mark.parametrize(("pair", "words"), [("en-ar", LATIN), ("en-zh", LATIN), ("ar-en", ARABIC)])
def test_long_names(load, pair, words):
    rng = random.Random(0)
    names = [" ".join(rng.sample(words.split(), 11)) for _ in range(30)]
    assert_every_word_is_spelled(load(pair), names)


def test_a_bundle_of_the_first_release(load):
    rng, words = random.Random(0), [source for source, _ in toy_pairs()]
    names = [rng.choice(" -").join(rng.sample(words, 5)) for _ in range(20)]
    names += ["".join(rng.sample(words, 5)) for _ in range(10)]
    model = load(RELEASED / "1" / "bundle")
    assert_every_word_is_spelled(model, names)
    for result in model.transliterate_batch(names):
        assert len(result.text) > 0.7 * len(result.source)


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("Abdul Karim Haddad", "حداد"),
        ("Omar Abdul Majid Saleh", "صالح"),
        ("Abd El Kader Mansour", "منصور"),
    ],
)
def test_a_compound_does_not_swallow_the_words_after_it(load, name, ending):
    assert load("en-ar").transliterate(name).text.endswith(f" {ending}")


def test_a_very_long_word_is_spelled_to_its_end(load):
    text = load("en-ar").transliterate("Wolfeschlegelsteinhausenbergerdorff").text
    assert text.endswith("رف")
    assert text.startswith("فول")
    assert "برغر" in text


def test_no_spelling_runs_on(arabic):
    name = "راماكريشنانسوبرامانيام"
    for candidate in arabic.transliterate(name).candidates:
        assert len(name) * 0.8 < len(candidate.text) < len(name) * 2


def test_an_overlong_word_is_cut_but_loses_nothing(arabic):
    (name,) = model_of(arabic).speller.read("بت" * 50).spelled.names
    assert len(name) > 1
    assert "".join(unit.separator + unit.letters for unit in name) == "بت" * 50


@pytest.mark.parametrize(
    ("spans", "covers"),
    [
        ([(10, 11), (0, 3), (5, 8)], True),
        ([(0, 11), (5, 6)], True),
        ([(0, 3), (5, 7), (10, 11)], False),
        ([(0, 8)], False),
        ([], False),
    ],
)
def test_the_spans_must_hold_every_letter_and_digit(spans, covers):
    assert covers_line("Lee, Ann (2)", spans, ENGLISH) == covers


@pytest.mark.parametrize("pair", ["ru-en", "uk-en"])
def test_a_letter_that_the_model_has_never_seen_is_not_dropped(load, pair):
    result = load(pair).transliterate("Ђорђе", explain=True)
    assert {candidate.text for candidate in result.candidates} == {"Djordje"}
    assert result.risk >= 0.5
    assert "never seen ђ" in result.doubts[0]


@pytest.mark.parametrize(("pair", "sign"), [("ja-en", "ー"), ("ru-en", "ь")])
def test_a_sign_that_every_convention_drops_still_gets_an_answer(load, pair, sign):
    assert load(pair).transliterate(sign).text


def test_an_unseen_letter_is_read_as_its_nearest_known_one(arabic):
    # Pashto's teh with a ring.
    assert arabic.transliterate("خټک").text == arabic.transliterate("ختك").text


@pytest.mark.parametrize("name", ["Oluwaseun Adeyemi", "Hiroshi Nakamura"])
def test_a_short_listed_word_never_stands_for_a_long_name(load, name):
    assert min(len(own.text) for own in load("en-zh").transliterate(name).candidates) > 2
