import json
import shutil
from itertools import product

import pytest
from helpers import RELEASED, ROOT

from onoma import BundleError, InputError, Transliterator
from onoma.text.finder import tagger_of
from onoma.transliterator import model_of


def found(model, text):
    return [(n.prefix, text[n.start : n.end], n.candidates[0].text) for n in model.tag(text).names]


def test_the_eight_composers(arabic):
    text = "يقود الباشا قائمة واسعة من الأعمال الموسيقية لمؤلفين مثل باخ وموزار وبيتهوفن وشوبان وشومان ورحمانينوف ورافيل وبروكوفييف"  # noqa: E501
    names = found(arabic, text)[-8:]
    assert [prefix for prefix, _, _ in names] == ["", *"و" * 7]
    assert [spelling[:10] for _, _, spelling in names[:6] + names[7:]] == [
        *("Bach", "Mozart", "Beethoven", "Chopin", "Schumann", "Rachmanino", "Prokofiev")
    ]
    # Raphael is written alike, and is better known.
    assert "Ravel" in [c.text for c in arabic.tag(text, nbest=2).names[-2].candidates]


def test_a_name_that_is_also_a_word(arabic):
    assert [name for _, name, _ in found(arabic, "وصل جميل إلى دبي")] == ["جميل", "دبي"]
    assert found(arabic, "الطقس جميل اليوم") == []


def test_the_words_of_a_name_are_one_span(arabic):
    assert found(arabic, "التقى الوزير بجون كيري أمس") == [("ب", "جون كيري", "John Kerry")]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("وأكدت الدكتورة أمل سعيد أن النتائج مبشرة.", ["أمل سعيد"]),
        (
            "زار وزير الخارجية بدر عبد العاطي بيروت والتقى نبيه بري.",
            ["بدر عبد العاطي", "بيروت", "نبيه بري"],
        ),
        ("اتصلت بخالد أمس", ["خالد"]),
        ("كان الرجل كريم الأخلاق وصالح العمل.", []),
        ("عزف أعمال باخ وموزار وشوبان في باريس.", ["باخ", "موزار", "شوبان", "باريس"]),
        ("أرسلت الرسالة لمحمد ولفاطمة.", ["محمد", "فاطمة"]),
        ("قال رئيس الوزراء محمد شياع السوداني إن الوضع مستقر.", ["محمد شياع السوداني"]),
        ("شرح أبو الوليد محمد بن أحمد بن رشد هذه الكتب.", ["أبو الوليد محمد بن أحمد بن رشد"]),
    ],
)
def test_exactly_the_names(arabic, text, names):
    assert [name for _, name, _ in found(arabic, text)] == names


def test_a_regnal_number_is_part_of_the_name_and_a_title_is_not(arabic):
    assert found(arabic, "تزوج الملك هنري الثامن ست مرات") == [("", "هنري الثامن", "Henry VIII")]


@pytest.mark.slow
def test_markup_of_the_first_release_trains_and_retunes_a_tagger(cli, tmp_path):
    markup = RELEASED / "1" / "markup.jsonl"
    assert cli("train-tagger", markup, "--output", tmp_path / "new")[0] == 0
    assert found(Transliterator.load(tagger=tmp_path / "new"), "عاد مارتن إلى برلين أمس")
    assert cli("train-tagger", markup, "--output", tmp_path / "retuned", "--retune")[0] == 0
    shipped, retuned = (
        json.loads((folder / "tagger.json").read_bytes())
        for folder in (ROOT / "models" / "ar-en" / "tagger", tmp_path / "retuned")
    )
    assert {key for key in shipped if shipped[key] != retuned[key]} == {"context"}


def test_an_article_that_is_not_the_names_goes_with_the_prefix(arabic):
    assert found(arabic, "سافر الفريق من فرنسا للبرازيل")[-1] == ("لل", "برازيل", "Brazil")


def test_marks_and_other_text_shift_no_offset(arabic):
    text = "😀 https://example.org/لندن NASA 2024 \u200fزار الرئيس بَارِيس وَشِيكَاغُو."
    assert found(arabic, text) == [("", "بَارِيس", "Paris"), ("و", "شِيكَاغُو", "Chicago")]


def test_the_glossary_wins_in_text_and_leaves_ordinary_words():
    model = Transliterator.load(glossary={"سمير": "Sameer", "علي": "Aly", "نادي القمر": "Moon FC"})
    names = found(model, "لعب علي وسمير على ملعب نادي القمر")
    assert [spelling for _, _, spelling in names] == ["Aly", "Sameer", "Moon FC"]


def test_the_command_prints_one_object_a_line(cli, write):
    status, output, errors = cli(
        "tag", "--input", write("زار الرئيس لندن\n\n".encode() + b"\xff\n", "in.txt")
    )
    first, empty, bad = map(json.loads, output.splitlines())
    assert list(first["names"][0]) == [
        "start",
        "end",
        "prefix",
        "probability",
        "candidates",
        "base",
        "suffix",
    ]
    assert (first["names"][0]["start"], empty) == (11, {"text": "", "names": []})
    assert (status, "error" in bad, "line 3" in errors) == (1, True, True)
    assert cli("tag", "زار الرئيس لندن", "--format", "text")[1] == "زار الرئيس لندن [London]\n"


def test_a_model_without_a_tagger_says_how_to_get_one(small_bundle):
    with pytest.raises(InputError, match="train-tagger"):
        Transliterator.load(small_bundle).tag("Ο Βανο")


@pytest.mark.parametrize(
    ("file", "content", "cause"),
    [("data/field.crfsuite", "x", "damaged"), ("tagger.json", '{"format": 9}', "newer")],
)
def test_a_damaged_or_newer_tagger(tmp_path, file, content, cause):
    folder = shutil.copytree(ROOT / "models" / "ar-en" / "tagger", tmp_path / "tagger")
    (folder / file).write_text(content)
    with pytest.raises(BundleError, match=cause):
        Transliterator.load(tagger=folder).tag("لندن")


@pytest.mark.slow
def test_a_user_trains_a_tagger_on_their_own_bitext(cli, write, tmp_path):
    people = {
        "روبرت": "Robert",
        "مارتن": "Martin",
        "ستيفن": "Steven",
        "فيكتور": "Victor",
        "دانيال": "Daniel",
    }
    places = {"شيكاغو": "Chicago", "برلين": "Berlin", "مدريد": "Madrid", "طوكيو": "Tokyo"}
    verbs = {"وصل": "arrived in", "سافر": "went to", "عاد": "returned to"}
    rows = [
        f"{v} {a} إلى {b} أمس\t{people[a]} {verbs[v]} {places[b]} yesterday\n"
        for a, b, v in product(people, places, verbs)
    ]
    mined, tagger = tmp_path / "mined", tmp_path / "tagger"
    cli("mine", write("".join(rows[:5])), "--output", mined)
    assert "mine more text" in cli("train-tagger", mined, "--output", tagger)[2]
    cli("mine", write("".join(rows)), "--output", mined, "--overwrite")
    entities = write("عاد O\nتوماس B-PERS\nإلى O\nروما B-LOC\n\n", "entities.txt")
    options = ("--entities", entities, "--names", mined / "pairs.tsv")
    assert cli("train-tagger", mined, "--output", tagger, *options)[0] == 0
    names = found(Transliterator.load(tagger=tagger), "سافر باتريك إلى بوسطن أمس")
    assert [spelling for _, _, spelling in names] == ["Patrick", "Boston"]
    dictionary = tagger_of(model_of(Transliterator.load(tagger=tagger))).dictionary
    assert dictionary.translations("وصل")[0] == "arrived"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("قالت هدى إن سارة مريضة", ["هدى", "سارة"]),
        ("قال سمير أن خالد هنا", ["سمير", "خالد"]),
        ("مر بدمشق وبحلب", ["دمشق", "حلب"]),
        ("سجل هدفين لليفربول أمام تشيلسي.", ["ليفربول", "تشيلسي"]),
    ],
)
def test_a_name_takes_in_no_conjunction_and_loses_no_letter(arabic, text, names):
    assert [text[name.start : name.end] for name in arabic.tag(text).names] == names
