import json
from datetime import datetime

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.styles import Font

CLEAN = "id,الاسم\n1,لندن\n2,باريس\n"


def save(path, *sheets):
    workbook = Workbook()
    for number, rows in enumerate(sheets):
        sheet = workbook.create_sheet(f"page {number}")
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


@pytest.mark.parametrize("streamed", [False, True])
def test_a_workbook_keeps_every_sheet_row_and_column(cli, tmp_path, monkeypatch, streamed):
    if streamed:
        monkeypatch.setattr("onoma.files.workbooks.excel._MOST_CELLS_IN_MEMORY", 0)
    born = datetime(1980, 5, 1)
    rows = [
        ["Staff list"],
        [],
        ["id", "الاسم", "land", "born"],
        [7, "جمال", "EG", born, "=A4+1"],
        [],
        [8, "=لندن"],
        [9, "ب" * 201],
    ]
    path, output = save(tmp_path / "in.xlsx", [["notes"]], rows), tmp_path / "out.xlsx"
    workbook = load_workbook(path)
    workbook["page 1"]["B6"].data_type, workbook["page 1"]["A3"].font = "s", Font(bold=True)
    workbook.save(path)
    status, _, errors = cli(
        "transliterate",
        "--input",
        path,
        "--column",
        "الاسم",
        "--origin-column",
        "land",
        "--output",
        output,
    )
    assert (status, "line 7" in errors) == (1, True)
    result = load_workbook(output)
    sheet = result["page 1"]
    assert (result["page 0"]["A1"].value, sheet["A1"].value, sheet["A7"].value) == (
        "notes",
        "Staff list",
        9,
    )
    assert [cell.value for cell in sheet[3][5:]] == ["spelling", "confidence", "alternatives"]
    assert [cell.value for cell in sheet[4][:6]] == [7, "جمال", "EG", born, "=A4+1", "Gamal"]
    assert 0 < sheet["G4"].value <= 1
    assert [sheet[place].data_type for place in ("E4", "B6", "F6")] == ["f", "s", "s"]
    assert sheet["F6"].value == "=London"
    assert sheet["A3"].font.bold


def test_text_becomes_a_workbook_of_text(cli, write, tmp_path):
    path = write("id,name\n007,لندن\n=1+1,\x07\n", "in.csv")
    assert (
        cli(
            "transliterate", "--input", path, "--column", "name", "--output", tmp_path / "out.xlsx"
        )[0]
        == 0
    )
    sheet = load_workbook(tmp_path / "out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [
        ("007", "s"),
        ("=1+1", "s"),
    ]
    assert sheet["C2"].value == "London"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1256"),
        CLEAN.replace("\n", "\r\n"),
        "Staff list\n\n" + CLEAN,
    ],
)
@pytest.mark.slow
def test_files_as_people_save_them(cli, write, content):
    def spell(data):
        return cli("transliterate", "--input", write(data, "in.csv"), "--column", "الاسم")[:2]

    assert spell(content) == spell(CLEAN)


def test_json_lines_keep_their_objects(cli, write):
    path = write('{"n": "لندن", "tags": [1, {"a": null}]}\nbroken\n{"n": "باريس"}\n', "in.jsonl")
    status, output, errors = cli("transliterate", "--input", path, "--column", "n")
    first, broken, last = map(json.loads, output.splitlines())
    assert (first["row"]["tags"], last["candidates"][0]["text"]) == ([1, {"a": None}], "Paris")
    assert (status, "line 2" in errors, "broken" in broken["row"].values()) == (1, True, True)


@pytest.mark.slow
def test_glossaries_lexicons_and_bitexts_may_be_workbooks(cli, tmp_path):
    glossary = save(tmp_path / "glossary.xlsx", [["arabic", "english"], ["سمير", "Sameer"]])
    lexicon = save(tmp_path / "names.xlsx", [["Zarphakoush"]])
    assert (
        cli("transliterate", "سمير", "زرفاكوش", "--glossary", glossary, "--lexicon", lexicon)[1]
        == "Sameer\nZarphakoush\n"
    )
    assert (
        "Chicago" in cli("mine", save(tmp_path / "bitext.xlsx", [["إلى شيكاغو", "To Chicago"]]))[1]
    )


def test_a_wrong_sheet_or_a_broken_workbook(cli, write, tmp_path):
    path = save(tmp_path / "in.xlsx", [["لندن"]])
    assert "page 0" in cli("transliterate", "--input", path, "--sheet", "other")[2]
    assert (
        "not a readable workbook" in cli("transliterate", "--input", write("text", "bad.xlsx"))[2]
    )
