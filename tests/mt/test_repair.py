import json

import pytest
from helpers import run_example, run_onoma

from onoma import Transliterator, mt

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
        ("", ""),
    ],
)
def test_a_good_translation_is_left_alone(arabic, pair):
    assert mt.repair(arabic, [pair[0]], [pair[1]]) == [mt.Repair(pair[1], (), ())]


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


def test_weights_tuned_on_a_users_references(cli, write, tmp_path):
    output, weights = write("Michael Shumacher won.\n" * 60, "mt.txt"), tmp_path / "weights.json"
    files = ("--source", write(f"{RACE}\n" * 60, "source.txt"), "--hypothesis", output)
    assert cli("mt", "repair", *files, "--tune", output, "--output", weights)[0] == 0
    printed = cli("mt", "repair", *files, "--weights", weights, "--format", "jsonl")[1]
    assert json.loads(printed.splitlines()[0])["changes"] == []


def test_the_example():
    assert "Trafalgar Square" in run_example("repair_any_system.py")
