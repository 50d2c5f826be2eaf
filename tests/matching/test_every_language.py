import random

import pytest
from helpers import DATA

from onoma import InputError
from onoma.language.standards import standards_for

REPORTED = DATA.parent / "inputs" / "matches-all-languages.tsv"
PAIRS = """\
zh-en|王小明|Xiaoming Wang|same
zh-en|张丽华|ZHANG, Lihua|same
zh-en|刘海燕|LIU<<HAIYAN|same
zh-en|刘海燕|POCHNLIU<<HAIYAN<<<<|same
zh-en|吕伟|LYU<<WEI<<<<|same
zh-en|王小明|Wang Hsiao-ming|same
zh-en|王小明先生|David Xiao Ming Wang|same
zh-en|陳大文|Chan Tai Man|same
zh-en|陈伟明|Tan Wei Ming|same
zh-en|欧阳娜娜|Nana Ouyang|same
zh-en|马丁|Martin|same
zh-en|王小明|Wang Xiaomei|different
zh-en|王明|Wang Xiao Ming|different
zh-en|张伟|Zheng Wei|different
zh-en|王小明|王晓明|different
zh-en|赵方|FANG, Zhao|different
ko-en|박지훈|Jihoon Park|same
ko-en|박지훈|Pak Chi-hun|same
ko-en|이수진|LEE, Su-jin|same
ko-en|정은지|JUNG<<EUN<JI|same
ko-en|아서 밀러|Miller Arthur|same
ko-en|박지훈|Park Ji-hyun|different
ko-en|김정은|Kim Jong Il|different
ja-en|鈴木陽子|Yoko Suzuki|same
ja-en|佐藤 裕子|Hiroko Sato|same
ja-en|佐藤裕子|SATOH Yuuko|same
ja-en|山田太郎|ヤマダ タロウ|same
ja-en|齋藤一郎|斎藤一郎|same
ja-en|佐藤裕子|Keiko Sato|different
ru-en|Морозов А. В.|Andrey Morozov|same
ru-en|Иванов Сергей Петрович|S. P. Ivanov|same
ru-en|Иванов Сергей Петрович|Sergei Ivanov|same
ru-en|Дмитрий Орлов|Dima Orlov|same
ru-en|Иванов С. И.|Sergei Petrovich Ivanov|different
ru-en|Иванова Анна|Ivanov Anton|different
uk-en|Коваль Олександр Іванович|Oleksandr Koval|same
ar-en|روبرت هاريس|Bob Harris|same
ar-en|محمد علي حسن|XHSN<<MXHMD<ELY|same
ar-en|Mohammed Hassan|XHSN<<MXHMD|same
ar-en|Pyotr Smirnov|Petr Smirnov|same
ar-en|Kim Jong Un|Jung-eun Kim|same
ar-en|Anna Lee|Ana Lee|same
ar-en|Richard Thompson|Richard Thonpson|same
ar-en|John Sm1th|John Smith|same
ar-en|Jiahao Wang|Zhihao Wang|different
ar-en|Bob Smith|Bill Smith|different
"""
COMPANIES = """\
zh-en|深圳市宏达电子有限公司|Shenzhen Hongda Electronics Co., Ltd.|same
zh-en|深圳市宏达电子有限公司|Shenzhenshi Hongda Dianzi Youxian Gongsi|same
zh-en|深圳市宏达电子有限公司|HONG DA ELECTRONIC (SHENZHEN) LIMITED|same
zh-en|宁波金海机械股份有限公司|Ningbo Jinhai Machinery Co Ltd|same
zh-en|深圳市宏达电子有限公司|Shenzhen Hongda Food Co., Ltd.|different
zh-en|深圳市宏达电子有限公司|Shanghai Hongda Electronics Co., Ltd.|different
zh-en|深圳市宏达电子有限公司|Shenzhen Hongfa Electronics Co., Ltd.|different
ko-en|한솔건설 주식회사|Hansol Construction|same
ja-en|株式会社山田製作所|Yamada Seisakusho Co., Ltd.|same
ru-en|Общество с ограниченной ответственностью «Вектор»|OOO Vektor|same
ru-en|Акционерное общество «Вектор»|Aktsionernoe obshchestvo Kedr|different
ru-en|ООО «Альфа Трейд»|OOO Omega Trade|different
ru-en|ООО «Вектор»|Vektor JSC|different
uk-en|ТОВ «Світанок»|Svitanok Limited Liability Company|same
he-en|אלון השקעות בע"מ|Alon Investments Ltd|same
ar-en|شركة النور للتجارة ذ.م.م|Al Noor Trading LLC|same
ar-en|A.B.C. Company|ABC Co.|same
ar-en|Siemens AG|Siemens Aktiengesellschaft|same
ar-en|Growth Fund 2 LP|Growth Fund II L.P.|same
ar-en|Growth Fund I LP|Growth Fund II LP|different
ar-en|Vesta LLC|Nesta LLC|different
ar-en|Delta Capital Mgmt Limted|Delta Capital Management Ltd|same
ru-en|ООО «Москва Трейд»|Moscow Trade LLC|same
ar-en|Bank of China|Bank of India|different
ar-en|Gazprom PJSC|Gazprom Neft PJSC|different
"""
ROWS = [row.split("|") for row in (PAIRS + COMPANIES).splitlines()]
WORDS = {
    "ar-en": "محمد عبد الرحمن فاطمة خالد الحربي بن سعيد شوبان القاهرة جورج يس ولد",
    "fa-en": "علی رضا حسینی پرویز کریمی زهرا تهران چوپان",
    "ur-en": "محمد اقبال بٹ چودھری عائشہ لاہور ولد",
    "he-en": "דוד כהן שרה לוי בן גוריון ירושלים שופן",
    "ru-en": "Юрий Щербаков Ольга Ильинична Цой Шопен Москва Пётр",
    "uk-en": "Євген Згуровський Ганна Юріївна Київ Шекспір",
    "zh-en": "王小明 吕秀莲 欧阳娜娜 肖邦 伦敦 詹姆斯·乔伊斯 宏达电子有限公司 张杨路500号",
    "ko-en": "박지훈 이영희 남궁민수 쇼팽 서울 선광 한솔건설",
    "ja-en": "鈴木陽子 佐藤 ショパン さとう 東京都 中国 株式会社山田製作所",
    "en-ar": "John Smith Chopin Cairo Mohammed O'Neil",
    "en-zh": "John Smith Chopin London Hiroshi Nakamura",
}


@pytest.mark.parametrize(("pair", "first", "second", "right"), ROWS, ids=range(len(ROWS)))
def test_a_pair_is_judged_alike_either_way_round(load, pair, first, second, right):
    score = load(pair).score
    assert score(first, second) == pytest.approx(score(second, first))
    assert (score(first, second) >= 0.5) == (right == "same")


@pytest.mark.skipif(not REPORTED.exists(), reason="needs the reported inputs")
def test_the_reported_pairs_of_all_languages(auto):
    rows = [line.split("\t")[1:] for line in REPORTED.read_text("utf-8").splitlines()[1:]]
    assert [row for row in rows if (auto.score(*row[:2]) >= 0.5) != (row[2] == "same")] == []


def test_a_nickname_scores_lower_than_the_full_name_and_says_why(load):
    full, short = load("ru-en").match("Дмитрий Орлов", ["Dima Orlov", "Dmitry Orlov"], explain=True)
    assert (full.text, short.words[0].relation) == ("Dmitry Orlov", "nickname")
    assert full.probability > short.probability > 0.5


def test_a_company_is_explained_word_by_word(load):
    source, target = "深圳市宏达电子有限公司", "Hongda Food Co., Ltd."
    (match,) = load("zh-en").match(source, [target], explain=True)
    assert {(own.source, own.target): own.relation for own in match.words} == {
        ("宏达", "Hongda"): "same",
        ("有限公司", "Co Ltd"): "translated",
        ("电子", "Food"): "different",
        ("深圳", ""): "missing",
        ("市", ""): "optional",
    }


def test_the_kind_settles_a_doubt(arabic):
    assert arabic.score("Petrov S.A.", "Sergey Petrov") > 0.5
    assert arabic.score("Petrov S.A.", "Sergey Petrov", kind="organization") < 0.5
    with pytest.raises(InputError, match="unknown kind"):
        arabic.score("Ali", "Ali", kind="ship")


@pytest.mark.parametrize("pair", ["zh-en", "ko-en", "ja-en", "ru-en"])
def test_the_index_finds_each_name_from_either_script(load, pair):
    same = [row[1:3] for row in ROWS if row[0] == pair and row[3] == "same" and row[2].isascii()]
    crowd = [
        f"{a} {b}son"
        for a in ("Peter", "Mary", "Ali")
        for b in map("".join, zip(*[iter("badekimolurasetovy")] * 2, strict=True))
    ]
    for queries, listed in (zip(*same, strict=True), [*zip(*same, strict=True)][::-1]):
        index = load(pair).index([*crowd * 2, *listed])
        for query, wanted in zip(queries, listed, strict=True):
            assert wanted in [match.text for match in index.search(query, threshold=0.5).matches]


@pytest.mark.slow
@pytest.mark.parametrize("pair", WORDS)
def test_whatever_onoma_writes_fits_its_source(load, pair):
    model, rng, words = load(pair), random.Random(pair), WORDS[pair].split()
    most = 1 if pair in ("zh-en", "ko-en", "ja-en") else 3
    names = sorted({" ".join(rng.sample(words, rng.randint(1, most))) for _ in range(14)})
    styles = ("usual", "plain", "passport") if pair.endswith("en") else ("usual",)
    written = {
        (result.source, result.text)
        for style in styles
        for standard in (None, *standards_for([pair[:2]]))
        for result in model.transliterate_batch(names, nbest=1, style=style, standard=standard)
    }
    assert [own for own in sorted(written) if model.score(*own) < 0.5] == []
