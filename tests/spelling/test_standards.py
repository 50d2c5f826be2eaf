"""The official standards. The expected spellings are model-written, from the standards' rules."""

import csv
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import onoma
from onoma import InputError, Transliterator
from onoma.spelling.options import SpellOptions
from onoma.transliterator import loaded_of, model_of

BY_LETTERS = """\
icao-9303	ru	Юлия Щеглова	Iuliia Shcheglova
icao-9303	ru	ЕВГЕНИЙ ПОДЪЯЧЕВ	EVGENII PODIEIACHEV
icao-9303	ru	Фёдоров Я. Ю.	Fedorov Ia. Iu.
icao-9303	ru	Анна Мицкевич-Müller	Anna Mitskevich-Mueller
icao-9303	uk	Юрій Згурський	Yurii Zhurskyi
icao-9303	ar	فاطمة الشيخ	FAXTTMXAH ALXSHYXKH
icao-9303	ar	مُحَمَّد	MXHMMD
icao-9303	ar	Jürgen Weiß	Juergen Weiss
icao-9303	ar	ÅSE ØSTERGÅRD	AASE OESTERGAARD
icao-9303	ar	Łukasz Peña	Lukasz Pena
bgn-pcgn	ru	Елена Подъёмная	Yelena Pod”yëmnaya
bgn-pcgn	ar	شَرْم الشَيْخ	Sharm ash Shaykh
bgn-pcgn	ar	الصَحْراء	Aş Şaḩrā’
bgn-pcgn	fa	کِرْمانْشاه	Kermānshāh
ala-lc	ru	Юлия Цветаева	I͡Ulii͡a T͡Svetaeva
ala-lc	uk	Євген Жук	I͡Evhen Z͡Huk
ala-lc	ar	مُحَمَّد بن عَبْد الله الحَرْبِيّ	Muḥammad ibn ʻAbd Allāh al-Ḥarbī
ala-lc	ar	أَدْهَم مُصْطَفَى	Adʹham Muṣṭafá
ala-lc	fa	فاطِمِه حافِظ	Fāṭimah Ḥāfiẓ
iso-9	ru	Пётр Чайковский	Pëtr Čajkovskij
iso-9	uk	Їжак Гриць	Ïžak Gricʹ
ukraine-2010	uk	Юрій Згурський	Yurii Zghurskyi
ukraine-2010	uk	вул. Мар'янівська, 22	vul. Marianivska, 22
korean-rr	ko	종로	Jongno
korean-rr	ko	독립문	Dongnimmun
korean-rr	ko	충청북도 의정부시	Chungcheongbuk-do Uijeongbu-si
korean-rr	ko	한복남	Han Boknam
korean-rr	ko	김 민지 씨	Gim Minji Ssi
mccune-reischauer	ko	평양	P’yŏngyang
mccune-reischauer	ko	김대중	Kim Tae-jung
mccune-reischauer	ko	철원	Ch’ŏrwŏn
hepburn	ja	とうきょう	Tōkyō
hepburn	ja	ほんま じゅんいち	Honma Jun’ichi
hepburn	ja	ｻｯﾁｬｰ	Satchā
hepburn-passport	ja	ほんま じゅんいち	Homma Junichi
hepburn-passport	ja	おおの せのお	Ono Senoo
pinyin	zh	吕秀莲	Lü Xiulian
pinyin	zh	曾志伟	Zeng Zhiwei
pinyin	zh	西安市	Xi'an Shi
pinyin	zh	重庆	Chongqing
wade-giles	zh	鄧小平	Teng Hsiao-p’ing
wade-giles	zh	欧阳修	Ou-yang Hsiu
wade-giles	zh	四川	Ssu-ch’uan"""


@pytest.mark.parametrize("row", BY_LETTERS.splitlines())
def test_where_the_letters_decide(load, row):
    standard, code, name, spelling = row.split("\t")
    result = load(f"{code}-en").transliterate(name, standard=standard)
    assert [(own.text, own.confidence) for own in result.candidates] == [(spelling, 1)]
    assert result.risk == 0


@pytest.mark.parametrize(
    ("code", "standard", "name"),
    [("ru", "iso-9", "Шопен"), ("ko", "korean-rr", "김민준"), ("ar", "ala-lc", "عُمَر")],
)
def test_the_letters_need_no_network(code, standard, name, monkeypatch):
    model = Transliterator.load(f"{code}-en", threads=1)
    monkeypatch.delattr(model_of(model).resources.decoder, "_translator")
    assert model.transliterate(name, standard=standard).candidates[0].confidence == 1


def test_a_glossary_overrides_a_standard_and_a_lexicon_does_not():
    model = Transliterator.load("ru-en", glossary={"Юлия": "Julia"}, lexicon=["Chopin"], threads=1)
    assert model.transliterate("Юлия Шопен", standard="icao-9303").text == "Julia Shopen"
    korean = Transliterator.load("ko-en", glossary={"김": "Kim"}, threads=1)
    assert korean.transliterate("김민준", standard="korean-rr").text == "Kim Minjun"


def test_the_kind_settles_whether_sounds_change(load):
    def spelled(kind):
        return load("ko-en").transliterate("한라산", standard="korean-rr", kind=kind).candidates

    assert [[own.text for own in spelled(kind)] for kind in ("place", "person", None)] == [
        ["Hallasan"],
        ["Han Rasan"],
        ["Hallasan", "Han Rasan"],
    ]


def test_a_passport_writes_yu_for_an_umlaut(load):
    result = load("zh-en").transliterate("吕秀莲", standard="pinyin", style="passport")
    assert result.text == "LYU XIULIAN"


@pytest.mark.parametrize(
    ("code", "standard", "name", "spelling"),
    [
        ("ar", "ala-lc", "محمد", "Muḥammad"),
        ("ar", "ala-lc", "حسين أحمد حسن", "Ḥusayn Aḥmad Ḥasan"),
        ("ar", "ala-lc", "نورة عبدالرحمن العتيبي", "Nūrah ʻAbd al-Raḥmān al-ʻUtaybī"),
        ("ar", "bgn-pcgn", "مدينة الرياض", "Madīnat ar Riyāḑ"),
        ("fa", "bgn-pcgn", "اصفهان", "Eşfahān"),
        ("fa", "ala-lc", "تهران", "Tihrān"),
    ],
)
def test_unwritten_vowels_are_found_and_doubted(load, code, standard, name, spelling):
    best = load(f"{code}-en").transliterate(name, standard=standard).candidates[0]
    assert (best.text, 0 < best.confidence < 1) == (spelling, True)


def test_the_marks_that_are_given_decide(arabic):
    names = ["سُليم", "سَليم", "عُمر", "عَمْرو"]
    results = arabic.transliterate_batch(names, standard="ala-lc")
    assert [result.text for result in results] == ["Sulaym", "Salīm", "ʻUmar", "ʻAmr"]


def test_a_character_outside_the_table_stays_with_a_notice(cli):
    arguments = "--model", "ru-en", "--standard", "icao-9303", "--style", "passport"
    status, output, errors = cli("transliterate", "Нұрлан Иванов", *arguments, "--risk")
    assert (status, output) == (0, "1.0\tNұRLAN IVANOV\n")
    assert "ұ, which is not in the table of icao-9303" in errors


def test_a_standard_for_another_language_is_refused_with_those_that_fit(load):
    with pytest.raises(InputError, match="for ko, choose korean-rr or mccune-reischauer"):
        load("ko-en").transliterate_batch([], standard="pinyin")
    with pytest.raises(InputError, match="not he: no standard does"):
        load("he-en").transliterate("כהן", standard="ala-lc")
    with pytest.raises(InputError, match="unknown standard 'icao': choose one of ala-lc"):
        load("ru-en").transliterate("Анна", standard="icao")


def test_in_a_mixed_list_that_costs_only_the_row(auto, cli, write, tmp_path):
    names = ["Юлія Гончар", "김민준", "Müller", "Юлия Гончарова"]
    results = auto.transliterate_batch(names, standard="icao-9303")
    assert [own.text for own in results] == ["Yuliia Honchar", "", "Mueller", "Iuliia Goncharova"]
    assert "korean-rr" in results[1].to_dict()["error"]
    with pytest.raises(InputError, match="korean-rr"):
        auto.transliterate(names[1], standard="icao-9303")
    table, output = write("\n".join(["name", *names, ""]), "in.csv"), tmp_path / "out.csv"
    options = "--column", "name", "--model", "auto", "--standard", "icao-9303", "--output", output
    status, _, errors = cli("transliterate", "--input", table, *options)
    rows = csv.DictReader(output.read_text("utf-8-sig").splitlines())
    assert [row["spelling"] for row in rows] == [own.text for own in results]
    assert (status, "line 3: the standard icao-9303 covers" in errors) == (1, True)


def test_columns_keep_their_own_words(load, write, tmp_path):
    table, output = write("first,last\nЮлия Анна,Щеглова\n", "in.csv"), tmp_path / "out.csv"
    columns = ["first", "last"]
    onoma.transliterate_file(load("ru-en"), table, output, column=columns, standard="iso-9")
    (row,) = csv.DictReader(output.read_text("utf-8-sig").splitlines())
    assert (row["first_spelling"], row["last_spelling"]) == ("Ûliâ Anna", "Ŝeglova")


def test_the_standards_are_listed_with_their_languages_and_sources(cli):
    listed = json.loads(cli("standards", "--format", "json")[1])["standards"]
    assert [own["name"] for own in listed] == [own.name for own in onoma.standards()]
    assert {own["name"] for own in listed} == {
        row.split("\t")[0] for row in BY_LETTERS.splitlines()
    }
    assert all(own["sources"] for own in listed)
    assert "ukraine-2010  (uk)\n    Resolution 55" in cli("standards")[1]


LETTERS = {
    "ar": "الهمةىويعءآإبنـ\u064e\u0650\u0651\u0652\u064b\u0670\u200cﻻپڜ",
    "fa": "اآهیوخبةۀ\u064e\u0650\u0651\u0654\u200cټ",
    "ru": "АеёЬъЙұi\u0301",
    "uk": "ЄїьзгЫ’",
    "ko": "김이리도구동남궁값ㄱ씨",
    "ja": "山田々髙赟さんウオンッーｶﾞヶ様大学\ufe00",
    "zh": "王欧阳市西安乐先生〇·𰻞",
}
SYSTEMS = [
    (code, own.name) for own in onoma.standards() for code in own.languages if code in LETTERS
]


def assert_sound(model, text, standard):
    options = SpellOptions(explain=True, pieces=True, standard=standard)
    (result,) = loaded_of(model).results([(text, "")], options)
    assert sum(own.confidence for own in result.candidates) <= 1.001
    for own in result.candidates:
        assert "".join(piece.text for piece in own.pieces) == own.text
        assert "7" in own.text or "7" not in text
        assert set(own.text).isdisjoint("^|<>\n")


@pytest.mark.parametrize(("code", "standard"), [*SYSTEMS, ("ja", "")])
@settings(max_examples=40)
@given(data=st.data())
def test_any_text_keeps_its_digits_and_shows_no_sign_of_the_rules(load, code, standard, data):
    text = data.draw(st.text(LETTERS[code] + "  -,7'é", max_size=9))
    assert_sound(load(f"{code}-en"), text, standard)


@settings(max_examples=150)
@given(text=st.text("Γύςμπगा\u094dंสเา\u0e4cგԵւЂұўъமு -7'a", max_size=8))
def test_any_text_in_other_scripts_likewise(auto, text):
    assert_sound(auto, text, "")
