import json
from fnmatch import fnmatchcase

import pytest
from helpers import run_example, run_onoma

from onoma import Transliterator, mt
from onoma.repair.settings import RELIABILITY

RACE = "فاز مايكل شوماخر بالسباق."


def texts(model, *pairs, **options):
    return [repair.text for repair in mt.repair(model, *zip(*pairs, strict=True), **options)]


def test_only_the_name_changes(arabic):
    (repair,) = mt.repair(
        arabic, ["سيارة مايكل شوماخر"], ['  "Michael  Shumacher’s"\t<car> & 1|2 ']
    )
    assert repair.text == '  "Michael  Schumacher’s"\t<car> & 1|2 '
    assert [(c.start, c.old, c.new, c.reason) for c in repair.changes] == [
        (12, "Shumacher", "Schumacher", "evidence")
    ]


@pytest.mark.parametrize(
    "pair",
    [
        (RACE, "Michael Schumacher won the race."),
        ("وصل محمد إلى لندن.", "Muhammad arrived in London."),
        ("وصل محمد إلى لندن.", "Mohammed arrived in London."),
        ("الطقس جميل اليوم.", "The weather is nice today."),
        ("قال كرار چلوب إن الطريق مغلق.", "Karrar Challoub said the road is closed."),
        ("قال مهند الصنيع إن الأمر انتهى.", "Muhannad Al-Sunai said it was over."),
        ("كان الطقس جميلا والرجل سعيدا.", "The weather was beautiful and the man was happy."),
        ("قال سعيد حداد إنه سعيد بالنتيجة.", "Saeed Haddad said he was happy with the result."),
        ("ليس لدي أمل في الفوز بهذه المباراة.", "I have no hope of winning this match."),
        ("", ""),
    ],
)
def test_a_good_translation_is_left_alone(arabic, pair):
    assert mt.repair(arabic, [pair[0]], [pair[1]]) == [mt.Repair(pair[1], (), ())]


@pytest.mark.parametrize(
    ("source", "translation", "right"),
    [
        ("وصل جميل إلى دبي", "Beautiful arrived in Dubai", "Jam*l arrived in Dubai"),
        (
            "التقى الوزير بالسيد كريم عادل في بيروت.",
            "The minister met Mr. Generous Fair in Beirut.",
            "The minister met Mr. Kar*m Ad?l in Beirut.",
        ),
        (
            "وقالت الدكتورة وفاء الشريف إن النتائج جيدة.",
            "Dr. Loyalty Al-Sharif said the results are good.",
            "Dr. Wafa* Al-Sharif said the results are good.",
        ),
        (
            "قال عبد الفتاح البرهان إن الجيش مستعد.",
            "Abdel Fattah the proof said the army is ready.",
            "Abdel Fattah [aAeE]l?B*rhan said the army is ready.",
        ),
        (
            "وقال عوض ضيف الله إنه فقد منزله.",
            "Awad guest of God said he lost his home.",
            "Awad D*llah said he lost his home.",
        ),
        (
            "قالت أمل سعيد إن المشروع انتهى.",
            "Hope Happy said it is over.",
            "Am?l Sa*d said it is over.",
        ),
        ("قال بشار الأسد ذلك.", "Bashar the lion said so.", "Bashar ?l-Assad said so."),
        ("كتب ابن خلدون المقدمة.", "The son of Khaldun wrote it.", "Ibn Khaldun wrote it."),
        ("قال بشار الأسد ذلك.", "Bashar the beast said so.", "Bashar ?l-Assad said so."),
        ("التقينا كريم عادل في المطار.", "we met generous fair there.", "we met kar*m ad?l there."),
        (
            "قال الدكتور نبيل حداد إنه بخير.",
            "Dr. Noble Haddad is fine.",
            "Dr. Nab*l Haddad is fine.",
        ),
        # No table has this meaning: only its place and its capital show what it stands for.
        (
            "قالت السيدة غصون الشمري إنها بخير.",
            "Mrs. Twigs Al-Shammari is fine.",
            "Mrs. Gh*n Al-Shammari is fine.",
        ),
    ],
)
def test_a_translated_name_is_spelled(arabic, source, translation, right):
    (repair,) = mt.repair(arabic, [source], [translation])
    assert fnmatchcase(repair.text, right)
    assert ([change.reason for change in repair.changes], repair.dropped) == (["translated"], ())


def test_a_translated_name_that_cannot_be_placed_is_flagged(arabic):
    translation = "That is what joy of the heart Haddad thinks."
    (repair,) = mt.repair(arabic, ["هذا رأي الدكتورة فرح حداد."], [translation])
    assert (repair.text, len(repair.dropped)) == (translation, 1)


def test_a_title_that_the_tagger_took_in_stays_translated(arabic):
    pair = ("أخبر القاضي بليك بأنه سيذهب إلى السجن.", "The judge told Blake he would go to prison.")
    assert texts(arabic, pair) == [pair[1]]


def test_a_meaning_that_opens_another_name_is_not_replaced(arabic):
    pair = ("زار جميل مدينة دبي.", "He visited Beautiful Dubai.")
    assert texts(arabic, pair) == [pair[1]]


def test_a_doubtful_translated_name_with_a_capital_is_flagged(arabic):
    pair = ["قالت إيمان إن أمل لن تأتي اليوم."], ["Iman said that Hope will not come today."]
    (repair,) = mt.repair(arabic, *pair)
    assert (repair.text, [n.candidates[0].text for n in repair.dropped]) == (pair[1][0], ["Amal"])


@pytest.mark.parametrize(
    ("source", "translation", "name"),
    [
        ("تحدث علي خامنئي أمس.", "Ali Khamani spoke yesterday.", "Khamenei"),
        ("زار السلطان صلالة.", "The Sultan visited Salala.", "Salalah"),
        ("سافرت إلى إدنبرة أمس.", "I went to Endebra yesterday.", "Edinburgh"),
        ("تقع حلب في شمال سوريا.", "Halab is in northern Syria.", "Aleppo"),
        ("غنت هاريس أليكسيو أمس.", "Haris Alexios sang yesterday.", "Alexiou"),
        ("كان ترايسراتوبس يأكل الأوراق.", "The trayseratops ate leaves.", "Triceratops"),
    ],
    ids=[
        "foreign surname",
        "Arab place",
        "few letters shared",
        "exonym",
        "no plural",
        "no capital",
    ],
)
def test_a_name_with_one_right_spelling_gets_it(arabic, source, translation, name):
    assert name in texts(arabic, (source, translation))[0]


def test_a_very_reliable_system_keeps_two_spellings_in_use(arabic, monkeypatch):
    pairs = [("وصل معمر القذافي.", f"Muammar {name} came.") for name in ("Qaddafi", "Gaddafi")]
    assert len(set(texts(arabic, *pairs))) == 1
    monkeypatch.setitem(vars(RELIABILITY), "usual_names", 0.01)
    assert texts(arabic, *pairs) == [translation for _, translation in pairs]


def test_the_glossary_spells_a_translated_name():
    model = Transliterator.load(glossary={"أمل سعيد": "Amal Sa'eed", "نادي القمر": "Qamar FC"})
    pairs = [
        ("قالت أمل سعيد ذلك.", "Hope Happy said so."),
        ("قالت أمل سعيد ذلك.", "Hope Saeed said so."),
        ("فاز نادي القمر أمس.", "Moon Club won yesterday."),
    ]
    assert texts(model, *pairs) == [*["Amal Sa'eed said so."] * 2, "Qamar FC won yesterday."]


@pytest.mark.parametrize("effort", ["best", "fast"])
def test_no_ordinary_word_takes_a_names_place(effort):
    pair = ("عزف أعمال باخ وموزار وشوبان", "He played works by Bach, Mozar and Shuban")
    assert texts(Transliterator.load(effort=effort), pair) == [
        "He played works by Bach, Mozart and Chopin"
    ]


def test_an_adjective_is_not_made_the_same_as_its_place(arabic):
    pairs = [("تقع تونغا في المحيط.", "Tonga is in the ocean.")] * 2
    pairs.append(("زار ملك تونغا لندن.", "The Tongan king visited London."))
    assert texts(arabic, *pairs) == [translation for _, translation in pairs]


def test_an_early_spelling_binds_a_long_document(arabic, monkeypatch):
    monkeypatch.setattr("onoma.repair.repairing._CHARACTERS_DECIDED_AT_ONCE", 10)
    pairs = [("وصل معمر القذافي.", f"Muammar {name} came.") for name in ("Qaddafi", "Gaddafi")]
    assert texts(arabic, *pairs) == [pairs[0][1]] * 2


def test_each_name_of_a_long_line_is_repaired_in_its_place(arabic):
    source, translation = " ".join([RACE] * 150), "Michael Shumacher won the race. " * 150
    assert texts(arabic, (source, translation)) == [translation.replace("Shu", "Schu")]


def test_the_systems_case_is_kept(arabic):
    pairs = [(RACE, "MICHAEL SHUMACHER WON"), (RACE, "michael shumacher won")]
    assert texts(arabic, *pairs) == ["MICHAEL SCHUMACHER WON", "michael schumacher won"]


def test_one_spelling_through_a_document(arabic):
    first, second = (
        ("وصل معمر القذافي أمس.", "Muammar Gaddafi came."),
        ("ثم تحدث القذافي.", "Then Qaddafi spoke."),
    )
    one, two = texts(arabic, first, second)
    assert one.split()[1] == two.split()[1]
    assert texts(arabic, first, ("", ""), second)[::2] == [first[1], second[1]]
    assert texts(arabic, first, second, one_document=False) == [first[1], second[1]]


def test_the_glossary_wins():
    model = Transliterator.load(glossary={"سمير": "Sameer"})
    assert texts(model, ("التقيت بسمير حداد.", "I met Samir Haddad.")) == ["I met Sameer Haddad."]


def test_a_name_left_in_the_source_script_is_spelled(arabic):
    assert texts(arabic, ("زار باريس وشيكاغو", "He visited Paris وشيكاغو .")) == [
        "He visited Paris and Chicago ."
    ]


def test_a_dropped_name_is_flagged_and_not_invented(arabic):
    (repair,) = mt.repair(arabic, [RACE], ["He won the race."])
    assert repair.text == "He won the race."
    assert [name.candidates[0].text for name in repair.dropped] == ["Michael Schumacher"]


@pytest.mark.slow
def test_the_command_keeps_every_other_byte(write, tmp_path):
    source, report = write(f"{RACE}\n\nنعم\n", "source.txt"), tmp_path / "report.tsv"
    given = "\ufeffMichael Shumacher won. \r\n\r\nYes"
    arguments = ("--source", source, "--hypothesis", write(given, "mt.txt"), "--report", report)
    assert run_onoma("mt", "repair", *arguments)[:2] == (0, given.replace("Shu", "Schu"))
    assert "1\tشوماخر\tShumacher\tSchumacher\tevidence" in report.read_text("utf-8")


def test_unequal_files_fail_before_anything_is_written(cli, write, tmp_path):
    files = ("--source", write("أ\nب\n", "a.txt"), "--hypothesis", write("A\n", "b.txt"))
    status, _, errors = cli("mt", "repair", *files, "--output", tmp_path / "out")
    assert (status, (tmp_path / "out").exists()) == (1, False)
    assert "has 2 lines, but" in errors


@pytest.mark.parametrize(("source_end", "own_end"), [("\n\n \n", "\n"), ("", "\n\n\n")])
def test_blank_lines_at_an_end_are_no_mismatch(cli, write, tmp_path, source_end, own_end):
    source, own = write(RACE + source_end, "a.txt"), write(f"Michael Shumacher{own_end}", "b.txt")
    output = tmp_path / "out.txt"
    assert cli("mt", "repair", "--source", source, "--hypothesis", own, "--output", output)[0] == 0
    assert output.read_text() == f"Michael Schumacher{own_end}"
    assert cli("mt", "score", "--hypothesis", output, "--reference", source)[0] == 0


@pytest.mark.slow
def test_translations_from_a_pipe_in_utf_16(write, tmp_path):
    given, output = "\ufeffMichael Shumacher\r\n", tmp_path / "out.txt"
    files = ("--source", write(RACE, "source.txt"), "--hypothesis", "-", "--output", output)
    assert run_onoma("mt", "repair", *files, stdin=given.encode("utf-16-be"))[0] == 0
    assert output.read_bytes() == given.replace("Shu", "Schu").encode("utf-16-be")


@pytest.mark.slow
def test_weights_tuned_on_a_users_references(cli, write, tmp_path):
    output, weights = write("Michael Shumacher won.\n" * 60, "mt.txt"), tmp_path / "weights.json"
    files = ("--source", write(f"{RACE}\n" * 60, "source.txt"), "--hypothesis", output)
    assert cli("mt", "repair", *files, "--tune", output, "--output", weights)[0] == 0
    printed = cli("mt", "repair", *files, "--weights", weights, "--format", "jsonl")[1]
    assert json.loads(printed.splitlines()[0])["changes"] == []


@pytest.mark.slow
def test_the_example():
    assert "Trafalgar Square" in run_example("repair_any_system.py")
