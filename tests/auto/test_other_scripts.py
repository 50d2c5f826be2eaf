"""Names that no model reads are written out by rule. The expected spellings are model-labelled."""

import pytest

from onoma import Transliterator

ROWS = """\
el	Γιώργος Παπαδόπουλος	Giorgos Papadopoulos
el	ΕΥΑΓΓΕΛΟΣ ΣΤΑΥΡΟΥ	EVANGELOS STAVROU
el	Ευθυμία Μπέλλου	Efthymia Bellou
hi	राहुल शर्मा	Rahul Sharma
hi	अमित कुमार सिंह	Amit Kumar Singh
hi	नरेंद्र तेंदुलकर	Narendra Tendulkar
ka	გიორგი ბერიძე	Giorgi Beridze
hy	Երվանդ Խաչատրյան	Yervand Khachatryan
th	สมชาย ใจดี	Somchai Chaidi
th	เชียงใหม่	Chiangmai
sr	Ђорђе Петровић	Đorđe Petrović
mk	Ѓорѓи Ќосевски	Gjorgji Kjosevski
bg	Петър Стоянов	Petar Stoyanov
be	Святлана Ціханоўская	Sviatlana Tsikhanouskaya
kk	Нұрлан Әбішев	Nurlan Abishev"""


@pytest.mark.parametrize("row", ROWS.splitlines())
def test_each_language_has_its_rules(auto, row):
    code, name, spelling = row.split("\t")
    result = auto.transliterate(name)
    assert (result.text, result.model) == (spelling, f"rules:{code}")
    assert 0 < result.risk <= 1 - result.candidates[0].confidence < 1


def test_the_lexicon_chooses_among_near_spellings(auto):
    result = auto.transliterate("दीपक", explain=True)
    assert [own.text for own in result.candidates[:2]] == ["Deepak", "Dipak"]
    assert "lexicon" in result.candidates[0].explanation[-1].found_by[0]


def test_an_origin_names_a_language_that_the_letters_do_not_show(auto):
    assert [auto.transliterate("Щерев", origin=own).text for own in ("BG", "RU")] == [
        "Shterev",
        "Shcherev",
    ]


def test_any_other_script_is_risky_and_says_why(auto):
    result = auto.transliterate("முருகன்", explain=True)
    assert (result.model, result.text.isascii(), result.risk > 0.5) == ("rules", True, True)
    assert result.doubts == ("No model reads Tamil, so it is written out by rule.",)


def test_the_command_gives_one_notice_for_each_language(cli):
    _, output, errors = cli("transliterate", "--model", "auto", "Νίκος", "Ελένη", "Արամ")
    assert output.split() == ["Nikos", "Eleni", "Aram"]
    assert (errors.count("is in Greek"), errors.count("is in Armenian")) == (1, 1)


def test_a_glossary_still_wins():
    model = Transliterator.load("auto", glossary={"Γιώργος": "George"}, threads=1)
    assert model.transliterate("Γιώργος Νικολάου").text == "George Nikolaou"


@pytest.mark.parametrize(
    ("model", "name", "advice"),
    [
        ("ru-en", "Нұрлан Әбішев", "Kazakh letters, which ru-en misreads: --model auto"),
        ("ru-en", "Иван Νίκος", "Greek letters need --model auto"),
        ("ar-en", "김민준", "Hangul letters need --model ko-en or auto"),
    ],
)
def test_one_model_names_the_better_choice(cli, model, name, advice):
    assert advice in cli("transliterate", "--model", model, name)[2]
