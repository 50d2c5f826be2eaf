from datetime import date, datetime

import pytest
import xlwt
from openpyxl import Workbook
from openpyxl.utils.datetime import MAC_EPOCH

from onoma.files.tables import read_table

SHOWN = [
    (123, "00000", "00123"),
    (1234567, "000-00-0000", "001-23-4567"),
    (42, '"ID-"0000', "ID-0042"),
    (201001234567, r"\+0", "+201001234567"),
    (5550100, r"[<=9999999]###\-####;\(###\)\ ###\-####", "555-0100"),
    (2025550100, r"[<=9999999]###\-####;\(###\)\ ###\-####", "(202) 555-0100"),
    (12345678901234560, "General", "12345678901234560"),
    (12345678901234560, "0.00E+00", "12345678901234560"),
    (7, "General", "7"),
    (0.07, "0%", "7%"),
    (1200.5, "#,##0.00\\ [$€-407]", "1,200.50 €"),
    (-5, "0.00_);(0.00)", "(5.00)"),
    (date(1850, 3, 4), "yyyy-mm-dd", "1850-03-04"),
    (date(1899, 12, 29), "dd/mm/yyyy", "29/12/1899"),
    (date(1980, 5, 1), "d.m.yyyy", "1.5.1980"),
    (datetime(1980, 5, 1, 14, 5), "yyyy-mm-dd h:mm AM/PM", "1980-05-01 2:05 PM"),
    # These formats hide a part of the value, or depend on the machine.
    (1.256, "0.0", "1.256"),
    (-5, "0;[Red]0", "-5"),
    (5000, "0,", "5000"),
    (0.5, "# ?/?", "0.5"),
    (date(1880, 5, 1), "dd/mm/yy", "1880-05-01"),
    (date(1980, 5, 1), "d mmmm yyyy", "1980-05-01"),
    (date(1980, 5, 1), "[$-1970000]B2dd/mm/yyyy", "1980-05-01"),
    (datetime(1980, 5, 1, 14, 5), "dd/mm/yyyy", "1980-05-01 14:05:00"),
]


def cells_of(path):
    return [row.cell(0) for row in read_table(path, header_names=()).rows]


@pytest.mark.parametrize("streamed", [False, True])
@pytest.mark.parametrize("from_1904", [False, True])
def test_xlsx(tmp_path, monkeypatch, streamed, from_1904):
    if streamed:
        monkeypatch.setattr("onoma.files.workbooks.excel._MOST_CELLS_IN_MEMORY", 0)
    workbook = Workbook()
    if from_1904:
        workbook.epoch = MAC_EPOCH
    for number, (value, code, _) in enumerate(SHOWN, 1):
        workbook.active.cell(number, 1, value).number_format = code
    workbook.save(tmp_path / "in.xlsx")
    assert cells_of(tmp_path / "in.xlsx") == [text for *_, text in SHOWN]


def test_xls(tmp_path):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("a")
    for number, (value, code, _) in enumerate(SHOWN):
        days = (value - date(1899, 12, 30)).days if type(value) is date else value
        sheet.write(number, 0, days, xlwt.easyxf(num_format_str=code))
    workbook.save(tmp_path / "in.xls")
    assert cells_of(tmp_path / "in.xls") == [text for *_, text in SHOWN]
