import pytest

from onoma.language.analyser import Split, analyser_of
from onoma.language.profile import load_profile


def analyser(code):
    return analyser_of(load_profile(code))


def words(code, text):
    return [token.text for token in analyser(code).tokens(text) if token.key]


@pytest.mark.parametrize(
    ("code", "word", "prefix", "base"),
    [
        ("ar", "وباكستان", "و", "باكستان"),
        ("ar", "للهند", "ل", "الهند"),
        ("he", "ומלונדון", "ומ", "לונדון"),
        ("ru", "шопена", "", "шопен"),
        ("ru", "петровой", "", "петрова"),
        ("ru", "достоевским", "", "достоевский"),
        ("ru", "москве", "", "москва"),
        ("uk", "львові", "", "львів"),
        ("uk", "ользі", "", "ольга"),
        ("uk", "шевченком", "", "шевченко"),
        ("fa", "کانادای", "", "کانادا"),
    ],
)
def test_a_word_may_be_its_base_form_and_its_affixes(code, word, prefix, base):
    splits = analyser(code).splits(word)
    assert splits[0] == Split("", word)
    assert (prefix, base) in [split[:2] for split in splits]


@pytest.mark.parametrize(
    ("code", "word", "old", "new", "written"),
    [
        ("ar", "لباكستان", "باكستان", "الهند", "لهند"),
        ("ar", "للهند", "الهند", "باكستان", "باكستان"),
        ("ru", "чопином", "чопин", "Шопен", "Шопеном"),
        ("ru", "анне", "анна", "Мария", "Марии"),
        ("ru", "берлином", "берлин", "Бордо", "Бордо"),
    ],
)
def test_a_new_base_form_goes_back_between_the_old_affixes(code, word, old, new, written):
    splits = [own for own in analyser(code).splits(word) if own.stem == old]
    assert written in [analyser(code).put_back(split, new) for split in splits]


def test_the_words_of_a_name_agree():
    parses = analyser("ru").declensions.parses(["анну", "петрову"], 1)
    whole = {(parse.gender, parse.case) for parse in parses if None not in parse.inflections}
    assert ("f", "accusative") in whole
    assert ("f", "dative") not in whole


@pytest.mark.parametrize(
    ("code", "text", "expected"),
    [
        ("en", "Macron's aide O'Neil", ["Macron", "aide", "O'Neil"]),
        ("he", 'ג׳ון וג\'ורג\' בארה"ב, ב"הארץ"', ["ג׳ון", "וג'ורג'", 'בארה"ב', "ב", "הארץ"]),
        ("uk", "Демʼян і В'ячеслав", ["Демʼян", "і", "В'ячеслав"]),
        ("ja", "ジョン・スミスは佐々木", ["ジョン", "スミス", "は", "佐", "々", "木"]),
        ("zh", "见www.example.org肖邦", ["见", "肖", "邦"]),
        ("ko", "\u1100\u1175\u11b7민", ["\u1100\u1175\u11b7", "민"]),
    ],
)
def test_tokens(code, text, expected):
    assert words(code, text) == expected


@pytest.mark.parametrize(
    ("code", "text", "offset", "suffix"),
    [
        ("ko", "부산에서는 비", 2, "에서는"),
        ("ko", "부산대학교", 2, ""),
        ("en", "Macron’s aide", 6, "’s"),
    ],
)
def test_a_suffix_ends_its_word(code, text, offset, suffix):
    assert analyser(code).suffix_at(text, offset) == suffix


def test_a_run_of_characters_stops_at_a_sign_and_in_korean_starts_a_word():
    chinese, korean = analyser("zh"), analyser("ko")
    assert list(chinese.run_ends(chinese.tokens("见肖邦。他"), 1)) == [1, 2]
    tokens = korean.tokens("그 쇼팽은")
    assert [list(korean.run_ends(tokens, first)) for first in (1, 2)] == [[1, 2, 3], []]
