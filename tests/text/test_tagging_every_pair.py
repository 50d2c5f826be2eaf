import json
from types import SimpleNamespace

import pytest

from onoma import InputError, Transliterator, installed_models


def found(model, text, **options):
    names = model.tag(text, **options).names
    return [(text[n.start : n.end], n.base, n.candidates[0].text) for n in names]


def test_every_shipped_model_has_a_tagger():
    assert [model.name for model in installed_models() if not model.tags] == []


@pytest.mark.parametrize(
    ("pair", "text", "spellings"),
    [
        ("ru-en", "Премию вручили Стивену Хокингу в Лондоне.", ["Stephen Hawking", "London"]),
        ("uk-en", "Він зустрівся з Еммануелем Макроном у Києві.", ["Emmanuel Macron", "Kyiv"]),
        ("he-en", "היא טסה מלונדון לפריז.", ["London", "Paris"]),
        ("fa-en", "او دیروز از تهران به لندن رفت.", ["Tehran", "London"]),
        ("ur-en", "عمران خان کل لاہور پہنچے۔", ["Imran Khan", "Lahore"]),
        ("ja-en", "山田太郎さんはボルドーで演奏した。", ["Yamada Taro", "Bordeaux"]),
        ("ja-en", "彼は中国からロンドンに行った。", ["China", "London"]),
        (
            "ko-en",
            "김민준은 어제 부산에서 스티븐 호킹을 만났다.",
            ["Kim Min-jun", "Busan", "Stephen Hawking"],
        ),
        ("zh-en", "王小明昨天在杭州见到了马克龙。", ["Wang Xiaoming", "Hangzhou", "Macron"]),
        ("en-ar", "She flew from Berlin to London.", ["برلين", "لندن"]),
        ("en-zh", "Chopin's house is in Paris.", ["肖邦", "巴黎"]),
    ],
)
def test_names_are_found_and_spelled(load, pair, text, spellings):
    assert [spelling for _, _, spelling in found(load(pair), text)] == spellings


@pytest.mark.parametrize(
    ("pair", "text"),
    [
        ("ru-en", "Сегодня хорошая погода."),
        ("uk-en", "Сьогодні гарна погода."),
        ("he-en", "מזג האוויר נעים היום."),
        ("fa-en", "امروز هوا خوب است."),
        ("ur-en", "آج موسم اچھا ہے۔"),
        ("ja-en", "今日は天気がいいです。"),
        ("ko-en", "오늘 날씨가 정말 좋습니다."),
        ("zh-en", "今天天气很好。"),
        ("en-ar", "The weather is fine on Monday."),
    ],
)
def test_ordinary_words_are_not(load, pair, text):
    assert found(load(pair), text) == []


@pytest.mark.parametrize(
    ("pair", "text", "base"),
    [
        ("ru-en", "Мы говорили с Анной Петровой.", "Анна Петрова"),
        ("ru-en", "Это книга Ивана Петрова.", "Иван Петров"),
        ("ru-en", "Анна Петрова уехала.", "Анна Петрова"),
        ("ru-en", "Он позвонил Ольге Ивановне Шмидт.", "Ольга Ивановна Шмидт"),
        ("ru-en", "Она живёт в Нижнем Новгороде.", "Нижний Новгород"),
        ("ru-en", "Надежда Белая возглавила отдел.", "Надежда Белая"),
        ("uk-en", "Це угода зі Сполученими Штатами.", "Сполучені Штати"),
        ("zh-en", "国家主席习近平周五出席会议。", "习近平"),
        ("uk-en", "Ми подякували Марії Петрівні Коваль.", "Марія Петрівна Коваль"),
        ("uk-en", "Потяг прибув до Львова.", "Львів"),
    ],
)
def test_a_name_comes_back_in_its_base_form(load, pair, text, base):
    assert [own for _, own, _ in found(load(pair), text)] == [base]


def test_affixes_lie_just_outside_the_offsets(load):
    (hebrew,), (korean,) = (
        load("he-en").tag("היא טסה ללונדון").names,
        load("ko-en").tag("우리는 런던에서 만났다").names,
    )
    assert (hebrew.prefix, hebrew.start, korean.end, korean.suffix) == ("ל", 9, 6, "에서")
    assert load("en-ar").tag("It was Macron's idea.").names[0].suffix == "'s"


@pytest.mark.parametrize(
    ("pair", "entry", "text"),
    [
        ("ru-en", "Зорге", "Мы говорили о Зорге."),
        ("ru-en", "Фридрих Шопен", "Он играл Фридриха Шопена."),
        ("ko-en", "한빛마루", "한빛마루에서 만나자."),
        ("zh-en", "晨光小筑", "我们在晨光小筑见面。"),
        ("ja-en", "青葉荘", "彼は青葉荘に住んでいる。"),
    ],
)
def test_the_glossary_wins_in_any_form(pair, entry, text):
    model = Transliterator.load(pair, glossary={entry: "Xyz"}, threads=1)
    assert [spelling for _, _, spelling in found(model, text)] == ["Xyz"]


def test_spans_of_other_recognisers_lose_their_affixes(load):
    text = "Он играл Шопена в Бордо в мае."
    spacy = SimpleNamespace(start_char=9, end_char=15, label_="PER")
    pipeline = {"entity_group": "LOC", "score": 0.99, "word": "Бордо", "start": 18, "end": 23}
    names = found(load("ru-en"), text, spans=[pipeline, spacy, (26, 29, "DATE")])
    assert names == [("Шопена", "Шопен", "Chopin"), ("Бордо", "Бордо", "Bordeaux")]
    assert found(load("ru-en"), text, spans=[]) == []
    assert found(load("ar-en"), "زار لندن وباريس", spans=[(9, 15)])[0][0] == "باريس"
    assert found(load("ko-en"), "김민준은 웃었다.", spans=[(0, 4)])[0][0] == "김민준"


def test_spans_need_no_tagger(small_bundle):
    model = Transliterator.load(small_bundle, threads=1)
    assert found(model, "το Βανο", spans=[(3, 7)])[0][2] == model.transliterate("Βανο").text


@pytest.mark.parametrize(
    ("spans", "cause"),
    [
        ([(2, 99)], "does not lie in"),
        ([("a", 2)], "whole numbers"),
        ([{"start": 1}], "an end"),
        (3, "list"),
    ],
)
def test_bad_spans(arabic, spans, cause):
    with pytest.raises(InputError, match=cause):
        arabic.tag("زار لندن", spans=spans)


def test_the_command_reads_spans_with_or_without_their_texts(cli, write):
    text, options = "Он играл Шопена.", ("--model", "ru-en", "--format", "text")
    document = {"text": text, "ents": [{"start": 9, "end": 15, "label": "PER"}]}
    whole, bare = write(f"{json.dumps(document)}\n", "a.jsonl"), write("[[9, 15]]\n", "b.jsonl")
    expected = (0, "Он играл Шопена [Chopin].\n")
    assert cli("tag", "--spans", whole, *options)[:2] == expected
    assert cli("tag", text, "--spans", bare, *options)[:2] == expected
    assert "b.jsonl, line 1: the spans have no text" in cli("tag", "--spans", bare, *options)[2]
    assert "no spans for line 2" in cli("tag", text, text, "--spans", bare, *options)[2]
    assert "c.jsonl, line 2" in cli("tag", "--spans", write("[]\n{oops\n", "c.jsonl"), *options)[2]


def test_text_in_another_language_gets_a_notice(cli):
    assert "try --model uk-en" in cli("tag", "Він приїхав із Києва.", "--model", "ru-en")[2]


@pytest.mark.parametrize(
    ("pair", "text", "names"),
    [
        ("uk-en", "Верховна Рада і Національний банк підтримали Зеленського.", ["Зеленський"]),
        ("zh-en", "普京周五打了高尔夫。", ["普京"]),
    ],
)
def test_a_common_word_that_no_list_has_is_no_name(load, pair, text, names):
    assert [own for _, own, _ in found(load(pair), text)] == names
