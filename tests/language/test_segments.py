from helpers import ARABIC, ENGLISH

from onoma.language.segments import Unit, split_segments


def test_other_scripts_digits_and_signs_are_copied():
    assert split_segments("John سميث، ٢٦", ARABIC) == ["John ", (Unit("سميث", ""),), ", 26"]


def test_a_hyphen_stays_inside_the_name():
    assert split_segments("ماري-كلير", ARABIC) == [(Unit("ماري", ""), Unit("كلير", "-"))]


def test_a_compound_is_the_same_joined_or_split():
    assert split_segments("عبد  الله", ARABIC) == split_segments("عبدالله", ARABIC)


def test_an_apostrophe_is_part_of_a_word_only_inside_it():
    assert split_segments("'O'Neil'", ENGLISH) == ["'", (Unit("oneil", ""),), "'"]


def test_the_longest_fixed_spelling_wins():
    fixed = {"سمير": "Sameer", "سميرعلي": "S. Aly"}
    (name,) = split_segments("سمير علي سمير حسن", ARABIC, lambda letters: fixed.get(letters, ""))
    assert [unit.fixed for unit in name] == ["S. Aly", "Sameer", ""]


def test_an_overlong_word_is_cut_but_loses_nothing():
    (name,) = split_segments("بت" * 50, ARABIC)
    assert len(name) > 1
    assert "".join(unit.separator + unit.letters for unit in name) == "بت" * 50
