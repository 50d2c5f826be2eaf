import logging
from fnmatch import fnmatchcase

import pytest

from onoma import Transliterator, mt

ROWS = """\
en-ar|India and Pakistan signed the agreement.|وقعت الهند وباكستان الاتفاق.|
en-ar|She flew from Berlin to London and Paris.|سافرت من برلين إلى لندن وباريس.|
en-ar|They saw Paris and London.|رأوا باريس ولوندون.|رأوا باريس ولندن.
en-ar|He met Macron in Paris.|التقى Macron في باريس.|التقى ماكرون في باريس.
en-zh|President Lincoln said the war was over.|林肯总统说战争结束了。|
en-zh|Chopin lived in Paris for many years.|乔平在巴黎住了很多年。|肖邦在巴黎住了很多年。
en-zh|Chopin lived in Paris.|Chopin住在巴黎。|肖邦住在巴黎。
en-zh|Chopin lived in Paris.|肖邦（Chopin）住在巴黎。|
ru-en|Он играл Шопена в Бордо.|He played Shopen in Bordo.|He played Chopin in Bordeaux.
ru-en|Премию вручили Стивену Хокингу.|It went to Steven Khokingu.|It went to Stephen Hawking.
ru-en|Докладчик Сантьяго Гомес выступил.|Santiago Gomez Gomez spoke.|Santiago G?mez spoke.
ru-en|Он живёт в городе Орёл.|He lives in the city of Eagle.|He lives in the city of Or*l.
ru-en|Они отдыхали на Бора-Бора.|They stayed on Bora Bora.|
ru-en|Сергей Зайченко уволился.|Sergei Zaichenko resigned.|
ru-en|Сантьяго Гомес|Name: Santiago Gomez|Santiago Gomez
ru-en|Шопен|ChopinName|Chopin
ru-en|Надежда Белая возглавила отдел.|Hope White headed it.|Nadezhda Belaya headed it.
uk-en|Вона читала Шекспіра у Глазго.|She read Shekspir in Glazgo.|She read Shakespeare in Glasgow.
uk-en|Любов Коваль очолила школу.|Love Blacksmith headed it.|L*ubov Koval headed it.
uk-en|Він зустрівся з Еммануелем Макроном.|He met Emmanyuel Makron.|He met Emmanuel Macron.
uk-en|Софія Коцько перемогла.|Sofiya Kotsko won.|
he-en|היא טסה מלונדון לפריז.|She flew from London to Paris.|
fa-en|او آثار شوپن را در بوردو نواخت.|He played Shopan in Bordo.|He played Chopin in Bordeaux.
ja-en|ショパンはボルドーで演奏した。|Shopan played in Borudo.|Chopin played in Bordeaux.
ja-en|スティーヴン・ホーキングが講演した。|Steven Hoking spoke.|Stephen Hawking spoke.
ja-en|山田裕子さんが講演した。|Hiroko Yamada spoke.|
ko-en|쇼팽은 보르도에서 연주했다.|Shopang played in Bordo.|Chopin played in Bordeaux.
ko-en|스티븐 호킹이 강연을 했다.|Steven Hoking spoke.|Stephen Hawking spoke.
ko-en|박지훈이 우승했다.|Park Jihun won.|
zh-en|肖邦在波尔多演出。|Xiaobang performed in Boerduo.|Chopin performed in Bordeaux.
zh-en|斯蒂芬·霍金发表了演讲。|Steven Hokin gave a speech.|Stephen Hawking gave a speech.
zh-en|王小明到了杭州。|王小明 arrived in Hangzhou.|Wang Xiaoming arrived in Hangzhou.
ar-en|قالت أمل سعيد إن الخطة جاهزة.|Hope Happy said it is ready.|Amal Sa*d said it is ready.
ar-en|هبطت الطائرة في مطار هيثرو.|It landed at Hithro airport.|It landed at Heathrow airport.
"""
# The spellers rank Chopin too low in these two pairs.
MISSED = """\
en-ar|They played works by Chopin and Mozart.|عزفوا أعمال تشوبين وموزارت.|عزفوا أعمال شوبان وموزارت.
he-en|הוא ניגן את שופן בבורדו.|He played Shofen in Bordo.|He played Chopin in Bordeaux.
"""
CASES = [
    *ROWS.splitlines(),
    *(pytest.param(row, marks=pytest.mark.xfail(strict=True)) for row in MISSED.splitlines()),
]


def repaired(model, source, translation):
    return mt.repair(model, [source], [translation])[0].text


@pytest.mark.parametrize("row", CASES, ids=range(len(CASES)))
def test_repair(load, row):
    pair, source, translation, right = row.split("|")
    assert fnmatchcase(repaired(load(pair), source, translation), right or translation)


@pytest.mark.parametrize(
    ("pair", "source", "translation", "whole"),
    [
        ("ru-en", "Выступил Жан Дюбуа.", "Zhan Dyubua spoke.", "Jean Dubois spoke."),
        ("ar-en", "قالت أمل سعيد ذلك.", "Wish Saeid said so.", "Amal Sa*d said so."),
    ],
)
def test_a_name_is_repaired_whole_or_not_at_all(load, pair, source, translation, whole):
    text = repaired(load(pair), source, translation)
    assert text == translation or fnmatchcase(text, whole)


def test_the_glossary_keeps_the_targets_prefix():
    model = Transliterator.load("en-ar", glossary={"Robert": "روبير"}, threads=1)
    assert repaired(model, "Mary and Robert came.", "جاءت ماري وروبرت.") == "جاءت ماري وروبير."


@pytest.mark.parametrize(
    ("pair", "source", "translation", "cause"),
    [
        ("ru-en", "He played Shopen.", "Он играл Шопена.", "swapped"),
        ("ru-en", "Він грав Шопена у Києві.", "He played Shopen in Kyiv.", "--model uk-en"),
        ("ar-en", "او آثار شوپن را در پاریس نواخت.", "He played Shopan.", "--model fa-en"),
        ("zh-en", "彼は肖邦の曲を弾いた。", "He played Xiaobang.", "--model ja-en"),
        ("en-ar", "He played Chopin.", "他演奏了肖邦的作品。", "Han characters"),
    ],
)
def test_another_language_gets_a_notice_and_no_changes(
    load, caplog, pair, source, translation, cause
):
    with caplog.at_level(logging.WARNING):
        assert repaired(load(pair), source, translation) == translation
    assert cause in caplog.text


def test_with_no_tagger_only_safe_changes_are_made(small_bundle, caplog):
    model = Transliterator.load(small_bundle, glossary={"Βανο": "Wanno"}, threads=1)
    with caplog.at_level(logging.WARNING):
        text = repaired(model, "Ο Βανο και ο Μομε", "Vano and Momee")
    assert (text, "has no tagger" in caplog.text) == ("Wanno and Momee", True)
