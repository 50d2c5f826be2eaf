import pytest

from onoma import mt


def terms(model, *sources, **options):
    return {term.source: term.target for term in mt.glossary(model, sources, **options)}


def test_a_glossary_has_base_forms_or_the_forms_that_a_service_will_meet(load):
    sources = ("Он уехал из Лондона.", "Она живёт в Лондоне.")
    assert terms(load("ru-en"), *sources) == {"Лондон": "London"}
    exact = terms(load("ru-en"), *sources, exact_match=True)
    assert exact == {"Лондона": "London", "Лондоне": "London"}


@pytest.mark.parametrize(
    ("pair", "source", "expected"),
    [
        ("ko-en", "우리는 런던에서 만났다.", {"런던": "London"}),
        ("zh-en", "他住在伦敦。", {"伦敦": "London"}),
        ("en-ar", "It was in London's centre.", {"London": "لندن"}),
    ],
)
def test_a_term_has_no_affix(load, pair, source, expected):
    assert terms(load(pair), source, exact_match=True) == expected


@pytest.mark.parametrize(
    ("pair", "source", "offer", "token"),
    [
        ("he-en", "היא טסה ללונדון .", "to London", "ללונדון"),
        ("ko-en", "우리는 런던에서 만났다 .", "in London", "런던에서"),
        ("ru-en", "он уехал из лондона .", "London", "лондона"),
        ("zh-en", "他 见到 了 斯蒂芬 · 霍金 。", "Stephen Hawking", "斯蒂芬 · 霍金"),
    ],
)
def test_moses_gets_whole_tokens_with_their_affixes_translated(load, pair, source, offer, token):
    (line,) = mt.moses_markup(load(pair), [source], nbest=1)
    assert f'<np translation="{offer}' in line
    assert f">{token}</np>" in line


def test_moses_keeps_a_token_that_is_more_than_a_name(load):
    assert mt.moses_markup(load("zh-en"), ["他 住在伦敦 。"]) == ["他 住在伦敦 。"]


@pytest.mark.parametrize(
    ("pair", "source", "wrong", "right"),
    [
        ("uk-en", "Вона читала Шекспіра.", "She read Shekspir.", "She read Shakespeare."),
        ("en-ar", "They saw Paris and London.", "رأوا باريس ولوندون.", "رأوا باريس ولندن."),
        ("en-zh", "Chopin lived there.", "乔平住在那里。", "肖邦住在那里。"),
    ],
)
def test_reranking(load, pair, source, wrong, right):
    assert mt.rerank(load(pair), [source], [[(wrong, -1.0), (right, -1.5)]])[0][0].text == right


@pytest.mark.parametrize(
    ("name", "translation", "newa"),
    [
        ("肖邦", "他演奏了肖邦的作品。", 100),
        ("斯蒂芬·霍金", "斯蒂芬•霍金说", 100),
        ("肖邦", "他演奏了乔平的作品。", 0),
        ("Chopin", "他演奏了Chopin的作品。", 100),
        ("باكستان", "الهند وباكستان", 100),
        ("الهند", "سافر للهند", 100),
        ("أحمد", "قال احمد", 100),
        ("علي", "قال المعلي", 0),
        ("김민준", "김민준은 웃었다", 100),
        ("Шопен", "Он играл Шопена", 100),
        ("Paris", "Parisian life", 0),
    ],
)
def test_newa_in_any_script(name, translation, newa):
    assert mt.score_translations([translation], names=[name]).measures["NEWA all"].value == newa
