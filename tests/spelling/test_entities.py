import random
import re

import pytest

from onoma import Transliterator
from onoma.language.settings import language_files
from onoma.language.terms import TERMS_FILE, terms_file
from onoma.spelling.entities.screen import EITHER, UnspacedScreen
from onoma.transliterator import model_of

ORGANIZATIONS = """\
zh-en|北京华为技术有限公司|Beijing Huawei Technology Co., Ltd.
zh-en|上海明辉贸易有限公司|Shanghai Minghui Trading Co., Ltd.
zh-en|青岛永丰食品有限责任公司|Qingdao Yongfeng Food Co., Ltd.
zh-en|深圳市宏達電子有限公司|Shenzhen Hongda Electronics Co., Ltd.
zh-en|永安（上海）物流有限公司|Yong'an (Shanghai) Logistics Co., Ltd.
zh-en|洛阳化学研究所|Luoyang Institute of Chemistry
ko-en|주식회사 한빛전자|Hanbit Electronics Co., Ltd.
ko-en|한솔건설 주식회사|Hansol Construction Co., Ltd.
ko-en|(주)한빛전자|Hanbit Electronics Co., Ltd.
ko-en|한빛전자㈜|Hanbit Electronics Co., Ltd.
ko-en|제이에스물류|JS Logistics
ko-en|대성로봇|Daesung Robot
ko-en|삼성SDS|Samsung SDS
ko-en|하나은행|Hana Bank
ja-en|株式会社山田製作所|Yamada Works Co., Ltd.
ja-en|㈱スマイル不動産|Smile Real Estate Co., Ltd.
ja-en|公益財団法人青森文化財団|Aomori Cultural Foundation
ru-en|Общество с ограниченной ответственностью «Ромашка»|Romashka LLC
ru-en|ООО "Наука"|Nauka LLC
ru-en|ПАО «Северный металлургический завод»|Northern Metallurgical Plant PJSC
ru-en|Омский завод|Omsk Plant
ru-en|Кировский молочный комбинат|Kirov Dairy Combine
ru-en|Тульский институт химии имени А. П. Белова|A. P. Belov Tula Institute of Chemistry
uk-en|Товариство з обмеженою відповідальністю «Світанок»|Svitanok LLC
uk-en|Львівський цукровий завод|Lviv Sugar Plant
ar-en|وزارة الخارجية|Ministry of Foreign Affairs
ar-en|شركة حداد للتجارة والمقاولات ذ.م.م|Haddad Trading and Contracting Company LLC
fa-en|شرکت صنایع غذایی مهرام|Mehram Food Industries Company
he-en|כהן ובניו בנייה בע"מ|Cohen and Sons Construction Ltd.
ur-en|نیشنل ٹریڈنگ کمپنی|National Trading Company
"""
ADDRESSES = """\
zh-en|上海市浦东新区张杨路500号|500 Zhangyang Road, Pudong New Area, Shanghai
zh-en|广东省深圳市南山区科苑路15号|15 Keyuan Road, Nanshan District, Shenzhen, Guangdong Province
zh-en|河北省保定市|Baoding, Hebei Province
ko-en|서울특별시 강남구 테헤란로 152|152 Teheran-ro, Gangnam-gu, Seoul
ko-en|경기도 수원시 영통구 매영로 150|150 Maeyeong-ro, Yeongtong-gu, Suwon-si, Gyeonggi-do
ko-en|대전광역시 유성구 대학로 291|291 Daehak-ro, Yuseong-gu, Daejeon
ja-en|東京都新宿区西新宿2-8-1|2-8-1 Nishishinjuku, Shinjuku-ku, Tokyo
ja-en|東京都新宿区西新宿二丁目8番1号|2-8-1 Nishishinjuku, Shinjuku-ku, Tokyo
ru-en|ул. Ленина, д. 5, кв. 12|Lenina Street, 5, Apt. 12
ru-en|пер. Сивцев Вражек, д. 20, стр. 1|Sivtsev Vrazhek Lane, 20, Bldg. 1
ru-en|Тульская область, г. Волжский, ул. Мира, 5|Tula Oblast, Volzhsky, Mira Street, 5
uk-en|м. Львів, вул. Зелена, 12, кв. 4|Lviv, Zelena Street, 12, Apt. 4
ur-en|یونیورسٹی روڈ، کراچی|University Road, Karachi
ur-en|یونیورسٹی روڈ|University Road
fa-en|تهران، خیابان ولیعصر، کوچه نسترن، پلاک ۱۲|Tehran, Valiasr Street, Nastaran Alley, No. 12
he-en|רחוב הרצל 15, דירה 4, חיפה|Herzl Street 15, Apt. 4, Haifa
ar-en|ص.ب 1234، حي العليا، الرياض|P.O. Box 1234, Olaya District, Riyadh
"""
ROWS = [row.split("|") for row in (ORGANIZATIONS + ADDRESSES).splitlines()]


@pytest.mark.parametrize(("pair", "source", "english"), ROWS, ids=range(len(ROWS)))
def test_with_no_kind(load, pair, source, english):
    assert load(pair).transliterate(source).text == english


def test_auto_tells_the_language_by_the_terms(auto):
    results = auto.transliterate_batch([source for _, source, _ in ROWS])
    assert [result.text for result in results] == [english for _, _, english in ROWS]


@pytest.mark.parametrize(
    ("pair", "name"),
    [
        ("zh-en", "王大路"),
        ("zh-en", "李建设"),
        ("zh-en", "格力高利"),
        ("ko-en", "이화영"),
        ("ko-en", "바르가스"),
        ("ko-en", "안젤로 디 마르코"),
        ("ko-en", "김상사"),
        ("ja-en", "二階堂進"),
        ("ja-en", "ジョン・スチール"),
        ("ar-en", "نادية عمار"),
        ("he-en", "קרן לוי"),
        ("ru-en", "Г. С. Банк"),
        ("ru-en", "Муза Иванова"),
        ("ru-en", "Ольга Страхова"),
        ("uk-en", "Радій Шевченко"),
        ("uk-en", "Іван Патій"),
    ],
)
def test_people_are_neither(load, pair, name):
    assert model_of(load(pair)).entities.parse(name) is None


def test_the_kind_settles_it(load):
    assert load("zh-en").transliterate("永丰文化", kind="organization").text == "Yongfeng Culture"
    assert "Bank" not in load("zh-en").transliterate("永丰银行", kind="person").text


@pytest.mark.parametrize(
    ("pair", "source"),
    [
        ("zh-en", "100080 北京市海淀区中关村大街27号3栋2单元501室"),
        ("ja-en", "〒530-0001 大阪府大阪市北区梅田３−１−３ 12階"),
        ("ko-en", "부산광역시 해운대구 센텀로7길 45, 101동 202호 (48058)"),
        ("ru-en", "101000, г. Москва, ул. 8 Марта, д. 5/2, корп. 3, оф. 17"),
        ("ar-en", "15 شارع 26 يوليو، الطابق ٣، شقة ٧، القاهرة"),
    ],
)
def test_every_number_survives(load, pair, source):
    def numbers(text):
        return sorted(map(int, re.findall(r"\d+", text)))

    assert numbers(load(pair).transliterate(source).text) == numbers(source)


def test_a_listed_institution_has_its_own_name_first(load):
    first, second, *_ = load("ja-en").transliterate("トヨタ自動車株式会社").candidates
    assert (first.text, second.text) == ("Toyota Motor Corporation", "Toyota Motor Co., Ltd.")
    assert load("en-zh").transliterate("Xi'an Jiaotong University").text == "西安交通大学"


def test_a_form_that_english_leaves_out_is_an_alternative(load):
    texts = [own.text for own in load("ja-en").transliterate("一般社団法人青森観光協会").candidates]
    assert texts[0] == "Aomori Tourism Association"
    assert f"{texts[0]} General Incorporated Association" in texts


@pytest.mark.parametrize(
    ("pair", "standard", "source", "romanized"),
    [
        ("zh-en", "pinyin", "上海明辉贸易有限公司", "Shanghai Minghui Maoyi Youxiangongsi"),
        ("ja-en", "hepburn", "株式会社山田製作所", "Kabushiki Gaisha Yamada Seisakusho"),
        ("ko-en", "korean-rr", "강남구 테헤란로 152", "Gangnam-gu Teheran-ro 152"),
        ("ru-en", "icao-9303", "ООО «Ромашка»", "OOO «Romashka»"),
    ],
)
def test_a_standard_translates_and_moves_nothing(load, pair, standard, source, romanized):
    assert load(pair).transliterate(source, standard=standard).text == romanized


@pytest.mark.parametrize(
    ("pair", "entries", "source", "english"),
    [
        (
            "zh-en",
            {"明辉": "Brightway"},
            "上海明辉贸易有限公司",
            "Shanghai Brightway Trading Co., Ltd.",
        ),
        ("zh-en", {"有限公司": "Limited"}, "明辉贸易有限公司", "Minghui Trading Limited"),
        ("ru-en", {"Ленина": "Lenin"}, "ул. Ленина, д. 5", "Lenin Street, 5"),
        ("ja-en", {"山田": "Yamata"}, "株式会社山田製作所", "Yamata Works Co., Ltd."),
        ("ru-en", {"ООО Ромашка": "Daisy Ltd"}, "ООО Ромашка", "Daisy Ltd"),
    ],
)
def test_a_glossary_entry_replaces_its_part(pair, entries, source, english):
    model = Transliterator.load(pair, glossary=entries, threads=1)
    assert model.transliterate(source).text == english


def test_each_part_is_explained(load):
    best = load("zh-en").transliterate("上海明辉贸易有限公司", explain=True).candidates[0]
    assert [(own.source, own.taken_for) for own in best.explanation] == [
        ("上海", "as a place"),
        ("明辉", "as a proper name"),
        ("贸易", "as a trade or field"),
        ("有限公司", "as a legal form"),
    ]


def test_an_unknown_word_is_written_out_and_raises_the_risk(load):
    known, unknown = (
        load("ru-en").transliterate(f"Тульский институт {word}", explain=True)
        for word in ("химии", "кукловедения")
    )
    assert known.risk < 0.2 < unknown.risk
    assert unknown.text == "Tula Institute of Kuklovedenia"
    assert "No table has кукловедения" in unknown.doubts[0]


def test_styles_apply(load):
    text = load("zh-en").transliterate("上海明辉贸易有限公司", style="passport").text
    assert text == "SHANGHAI MINGHUI TRADING CO LTD"


def test_a_long_han_line_never_reaches_the_network(load, monkeypatch):
    model = load("zh-en")
    monkeypatch.setattr(
        model_of(model).speller.ranker, "rank", lambda names: [] if not names else 0
    )
    assert model.transliterate("天地玄黄宇宙洪荒" * 21).text.count(" ") > 40


@pytest.mark.parametrize("pair", sorted({pair for pair, _, _ in ROWS}))
def test_any_jumble_of_parts_is_spelled_with_all_its_numbers(load, pair):
    rng, model = random.Random(0), load(pair)
    file = model_of(model).entities.terms.file
    tables = (file.legal_forms, file.joints, file.words, file.divisions, file.streets, file.units)
    pools = [[form for key in own["en"] for form in key.split("|")] for own in tables]
    pools += [
        [*'(),.-"«»№/', "", "AB"],
        ["7", "25"],
        " ".join(row[1] for row in ROWS if row[0] == pair).split(),
    ]
    lines = [
        rng.choice([" ", " ", ""]).join(
            rng.choice(rng.choice(pools)) for _ in range(rng.randint(1, 6))
        )
        for _ in range(25)
    ]
    for kind in (None, "organization", "place"):
        for result in model.transliterate_batch(lines, kind=kind, explain=True):
            assert result.text or not any(map(str.isalnum, result.source))
            assert result.text.count("7") >= result.source.count("7"), result.source


@pytest.mark.parametrize("pair", ["ko-en", "ja-en", "zh-en"])
def test_the_screen_rules_out_only_what_parsing_would(load, pair, monkeypatch):
    rng, parser = random.Random(0), model_of(load(pair)).entities
    terms = parser.terms
    keys = sorted({*terms.of_organizations.exact, *terms.of_addresses.exact, *terms.letters})
    letters = [c for row in ROWS if row[0] == pair for c in row[1] if c.isalpha()]
    pools = keys, [key for key in keys if len(key) == 1], letters, letters
    lines = [
        rng.choice(["", " "]).join(rng.choice(rng.choice(pools)) for _ in range(rng.randint(1, 4)))
        for _ in range(400)
    ]
    screened = [parser.parse(line) for line in lines]
    monkeypatch.setattr(UnspacedScreen, "possible", lambda *_: EITHER)
    assert screened == [parser.parse(line) for line in lines]


def test_an_ordinary_korean_name_is_not_cut_into_parts(load, monkeypatch):
    parser = model_of(load("ko-en")).entities
    monkeypatch.setattr("onoma.spelling.entities.parser.CutLine", None)
    assert parser.terms.may_be_marked("김민호")
    assert parser.parse("김민호") is None


@pytest.mark.parametrize("code", language_files(TERMS_FILE))
def test_the_patterns_of_the_terms_compile(code):
    file = terms_file(code)
    assert all(map(re.compile, (file.endings, file.place_adjective, file.adjective)))
