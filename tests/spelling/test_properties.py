from hypothesis import given, settings
from hypothesis import strategies as st

from onoma import InputError, mt

ARABIC_LIKE = st.text("ابتسعلمنهويةأإىء َّـ-،\u200f\u200dﻻﷲ'x1😀\n", max_size=30)
ANY_TEXT = st.text(st.characters(), max_size=30) | ARABIC_LIKE
PLAIN_WORDS = {
    "ذهب": "went",
    "الطالب": "The Student",
    "إلى": "to",
    "المدرسة": "School",
    "اليوم": "Today",
    "،": ",",
}


@settings(max_examples=150)
@given(ANY_TEXT)
def test_any_text_is_tagged_with_sound_offsets_or_refused(arabic, text):
    try:
        names = arabic.tag(text, threshold=0.05).names
    except InputError:
        assert any("\ud800" <= character <= "\udfff" for character in text)
        return
    bounds = [0, *(offset for name in names for offset in (name.start, name.end)), len(text)]
    assert bounds == sorted(bounds)
    assert all(name.start < name.end and name.candidates[0].text for name in names)


@settings(max_examples=60)
@given(ARABIC_LIKE, st.text("AaBbLlMmSs -'.لب", max_size=30))
def test_a_repair_is_its_changes_and_nothing_more(arabic, source, translation):
    (repair,) = mt.repair(arabic, [source], [translation])
    for change in reversed(repair.changes):
        assert translation[change.start : change.end] == change.old
        translation = translation[: change.start] + change.new + translation[change.end :]
    assert repair.text == translation


@settings(max_examples=60)
@given(
    st.lists(st.sampled_from(list(PLAIN_WORDS)), max_size=8), st.text(" \t<>&|.'1😀", max_size=3)
)
def test_repair_leaves_a_sentence_without_names(arabic, words, noise):
    translation = f" {noise} ".join(map(PLAIN_WORDS.get, words))
    assert mt.repair(arabic, [" ".join(words)], [translation])[0].text == translation
