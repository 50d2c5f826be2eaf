"""Write a new Excel workbook of plain values.

openpyxl would go through temporary files, which keep users' names on disk and fail noisily.
"""

import re
import zipfile
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path

from onoma.errors import InputError
from onoma.files.limits import MOST_COLUMNS, MOST_SHEET_ROWS
from onoma.files.notices import notify
from onoma.files.workbooks.excel_output import COLUMN_WIDTH, WORKBOOK_TYPE
from onoma.files.workbooks.sheet_xml import cell_xml, escaped
from onoma.files.workbooks.sheets import Content, Sheet, column_letters

_LONGEST_CELL = 32_767
_LONGEST_SHEET_NAME = 31
_DAY_ZERO = datetime(1899, 12, 30)
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_PART_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"
# Excel's built-in formats. A style's number is its place here, after the plain style 0.
_NUMBER_FORMATS = {datetime: 22, date: 14, time: 21, timedelta: 46}
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border/></borders>'
    '<cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="5"><xf xfId="0"/>'
    + "".join(f'<xf numFmtId="{n}" applyNumberFormat="1"/>' for n in _NUMBER_FORMATS.values())
    + '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
    "</cellStyles></styleSheet>"
)


def write_xlsx(sheets: Sequence[Sheet], draft: Path) -> None:
    parts = [f"worksheets/sheet{number}.xml" for number in range(1, len(sheets) + 1)]
    links = [*((part, "worksheet") for part in parts), ("styles.xml", "styles")]
    with (
        draft.open("wb") as stream,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as package,
    ):
        for name, xml in (
            ("[Content_Types].xml", _content_types(links)),
            ("_rels/.rels", _relationships([("xl/workbook.xml", "officeDocument")])),
            ("xl/_rels/workbook.xml.rels", _relationships(links)),
            ("xl/workbook.xml", _workbook(sheets)),
            ("xl/styles.xml", _STYLES),
        ):
            package.writestr(name, _DECLARATION + xml)
        for part, sheet in zip(parts, sheets, strict=True):
            with package.open(f"xl/{part}", "w") as target:
                target.writelines(piece.encode() for piece in _sheet(sheet.read()))


def _sheet(content: Content) -> Iterator[str]:
    yield f'{_DECLARATION}<worksheet {_MAIN}><sheetFormatPr defaultColWidth="{COLUMN_WIDTH}" '
    yield 'defaultRowHeight="15"/><sheetData>'
    for number, values in content.values:
        if number > MOST_SHEET_ROWS or len(values) > MOST_COLUMNS:
            raise InputError(
                f"a sheet holds at most {MOST_SHEET_ROWS} rows and {MOST_COLUMNS} columns: "
                "write .csv instead"
            )
        cells = (_cell(number, n, v) for n, v in enumerate(values) if v != "" and v is not None)
        yield f'<row r="{number}">{"".join(cells)}</row>'
    yield "</sheetData>"
    if content.merged:
        yield "<mergeCells>"
        for top, left, bottom, right in content.merged:
            yield f'<mergeCell ref="{column_letters(left)}{top}:{column_letters(right)}{bottom}"/>'
        yield "</mergeCells>"
    yield "</worksheet>"


def _cell(number: int, column: int, value: object) -> str:
    if isinstance(value, date | time | timedelta):
        style = list(_NUMBER_FORMATS).index(type(value)) + 1
        return cell_xml(number, column, _days(value), str(style))
    if isinstance(value, str) and len(value) > _LONGEST_CELL:
        place = f"{column_letters(column)}{number}"
        notify(f"the cell {place} is cut to {_LONGEST_CELL} characters, the most that Excel opens")
        value = value[:_LONGEST_CELL]
    return cell_xml(number, column, value)


def _days(value: date | time | timedelta) -> float:
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        value = moment.replace(tzinfo=None) - _DAY_ZERO
    return value / timedelta(days=1)


def _workbook(sheets: Sequence[Sheet]) -> str:
    listed, taken = [], set()
    for number, sheet in enumerate(sheets, 1):
        name = re.sub(r"[\[\]:*?/\\]", "_", sheet.name)[:_LONGEST_SHEET_NAME]
        name = f"Sheet {number}" if not name or name.lower() in taken else name
        taken.add(name.lower())
        state = ' state="hidden"' * sheet.hidden
        listed.append(f'<sheet name="{escaped(name)}" sheetId="{number}"{state} r:id="r{number}"/>')
    shown = next((n for n, sheet in enumerate(sheets) if not sheet.hidden), 0)
    return (
        f'<workbook {_MAIN} xmlns:r="{_LINKS}"><bookViews><workbookView activeTab="{shown}"/>'
        f"</bookViews><sheets>{''.join(listed)}</sheets></workbook>"
    )


def _relationships(links: Sequence[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Relationship Id="r{number}" Type="{_LINKS}/{kind}" Target="{part}"/>'
        for number, (part, kind) in enumerate(links, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'


def _content_types(links: Sequence[tuple[str, str]]) -> str:
    types = {"workbook.xml": WORKBOOK_TYPE} | {p: _PART_TYPE.format(kind) for p, kind in links}
    listed = "".join(f'<Override PartName="/xl/{p}" ContentType="{t}"/>' for p, t in types.items())
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{listed}</Types>'
    )
