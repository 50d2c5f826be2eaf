import pytest
from helpers import ARABIC, ENGLISH

from onoma import RecipeError
from onoma.data.database import MADE, NamesDatabase, WholeName, WordPair
from onoma.data.unfolding import restore_folded
from onoma.files.name_lists import ListedName
from onoma.files.pairs import NamePair
from onoma.lexicon.builder import build_lexicon
from onoma.spelling.user_lists import load_preferred
from onoma.training.back_transliteration import back_transliterate
from onoma.training.databases import hold_out_ordinary, ordinary_names
from onoma.training.recipe import BackTransliteration


def word(source, target, weight=1, country="", folded=""):
    return WordPair(source, target, weight, country, {}, folded, True, "", 0)


def database(words, names=()):
    return NamesDatabase(ARABIC, ENGLISH, {}, words, list(names))


def test_folded_words_are_restored_by_word_and_by_letter():
    sound = [("أحمد", "ahmed"), ("سارة", "sara"), ("هالة", "hala"), ("لينة", "lina")]
    folded = [word("احمد", "ahmad", folded="source"), word("زبيده", "zubaida", folded="source")]
    restored = restore_folded(database([word(*pair) for pair in sound] + folded))
    assert [(w.source, w.folded) for w in restored[-2:]] == [("أحمد", ""), ("زبيدة", "")]


def test_only_rare_native_words_are_held_out_with_their_names():
    rare = [word(f"قف{a}{b}", "qaffal", 1, "YE") for a in "بتجدر" for b in "سلمن"]
    others = [word("محمد", "mohammed", 90, "YE"), word("شوبان", "chopin", 1, "PL")]
    names = [WholeName(f"محمد {w.source}", "Mohammed Qaffal", 1, "YE") for w in rare]
    kept, held = hold_out_ordinary(database(rare + others, names), ["YE"], 100, seed=1)
    assert len(held.words) == len(held.names) == 3
    assert all(w in rare and w not in kept.words for w in held.words)
    assert not any(w.source in name.source for w in held.words for name in kept.names)
    assert {pair.origin for pair in ordinary_names(held)} == {"YE"}


def test_made_pairs_hold_no_trained_or_scored_name():
    names = [ListedName("John Kowalski", countries=("PL",)), ListedName("Ravel", countries=("FR",))]
    known, scored = database([word("جون", "john")]), [NamePair("رافيل", ("Maurice Ravel",))]
    (made,) = back_transliterate(BackTransliteration(model="en-ar"), known, names, scored, 1)
    assert (made.target, made.origins, made.folded, made.ship) == (
        "kowalski",
        {"PL": 1},
        MADE,
        False,
    )
    assert made.source.startswith("ك")
    with pytest.raises(RecipeError, match="from en to ar"):
        back_transliterate(BackTransliteration(model="ar-en"), known, names, scored, 1)


def test_a_compiled_lexicon_outlives_a_change_of_skeleton_classes(tmp_path):
    build_lexicon([ListedName("Haddad")], ENGLISH, {"h": ("x",)}, {}).save(tmp_path)
    main = build_lexicon([], ENGLISH, ENGLISH.skeleton, {})
    lexicon = load_preferred(tmp_path, main)
    assert lexicon.keys.take(lexicon.look_up(main.skeletons.of("haddad"))) == ["haddad"]
