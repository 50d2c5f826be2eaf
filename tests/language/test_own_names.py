import pytest

from onoma.data.languages import with_word_separator
from onoma.errors import RecipeError
from onoma.language.own_names import own_naming
from onoma.language.parts import separator, words_of
from onoma.language.profile import choose_profiles, load_profile


@pytest.mark.parametrize(
    ("language", "word", "latin"),
    [
        ("ru", "Сергеевна", "sergeyevna"),
        ("ru", "Соловьёв", "solovyov"),
        ("ru", "Достоевский", "dostoyevsky"),
        ("uk", "Гончаренко", "honcharenko"),
        ("uk", "Згурський", "zghurskyi"),
        ("uk", "Євгенія", "yevheniia"),
        ("uk", "Мар'яна", "mariana"),
        ("ko", "독립문", "dongnipmun"),
        ("ko", "신라", "silla"),
        ("ko", "설악", "seorak"),
        ("ko", "월곶", "wolgot"),
        ("zh", "小明", "xiaoming"),
        ("zh", "长安", "chang'an"),
    ],
)
def test_a_word_is_romanized_by_its_languages_standard(language, word, latin):
    profile = load_profile(language)
    assert own_naming(profile).standard.spelled(profile.letters(word)) == latin


@pytest.mark.parametrize(
    ("language", "letters", "parts"),
    [
        ("ko", "김민준", ("김", "민준")),
        ("ko", "남궁민수", ("남궁", "민수")),
        ("ko", "남 궁민", ("남", "궁민")),
        ("zh", "欧阳修", ("欧阳", "修")),
        ("zh", "欧阳", ("欧", "阳")),
        ("zh", "王", None),
        ("zh", "莎士比", None),
        ("zh", "罗伯特森", None),
    ],
)
def test_the_longest_surname_is_split_off(language, letters, parts):
    split = own_naming(load_profile(language)).split(letters)
    assert (split and split[:2]) == parts


def test_a_surname_has_its_own_reading():
    naming = own_naming(load_profile("zh"))
    assert (naming.standard.spelled("单", "surname"), naming.standard.spelled("单")) == (
        "shan",
        "dan",
    )


def test_a_pair_is_inflected_only_where_both_sides_have_the_ending():
    naming = own_naming(load_profile("ru"))
    assert ("петрова", "petrova") in set(naming.inflected("петров", "petrov"))
    assert not list(naming.inflected("петров", "petroff"))


@pytest.mark.parametrize(
    ("language", "typed", "same"),
    [
        ("ru", "Фёдор", "ФЕДОР"),
        ("ru", "Ива\u0301н", "Иван"),
        ("uk", "Мар'яна", "Марʼяна"),
        ("fa", "علی\u200cرضا کریمی", "عليرضا كريمي"),
        ("ur", "شاہد", "شاهد"),
        ("he", "ג'ורג'", "ג׳ורג׳"),
        ("he", "שִׁמְעוֹן", "שמעון"),
        ("ja", "ｼﾞｮﾝ･ｽﾐｽ", "ジョン・スミス"),
        ("ja", "やまだ", "ヤマダ"),
    ],
)
def test_ways_of_typing_a_name_give_the_same_words(language, typed, same):
    profile = load_profile(language)
    first, second = ([profile.key(w.letters) for w in words_of(t, profile)] for t in (typed, same))
    assert first == second


@pytest.mark.parametrize(
    ("language", "first", "second"),
    [("he", "ג'יל", "גיל"), ("fa", "پری", "بری"), ("fa", "ژاله", "جاله"), ("ur", "بٹ", "بت")],
)
def test_a_language_keeps_its_own_letters(language, first, second):
    profile = load_profile(language)
    assert profile.key(first) != profile.key(second)


@pytest.mark.parametrize(
    ("language", "gap", "meant"),
    [("he", "־", "-"), ("ja", "＝", "-"), ("ja", "･", " "), ("zh", "•", " "), ("ru", " - ", "")],
)
def test_what_parts_the_words_of_a_name(language, gap, meant):
    assert separator(gap, load_profile(language)) == meant


def test_a_source_only_profile_is_not_forced_on_other_pairs():
    kanji, _ = choose_profiles("ja", "en", [("山田たろう", "Yamada Taro")])
    _, target = choose_profiles("en", "ja", [("Sakura", "さくら")])
    unnamed, _ = choose_profiles("", "en", [("Димитър", "Dimitar")])
    assert kanji.owns("山")
    assert target.spell("さくら") == "さくら"
    assert unnamed.code == "cyrillic"
    parted = with_word_separator(target, "ja", ["ジョン・スミス"], is_written=True)
    assert parted.word_separator == "・"


def test_a_bad_pattern_for_own_names_is_named(write):
    path = write('[names.own]\nendings = "(ov"\n', "mine.toml")
    with pytest.raises(RecipeError, match="not a regular expression"):
        load_profile(str(path))
