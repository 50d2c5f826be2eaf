import pytest
from helpers import DATA, RELEASED, toy_pairs

from onoma import InputError, Transliterator
from onoma.matching.letter_fit import LETTER_FEATURES
from onoma.matching.matcher import Matcher, matcher_of
from onoma.transliterator import model_of

REPORTED = DATA.parent / "inputs" / "matches.tsv"
SAME = [
    ("خالد بن سعيد بن منصور الحربي", "Khalid Saeed Mansour Al-Harbi"),
    ("خالد سعيد الحربي", "Khalid S. Al-Harbi"),
    ("ياسر فهد ناصر العتيبي", "Y. Al Otaibi"),
    ("الدكتور أحمد زويل", "Prof. Ahmed H. Zewail"),
    ("السيد نبيل خوري", "Nabil Khoury"),
    ("نبيل خوري", "Khoury, Nabil"),
    ("نبيل خوري", "KHOURY Nabil"),
    ("علي حسن", "Hassan, Ali"),
    ("ماريا لوبيز", "María López García"),
    ("زين العابدين بن علي", "Zine El Abidine Benali"),
    ("جورج دبليو بوش", "George W. Bush"),
    ("جي كي رولينغ", "JK Rowling"),
    ("خ. الحربي", "Kh. Harbi"),
    ("وليام شكسبير", "Wm. Shakespeare"),
    ("شركة الفطيم للتجارة", "Al Futtaim Trading Co."),
    ("طارق سعيد الشمري", "P<SAUALSHAMMARI<<TARIQ<SAEED<<<<<<<<<<<<<<<<"),
    ("عبد الرحمن محمد عبد العزيز القحطاني", "P<SAUALQAHTANI<<ABDULRAHMAN<MOHAMMED<ABDULAZ"),
    ("Tarek Said Mansour Al-Shammari", "AL<SHAMMARI<<TARIQ<SAEED<MANSO"),
    ("Mohammed Al-Harbi", "Muhammad Alharbi"),
    ("Hocine Cherif", "Hussein Sharif"),
    ("Catherine Smith", "Kathryn Smith"),
    ("John Smith Jr.", "John Smith"),
    ("محمد حسن", "Hassan M"),
    ("خالد عبد الله الحربي", "Kahlid Abd. Al-Harbi"),
    ("Nguyen Van Thanh", "Thanh Van Nguyen"),
    ("عبدالله داود", "عبد الله داوود"),
    ("John سميث", "جون Smith"),
]
DIFFERENT = [
    ("خالد سعيد الحربي", "Khalid N. Al-Harbi"),
    ("سمير حداد", "Samira Haddad"),
    ("فريدة عثمان", "Farid Osman"),
    ("عبد الرحيم صالح", "Abdulrahman Saleh"),
    ("علي حسن", "Hassan Ali"),
    ("ناصر بن حمد", "Hamad bin Nasser"),
    ("سعيد الحربي", "Khalid Saeed Al-Harbi"),
    ("خالد سعيد منصور", "Khalid Mansour Saeed"),
    ("ستيفن باناخ", "Stephen B. Allen"),
    ("عبد الرحمن حداد", "Abdulrahman"),
    ("شركة الفطيم للتجارة", "Al Futtaim Insurance Company"),
    ("عبد الرحمن محمد عبد الكريم القحطاني", "P<SAUALQAHTANI<<ABDULRAHMAN<MOHAMMED<ABDULAZ"),
    ("سميرة حداد", "HADDAD<<SAMIR"),
    ("Mohammed Al-Harbi", "Peter Jones"),
    ("Hassan Ali", "Hussein Ali"),
    ("John Parker", "John Barker"),
    ("Daniel Weber", "Daniela Weber"),
    ("John Smith Jr.", "John Smith Sr."),
    ("Ben Smith", "Smith"),
    ("حامد علي", "حميد علي"),
    ("شارع 26", "27 Street"),
]


@pytest.mark.parametrize(("first", "second"), SAME)
def test_one_name_scores_high_either_way_round(arabic, first, second):
    assert arabic.score(first, second) == pytest.approx(arabic.score(second, first))
    assert arabic.score(first, second) >= 0.5


@pytest.mark.parametrize(("first", "second"), DIFFERENT)
def test_two_names_score_low_either_way_round(arabic, first, second):
    assert max(arabic.score(first, second), arabic.score(second, first)) < 0.5


def test_the_model_into_arabic_judges_arabic_names_alike(load):
    score = load("en-ar").score
    assert [pair for pair in SAME[:8] if score(*pair) < 0.5] == []
    assert [pair for pair in DIFFERENT[:8] if score(*pair) >= 0.5] == []


@pytest.mark.skipif(not REPORTED.exists(), reason="needs the reported inputs")
@pytest.mark.parametrize("model", ["ar-en", "en-ar"])
def test_the_reported_pairs(load, model):
    score = load(model).score
    rows = [line.split("\t") for line in REPORTED.read_text("utf-8").splitlines()[1:]]
    assert [row for row in rows if (score(*row[:2]) >= 0.5) != (row[2] == "same")] == []


def test_spellings_of_one_word_score_high_and_look_alikes_low(arabic):
    assert min(arabic.score("محمد", text) for text in ("Muhammad", "MOHAMED", "Mohammed")) > 0.6
    assert (
        max(arabic.score("محمد", text) for text in ("Hamid", "Robert", "", "123", "Xqzzkqjx")) < 0.3
    )


def test_each_liberty_costs_something_and_a_contradiction_much(arabic):
    names = ["Khalid Saeed Al-Harbi", "Khalid Al-Harbi", "Khalid Nasser Al-Harbi"]
    whole, missing, contradicted = (arabic.score("خالد سعيد الحربي", name) for name in names)
    assert whole > missing > 0.7
    assert contradicted < 0.05


def test_a_rare_word_counts_for_more_than_a_common_one(arabic):
    assert arabic.score("محمد الزرفاوي", "M. Al-Zarfawi") > arabic.score("محمد علي", "M. Ali")
    sharing = ["Mohammed Jones", "Peter Al-Zarfawi"]
    assert arabic.match("محمد الزرفاوي", sharing)[0].text == "Peter Al-Zarfawi"


def test_an_explanation_accounts_for_every_word(arabic):
    (match,) = arabic.match("د. خالد سعيد منصور الحربي", ["Al-Harthi, Khalid S."], explain=True)
    assert [(w.source, w.target, w.relation) for w in match.words] == [
        ("د.", "", "optional"),
        ("خالد", "Khalid", "same"),
        ("سعيد", "S.", "initial"),
        ("منصور", "", "missing"),
        ("الحربي", "Al-Harthi", "different"),
    ]


def test_a_glossary_pair_fits_whatever_its_letters():
    model = Transliterator.load(glossary={"زرفاكوش": "Smith", "دار النور": "Light House"})
    assert model.score("Light House", "دار النور") > 0.8
    assert model.score("سمير زرفاكوش", "Samir Smith") > 0.8


def test_a_third_script_is_romanised_with_a_notice(arabic, caplog):
    assert arabic.score("فلاديمير بوتين", "Владимир Путин") > 0.5
    assert "not the Cyrillic ones of 'Владимир Путин'" in caplog.text


def test_the_weights_of_the_first_release_are_enough(arabic):
    model = model_of(arabic)
    old = dict(zip(LETTER_FEATURES, (3.46, -0.68, 0, -0.21, -0.17, 0.28, 0.1), strict=True))
    alignments = Matcher(matcher_of(model).words, old).align(SAME + DIFFERENT)
    assert [a.odds >= 0 for a in alignments] == [True] * len(SAME) + [False] * len(DIFFERENT)


def test_a_bundle_of_the_first_release_matches_whole_names():
    model = Transliterator.load(RELEASED / "1" / "bundle")
    (a, first), (b, middle), (c, last), (_, other) = toy_pairs()[:4]
    name = f"{a} {b} {c}"
    assert (
        model.score(name, f"{last}, {first}") > 0.5 > model.score(name, f"{first} {other} {last}")
    )
    assert model.score(f"{first} {middle} {last}", f"{first} {last}") > 0.5


def test_two_given_names_keep_their_order_with_the_model_into_arabic(load):
    score = load("en-ar").score
    assert score("Haddad Samir", "سمير حداد") > 0.5 > score("Hassan Ali", "علي حسن")


def test_chinese_names(load):
    model = load("en-zh")
    names = ["玛丽·史密斯", "约翰·史密斯", "约翰·施特劳斯"]
    best, second, _ = model.match("Dr. John F. Smith", names)
    assert best.text == "约翰·史密斯"
    assert best.probability > 0.5 > second.probability
    assert model.score("Smith, John", "约翰·史密斯先生") > 0.5
    for query, listed in (("Xiaoming Wang", "王小明"), ("王小明", "WANG Xiaoming")):
        found = model.index([*names, "王大伟", "Wang Dawei", listed]).search(query, threshold=0.5)
        assert [match.text for match in found.matches] == [listed]


def test_bad_arguments(arabic):
    with pytest.raises(InputError, match="list of names"):
        arabic.match("علي", "Ali")
    with pytest.raises(InputError, match="at index 1 of the list, a name must be text"):
        arabic.match("علي", ["Ali", None])


def test_a_name_of_many_words_is_scored(arabic):
    assert arabic.score("علي " * 50, "Ali " * 50) > 0.5
