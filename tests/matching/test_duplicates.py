import csv
import json

import openpyxl
import pytest

from onoma import InputError, Transliterator

CUSTOMERS = """\
id,name,city
1,Samir Haddad,Tunis
2,سمير حداد,=Cairo
3,Samira Haddad,
4,???,
5,"HADDAD, Sameer",Oran
6,Peter Jones,Leeds
"""
QUERIES = "id,name\nq1,سمير حداد\nq2,Νίκος\n"


@pytest.fixture
def match(cli, arabic, monkeypatch, write):
    monkeypatch.setattr(Transliterator, "load", lambda *_, **__: arabic)
    return lambda *options: cli("match", "--list", write(CUSTOMERS, "list.csv"), *options)


def test_names_are_grouped_in_any_mix_of_scripts(auto):
    groups = [
        ["Samir Haddad", "سمير حداد", "Haddad, Samir"],
        ["王小明", "WANG, Xiaoming", "Wang Xiao Ming"],
        ["ООО «Вектор»", "Vektor LLC"],
        ["Дмитрий Орлов", "Orlov Dmitrii", "ديمتري أورلوف"],
        ["박지훈", "박지훈"],
    ]
    names = [name for group in groups for name in group]
    found = auto.duplicates([*names, "Wang Xiaomei", "Samira Haddad", "", "", "Kedr LLC"])
    assert [[names[row] for row in group.indexes] for group in found] == groups
    assert found[-1].probability == 1 > found[0].probability >= 0.5


def test_a_chain_of_near_names_is_not_one_group(arabic):
    names = ["Adam Smith", "A. Smith", "Alan Smith", "Alan B. Smith", "Alan C. Smith"]
    groups = arabic.duplicates(names)
    assert groups
    for group in groups:
        scores = [arabic.score(names[a], names[b]) for a in group.indexes for b in group.indexes]
        assert group.probability == pytest.approx(min(scores), abs=0.001)
        assert group.probability >= 0.5


def test_a_higher_threshold_makes_smaller_groups(arabic):
    names = ["Khalid Al-Harbi", "خالد الحربي", "K. Al-Harbi"]
    assert [group.indexes for group in arabic.duplicates(names)] == [(0, 1, 2)]
    assert [group.indexes for group in arabic.duplicates(names, threshold=0.96)] == [(0, 1)]
    with pytest.raises(InputError, match="threshold"):
        arabic.duplicates(names, threshold=2)


@pytest.mark.parametrize(
    "names",
    [
        ("خالد سعيد الحربي", "Al-Harbi, Khaled"),
        ("Морозов А. В.", "Andrey Morozov"),
        ("刘海燕", "LIU<<HAI<YAN"),
        ("Bob Harris", "Robert Harris"),
        ("深圳市宏达电子有限公司", "Hongda Electronics Ltd"),
    ],
)
def test_spellings_of_one_name_share_a_blocking_key(auto, names):
    first, second, other = (set(auto.blocking_keys(name)) for name in (*names, "Peter Jones"))
    assert first & second
    assert not first & other


def test_the_command_lists_each_group_and_reports_a_row_without_a_name(match):
    status, output, error = match("--duplicates", "--keep", "id", "city")
    header, *rows = csv.reader(output.splitlines(), delimiter="\t")
    assert header == ["group", "score", "name", "line", "id", "city"]
    assert [(row[0], *row[3:]) for row in rows] == [
        ("1", "2", "1", "Tunis"),
        ("1", "3", "2", "'=Cairo"),
        ("1", "6", "5", "Oran"),
    ]
    assert (status, "line 5" in error) == (1, True)


def test_kept_columns_of_both_files_reach_any_table(match, write, tmp_path):
    options = ("--input", write(QUERIES, "q.csv"), "--keep", "id", "city", "--nbest", 1)
    match(*options, "--threshold", 0.5, "--output", tmp_path / "out.json")
    found, unread = json.loads((tmp_path / "out.json").read_text("utf-8"))
    assert (found["query_id"], found["list_id"], found["city"]) == ("q1", "2", "=Cairo")
    assert (unread["query_id"], unread["match"], "Greek" in unread["notice"]) == ("q2", None, True)
    match(*options, "--output", tmp_path / "out.xlsx")
    header, row, _ = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    assert [cell.value for cell in header] == list(found)
    assert (row[2].value, row[-1].value, row[-1].data_type) == (found["score"], "=Cairo", "s")


def test_a_pair_keeps_its_id(cli, write):
    pairs = write("id,source,target\n7,لندن,London\n", "pairs.csv")
    header, row = cli("match", "--pairs", pairs, "--keep", "id")[1].splitlines()
    assert (header.split("\t")[-1], row.split("\t")[-1]) == ("id", "7")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--duplicates", "--keep", "no"), "id, name, city"),
        (("--duplicates", "Samir"), "--duplicates takes a --list"),
        (("Samir", "--format", "xlsx"), "needs --output"),
    ],
)
def test_bad_options_name_their_cause(match, options, cause):
    status, output, error = match(*options)
    assert (status, output, cause in error) == (1, "", True)
