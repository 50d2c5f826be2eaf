import base64
import io
import re
import zipfile
from datetime import date, datetime

import pytest
import xlsxwriter
import xlwt
from openpyxl import Workbook, load_workbook
from openpyxl.styles import Font

from onoma import InputError, transliterate_file
from onoma.files.added_columns import Added, write_with_columns
from onoma.files.name_input import from_column
from onoma.files.tables import read_table

PIXEL = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)
SHEET = "xl/worksheets/sheet2.xml"


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def pack(path, contents):
    with zipfile.ZipFile(path, "w") as package:
        for name, content in contents.items():
            package.writestr(name, content)
    return path


def column(path, label, **options):
    table = read_table(path, header_names=[label], **options)
    position = table.require(label)
    return [row.cell(position) for row in table.rows]


@pytest.fixture
def staff(tmp_path):
    """A workbook with one of everything that a rewrite tends to lose."""
    with xlsxwriter.Workbook(tmp_path / "staff.xlsx") as workbook:
        old, sheet, other = map(workbook.add_worksheet, ("old", "staff", "more"))
        old.write_column(0, 0, ["name", "برلين"])
        old.protect("secret")
        sheet.activate()
        old.hide()
        other.write_column(0, 0, ["name", "روما"])
        sheet.merge_range("A1:H1", "Staff list")
        labels = [{"header": label} for label in ("city", "pay", "name")]
        sheet.add_table("A2:C4", {"columns": labels, "data": [["لندن", 1], ["باريس", 2]]})
        sheet.write_formula("C3", "=A3", None, "لندن")
        sheet.write_formula("C4", "=A4", None, "باريس")
        sheet.write_comment("A3", "Check")
        sheet.data_validation("B3:B4", {"validate": "integer", "criteria": ">", "value": 0})
        sheet.insert_image("M1", "pixel.png", {"image_data": io.BytesIO(PIXEL)})
        chart = workbook.add_chart({"type": "bar"})
        chart.add_series({"values": "=staff!$B$3:$B$4"})
        sheet.insert_chart("M5", chart)
        workbook.define_name("pay", "=staff!$B$3:$B$4")
    return tmp_path / "staff.xlsx"


def test_only_the_new_cells_differ(arabic, staff):
    before = parts(staff)
    transliterate_file(arabic, staff, staff, column="city")
    after = parts(staff)
    assert list(after) == list(before)
    assert [name for name in before if after[name] != before[name]] == [SHEET]
    added = rb'<c r="[DEF][234]".*?</c>|<cols>.*?</cols>| spans="[^"]*"'
    assert re.sub(added, b"", after[SHEET]) == re.sub(added, b"", before[SHEET])
    assert [cell.value for cell in load_workbook(staff)["staff"]["D"][1:]] == [
        "spelling",
        "London",
        "Paris",
    ]


def test_saved_values_last_and_other_sheets_are_reported(arabic, staff, tmp_path):
    transliterate_file(arabic, staff, tmp_path / "once.xlsx", column="city")
    report = transliterate_file(arabic, tmp_path / "once.xlsx", tmp_path / "out.txt", column="name")
    assert (tmp_path / "out.txt").read_text() == "London\nParis\n"
    assert "--sheet to read 'more'" in report.notices[0]
    assert column(staff, "name", sheet="old") == ["برلين"]


def test_a_formula_without_a_value_or_with_an_error_fails_its_row(arabic, tmp_path):
    workbook = Workbook()
    for value in ("name", "لندن", "#N/A", "=A2"):
        workbook.active.append([value])
    workbook.save(path := tmp_path / "in.xlsx")
    report = transliterate_file(arabic, path, tmp_path / "out.xlsx", column="name")
    assert (report.spelled, report.failed) == (1, 2)
    assert column(path, "name") == ["لندن", "#N/A", ""]
    assert "line 3: the cell holds the error #N/A" in report.notices
    assert any(text.startswith("line 4: a formula with no saved value") for text in report.notices)


def test_merged_cells_hold_for_their_rows_but_a_tall_header_does_not(arabic, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "in.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for area, text in (
            ("A1:A2", "land"),
            ("B1:B2", "name"),
            ("A3:A5", "EG"),
            ("B3:B4", "جمال"),
        ):
            sheet.merge_range(area, text)
        sheet.write("B5", "جمال")
    contents = parts(path)
    part = "xl/worksheets/sheet1.xml"
    contents[part] = re.sub(rb'<row r="4".*?(</row>|/>(?=<row))', b"", contents[part], count=1)
    transliterate_file(arabic, pack(path, contents), path, column="name", origin_column="land")
    spellings = [cell.value for cell in load_workbook(path).active["C"]]
    assert spellings == ["spelling", None, "Gamal", "Gamal", "Gamal"]


@pytest.mark.parametrize(("place", "value"), [("Z1048576", None), ("XFA2000", "stray")])
def test_a_far_cell_costs_no_memory(arabic, tmp_path, place, value):
    workbook = Workbook()
    sheet = workbook.active
    sheet["A1"], sheet["A2"], sheet[place] = "name", "لندن", value
    sheet[place].font = Font(bold=True)
    workbook.save(path := tmp_path / "in.xlsx")
    transliterate_file(arabic, path, path, column="name")
    assert column(path, "spelling")[0] == "London"


def test_xml_with_prefixes_and_without_places(arabic, staff):
    contents = parts(staff)
    xml = re.sub(rb'(<(?:c|row)) r="\w+"', rb"\1", contents[SHEET])
    contents[SHEET] = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
    transliterate_file(arabic, pack(staff, contents), staff, column="city")
    assert load_workbook(staff)["staff"]["D4"].value == "Paris"


def test_macros_stay_in_xlsm_and_their_loss_is_told(arabic, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "in.xlsm") as workbook:
        workbook.add_worksheet().write_column(0, 0, ["name", "لندن"])
        workbook.add_vba_project(io.BytesIO(b"macros"), is_stream=True)
    assert transliterate_file(arabic, path, path, column="name").notices == ()
    assert parts(path)["xl/vbaProject.bin"] == b"macros"
    report = transliterate_file(arabic, path, tmp_path / "out.xlsx", column="name")
    assert "macros" in report.notices[0]
    assert b"vbaProject.bin" not in b"".join(parts(tmp_path / "out.xlsx").values())
    assert "xl/vbaProject.bin" not in parts(tmp_path / "out.xlsx")


def test_xls_becomes_xlsx_with_every_sheets_values(arabic, tmp_path):
    workbook = xlwt.Workbook()
    hidden, sheet = workbook.add_sheet("old"), workbook.add_sheet("new")
    hidden.write(0, 0, "name")
    hidden.visibility = 1
    for place, label in enumerate(["name", "land", "born"], 1):
        sheet.write(1, place, label)
    sheet.write(2, 1, "جمال")
    sheet.write(3, 1, "جمال")
    sheet.write_merge(2, 3, 2, 2, "Egypt")
    sheet.write(2, 3, date(1980, 5, 1), xlwt.easyxf(num_format_str="yyyy-mm-dd"))
    workbook.save(path := tmp_path / "in.xls")
    output = tmp_path / "out.xlsx"
    report = transliterate_file(arabic, path, output, column="name", origin_column="land")
    assert "but not its formulas and formatting" in report.notices[0]
    result = load_workbook(output)
    assert result["old"].sheet_state == "hidden"
    assert [result["new"][p].value for p in ("D3", "E4")] == [datetime(1980, 5, 1), "Gamal"]
    with pytest.raises(InputError, match=r"cannot write \.xls"):
        transliterate_file(arabic, path, path, column="name")


def ods(path, rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    content = f"""<office:document-content {spaces}><office:automatic-styles>
        <style:style style:name="gone"><style:table-properties table:display="false"/></style:style>
        </office:automatic-styles><office:body><office:spreadsheet>
        <table:table table:name="old" table:style-name="gone"><R><C>name</C></R></table:table>
        <table:table table:name="new">{rows}</table:table>
        </office:spreadsheet></office:body></office:document-content>"""
    content = re.sub("<C([^>]*)>(.*?)</C>", r"<E\1><text:p>\2</text:p></E>", content)
    content = re.sub(
        "<(/?)E", r"<\1table:table-cell", re.sub("<(/?)R", r"<\1table:table-row", content)
    )
    content = re.sub(r" (rows|columns)-", r" table:number-\1-", content)
    return pack(path, {"mimetype": "spreadsheet", "content.xml": content, "Pictures/a.png": PIXEL})


def test_an_opendocument_sheet_gains_its_columns(arabic, tmp_path):
    path = ods(
        tmp_path / "in.ods",
        """<R><C>land</C><C>name</C><E columns-repeated="1000"/></R>
        <R><C rows-spanned="3">EG</C><C>لندن</C></R>
        <R rows-repeated="2"><table:covered-table-cell/><C>جمال</C></R>
        <R rows-repeated="1048000"><E columns-repeated="1024"/></R>""",
    )
    transliterate_file(arabic, path, path, column="name", origin_column="land")
    assert column(path, "spelling") == ["London", "Gamal", "Gamal"]
    assert column(path, "name") == ["لندن", "جمال", "جمال"]
    assert parts(path)["Pictures/a.png"] == PIXEL


def test_repeats_cannot_stand_for_endless_cells(tmp_path):
    path = ods(tmp_path / "in.ods", '<R rows-repeated="999999"><C columns-repeated="999">a</C></R>')
    with pytest.raises(InputError, match="over the limit of 10,000,000 cells"):
        column(path, "name")


def test_a_signed_workbook_is_not_overwritten(arabic, staff, tmp_path):
    pack(staff, parts(staff) | {"_xmlsignatures/sig1.xml": "<Signature/>"})
    with pytest.raises(InputError, match="would lose its digital signature"):
        transliterate_file(arabic, staff, staff, column="city")
    report = transliterate_file(arabic, staff, tmp_path / "out.xlsx", column="city")
    assert "digital signature" in report.notices[0]


def test_a_number_keeps_more_digits_than_a_float_has(arabic, tmp_path):
    workbook = Workbook()
    for row in (["name", "id"], ["لندن", 777]):
        workbook.active.append(row)
    workbook.save(path := tmp_path / "in.xlsx")
    contents = {n: xml.replace(b">777<", b">12345678901234567<") for n, xml in parts(path).items()}
    transliterate_file(arabic, pack(path, contents), tmp_path / "out.csv", column="name")
    assert column(tmp_path / "out.csv", "id") == ["12345678901234567"]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_opendocument_sheets_values_leave_as_it_shows_them(arabic, tmp_path, suffix):
    cells = """<C office:value="123">00123</C><C office:value="12345678901234567">1.23E+16</C>
        <C office:date-value="1850-03-04">03/04/50</C><C office:value="1.256">1.3</C>"""
    header = "".join(f"<C>{label}</C>" for label in ("name", *"abcd"))
    path = ods(tmp_path / "in.ods", f"<R>{header}</R><R><C>لندن</C>{cells}</R>")
    transliterate_file(arabic, path, output := tmp_path / f"out.{suffix}", column="name")
    found = [column(output, label)[0] for label in "abcd"]
    assert found == ["00123", "12345678901234567", "1850-03-04", "1.256"]


def test_new_cells_do_not_take_their_columns_format(arabic, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "in.xlsx") as workbook:
        sheet, dates = workbook.add_worksheet(), workbook.add_format({"num_format": "yyyy-mm-dd"})
        sheet.set_column("B:F", 12, dates)
        sheet.write_column(0, 0, ["name", "لندن", "باريس"])
        sheet.write_blank("C2", None, dates)
    transliterate_file(arabic, path, path, column="name")
    assert [cell.number_format for cell in load_workbook(path).active["C"][1:]] == ["General"] * 2


def test_a_new_workbook_holds_text_as_text(arabic, write, tmp_path):
    notes = ["{=1}", "https://example.org", "<r><t>a</t></r>", "_x0041_", "1e5"]
    path = write("name\tnote\n" + "".join(f"لندن\t{note}\n" for note in notes))
    transliterate_file(arabic, path, tmp_path / "out.xlsx", column="name")
    assert column(tmp_path / "out.xlsx", "note") == notes
    assert sorted(own.name for own in tmp_path.iterdir()) == ["file.tsv", "out.xlsx"]


@pytest.mark.parametrize("form", ["csv", "json", "jsonl", "parquet", "xlsx", "ods"])
def test_earlier_columns_can_be_written_over(tmp_path, write, form):
    path = write("name,spelling,confidence,note\nلندن,Landan,0.2,a\nباريس,Baris,0.1,b\n", "in.csv")

    def rewrite(path, output, rows, **options):
        names = from_column(path, "name", None, None, None)
        added = Added(
            ["spelling", "confidence"][: len(rows[0])],
            zip(names.entries, rows, strict=True),
            ["confidence"],
        )
        write_with_columns(names, added, form, output, whole=True, **options)
        return output

    if form == "ods":
        lines = path.read_text("utf-8").splitlines()
        rows = ("<R><C>" + line.replace(",", "</C><C>") + "</C></R>" for line in lines)
        first = ods(tmp_path / "first.ods", "".join(rows))
    else:
        first = rewrite(path, tmp_path / f"first.{form}", [[], []])
    second = rewrite(first, tmp_path / f"second.{form}", [["London", 1], ["", ""]], over=1)
    table = read_table(second, header_names=["name"])
    assert [table.header, *(row.cells for row in table.rows)] == [
        ["name", "spelling", "confidence", "note"],
        ["لندن", "London", "1", "a"],
        ["باريس", "", "", "b"],
    ]
