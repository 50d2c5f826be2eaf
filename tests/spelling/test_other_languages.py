"""The bundles from Russian, Ukrainian, Persian, Urdu, Hebrew, Korean, Chinese and Japanese."""

import pytest
from helpers import INTO_ENGLISH, ROOT

from onoma import Transliterator
from onoma.bundle.manifest import read_manifest

RIGHT = {
    "ru": {
        "Анна Сергеевна Иванова": "Anna Sergeevna Ivanova",
        "Шопен": "Chopin",
        "Москва": "Moscow",
    },
    "uk": {"Олена Гончаренко": "Olena Honcharenko", "Київ": "Kyiv", "Відень": "Vienna"},
    "fa": {"محمد رضایی": "Mohammad Rezaei", "ولیعصر": "Valiasr", "آلمان": "Germany"},
    "ur": {"بابر اعظم": "Babar Azam", "کراچی": "Karachi", "جرمنی": "Germany"},
    "he": {"משה כהן": "Moshe Cohen", "ירושלים": "Jerusalem", "ג'ורג' בוש": "George Bush"},
    "ko": {
        "김민준": "Kim Min-jun",
        "남궁민": "Namkoong Min",
        "서울": "Seoul",
    },
    "zh": {
        "王小明": "Wang Xiaoming",
        "欧阳修": "Ouyang Xiu",
        "单田芳": "Shan Tianfang",
        "劉德華": "Liu Dehua",
        "金正恩": "Jin Zheng'en",
        "马丁": "Martin",
        "张家界": "Zhangjiajie",
        "西安": "Xi'an",
    },
    "ja": {"ジョンスミス": "John Smith", "やまだ はなこ": "Yamada Hanako", "ドイツ": "Germany"},
}


@pytest.mark.parametrize("language", RIGHT)
def test_everyday_names(load, language):
    results = load(f"{language}-en").transliterate_batch(list(RIGHT[language]))
    assert {result.source: result.text for result in results} == RIGHT[language]


@pytest.mark.parametrize(
    ("language", "usual", "typed"),
    [
        ("ru", "Фёдор Соловьёв", "Федор Соловьев"),
        ("ru", "Иванов Иван", "ИВАНОВ Иван"),
        ("uk", "Мар’яна Гаврилюк", "Мар'яна Гаврилюк"),
        ("fa", "علی کریمی", "علي كريمي"),
        ("fa", "علی خامنه‌ای", "علی خامنهای"),
        ("ur", "علی حیدر", "علي حيدر"),
        ("he", "ג׳ורג׳ וושינגטון", "ג'ורג' וושינגטון"),
        ("he", "דוד בן-גוריון", "דָּוִד בֶּן־גּוּרְיוֹן"),
        ("ko", "이지은", "이 지은"),
        ("zh", "陈小华", "陳小華"),
        ("ja", "ジョン・スミス", "ｼﾞｮﾝ ｽﾐｽ"),
    ],
)
def test_another_way_of_typing_changes_no_letter(load, language, usual, typed):
    first, second = (r.text for r in load(f"{language}-en").transliterate_batch([usual, typed]))
    assert first.isascii()
    assert first.lower() == second.lower()


@pytest.mark.parametrize(
    ("language", "name", "notable"),
    [
        ("ru", "Пётр Чехов", "Petr Cech"),
        ("ru", "Михаил Гатикоев", "Mikhail Katukov"),
        ("fa", "سارا نوری", "Sara Nuru"),
        ("ar", "جورج السبوعي", "George Elsby"),
    ],
)
def test_an_ordinary_person_is_not_taken_for_a_notable_one(load, language, name, notable):
    spelled = load(f"{language}-en").transliterate(name, style="plain").text
    assert spelled.lower() != notable.lower()


@pytest.mark.parametrize("language", INTO_ENGLISH[1:])
def test_a_bundle_shares_the_lexicon_and_names_its_data_and_scores(language):
    folder = ROOT / "models" / f"{language}-en"
    manifest, card = read_manifest(folder), (folder / "README.md").read_text("utf-8")
    assert (manifest.lexicon_from, set(manifest.weights)) == ("ar-en", {"best", "fast"})
    assert set(manifest.scores) >= {"people.test.tsv", "places.test.tsv", "own people"}
    assert ("share-alike" in card, "GeoNames" in card) == (True, True)


@pytest.mark.parametrize(
    ("name", "spelled"),
    [("Зуев И.И.", "Zuyev I. I."), ("(Зуев И.И.)", "(Zuyev I. I.)"), ("Зуев И.И", "Zuyev I. I.")],
)
def test_a_full_stop_at_the_end_of_a_glossary_entry_is_written_once(name, spelled):
    model = Transliterator.load("ru-en", glossary={"Зуев И.И.": "Zuyev I. I."}, threads=1)
    assert model.transliterate(name).text == spelled


def test_a_known_name_is_found_by_one_word_though_the_other_is_far_from_its_sound(load):
    result = load("ko-en").transliterate("카를로스 곤", nbest=2)
    assert "Carlos Ghosn" in [candidate.text for candidate in result.candidates]
