"""Japanese names in kanji. The expected readings are model-labelled."""

import shutil

import pytest
from helpers import ROOT

from onoma import Transliterator
from onoma.bundle.manifest import read_manifest, write_manifest
from onoma.data.recipe import Corpus
from onoma.language.profile import load_profile
from onoma.lexicon.kanji import FULL_NAME, GIVEN, LATER, SURNAME
from onoma.training.tables.kanji import build_kanji_names

ROWS = """\
source	reading	kind	weight	provenance
高橋	たかはし	surname	30	enamdict
髙橋	たかばし	surname		enamdict
佐々木	ささき	surname	10	enamdict
美咲	みさき	given-female	5	enamdict
里咲	りさき	given-female		enamdict
里咲	さとえみ	given-female		enamdict
里子	りこ	given-female	4	enamdict
高橋美咲	たかはしみさき	full-name		enamdict
"""


@pytest.mark.parametrize(
    ("name", "spelling"),
    [
        ("中村大輔", "Nakamura Daisuke"),
        ("太郎 山田", "Taro Yamada"),
        ("渡邊　由美子", "Watanabe Yumiko"),
        ("髙橋健太", "Takahashi Kenta"),
        ("𠮷田 蓮", "Yoshida Ren"),
        ("辻\U000e0100 健一", "Tsuji Kenichi"),
        ("佐々木恵子", "Sasaki Keiko"),
        ("宮崎あおい", "Miyazaki Aoi"),
        ("アントニオ猪木", "Antonio Inoki"),
        ("井上さん", "Inoue-san"),
        ("鈴木教授", "Prof. Suzuki"),
        ("山田 太郎 様", "Yamada Taro-sama"),
        ("神戸", "Kobe"),
        ("霞ヶ関", "Kasumigaseki"),
        ("東京都新宿区", "Shinjuku-ku, Tokyo"),
        ("京都大学", "Kyoto University"),
    ],
)
def test_names_and_places_are_read(load, name, spelling):
    assert load("ja-en").transliterate(name).text == spelling


def test_other_readings_are_offered_and_a_doubtful_one_says_so(load):
    sure, doubtful = load("ja-en").transliterate_batch(["山田太郎", "田中 裕子"], explain=True)
    assert {"Tanaka Yuko", "Tanaka Hiroko"} <= {own.text for own in doubtful.candidates}
    assert sure.risk < 0.2 < doubtful.risk
    assert "several ways" in doubtful.doubts[0]


def test_a_standard_writes_the_readings(load):
    result = load("ja-en").transliterate("佐藤健一様", standard="hepburn")
    assert result.text == "Satō Ken’ichi Sama"


def test_countries_and_foreign_cities_have_their_english_names(load):
    assert [load("ja-en").transliterate(name).text for name in ("日本", "北京")] == [
        "Japan",
        "Beijing",
    ]
    assert load("ja-en").transliterate("中国", standard="hepburn").text == "Chūgoku"


def test_a_glossary_reaches_either_half_of_a_name():
    model = Transliterator.load("ja-en", glossary={"裕子": "Hiroko", "大野": "Ohno"}, threads=1)
    names = ["田中裕子", "大野 智子", "大野"]
    assert [own.text for own in model.transliterate_batch(names)] == [
        "Tanaka Hiroko",
        "Ohno Tomoko",
        "Ohno",
    ]


@pytest.mark.parametrize("options", [(), ("--standard", "hepburn")])
def test_a_character_with_no_reading_stays_with_a_notice(cli, options):
    _, output, errors = cli("transliterate", "--model", "ja-en", "山田 赟", "--risk", *options)
    assert output == "1.0\tYamada 赟\n"
    assert "赟, which ja-en cannot read" in errors


@pytest.mark.parametrize(
    ("name", "model"),
    [
        *((name, "ja-en") for name in ("林 直樹", "小林 翔太", "森田健", "原田 明", "佐藤")),
        *((name, "zh-en") for name in ("林志玲", "林 小明", "王伟", "陳美玲", "欧阳娜娜", "北京")),
    ],
)
def test_auto_tells_japanese_from_chinese(auto, name, model):
    assert auto.transliterate(name).model == model


def test_where_both_fit_auto_is_less_sure_and_an_origin_decides(auto):
    unknown, chinese, japanese = (auto.transliterate("林 明", origin=c) for c in (None, "CN", "JP"))
    assert (chinese.text, japanese.text) == ("Lin Ming", "Hayashi Akira")
    assert {chinese.text, japanese.text} <= {own.text for own in unknown.candidates}
    assert unknown.risk > chinese.risk + 0.05


def test_a_bundle_with_no_table_leaves_kanji_in_place(tmp_path, cli):
    folder = shutil.copytree(ROOT / "models/ja-en", tmp_path / "old", ignore=lambda *_: ["kanji"])
    write_manifest(folder, read_manifest(folder))
    _, output, errors = cli("transliterate", "--model", folder, "山田サクラ", "スミス様")
    assert output.splitlines() == ["山田 Sakura", "Smith-sama"]
    assert errors.count("which ja-en cannot read") == 1


def test_the_table_pools_variants_and_ranks_readings_by_their_characters(write):
    names = build_kanji_names(Corpus(kanji_names=str(write(ROWS))), load_profile("ja"), None)
    assert names.of(SURNAME, "高橋").readings[0][0] == "タカハシ"
    assert names.of(SURNAME, "髙橋") is None
    assert names.of(SURNAME, "佐佐木").readings == [("ササキ", 1)]
    assert names.of(GIVEN, "里咲").readings[0][0] == "リサキ"
    assert names.of(GIVEN + LATER, "咲").readings[0][0] == "サキ"
    assert names.of(FULL_NAME, "高橋美咲").readings == [("タカハシ ミサキ 2", 1)]
