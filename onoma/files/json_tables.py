"""Present JSON and JSON Lines as the rows of a table."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any

import msgspec

from onoma.errors import InputError
from onoma.files.limits import LARGEST_JSON, MOST_COLUMNS, check_size
from onoma.files.lines import Line, open_bytes
from onoma.files.rows import Row, cell_of

_SAMPLE_RECORDS = 1000


def read_json_lines(lines: Iterator[Line]) -> tuple[list[str], Iterator[Row]]:
    """The keys of the first objects, and a row for each line. Later keys follow as `key=value`."""
    return _under_keys(map(_parse, lines), _SAMPLE_RECORDS)


def load_json(path: Path, encoding: str | None) -> Any:
    """The document, or None when the file is JSON Lines under another name."""
    with open_bytes(path, encoding) as (stream, codec):
        content = stream.read(LARGEST_JSON + 1)
        text = content.decode(codec, "replace")
    first, _, rest = text.lstrip().partition("\n")
    if rest.lstrip().startswith("{") and is_record(first):
        return None
    check_size(path, len(content), LARGEST_JSON, "save it as JSON Lines")
    try:
        document = msgspec.json.decode(text)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from error
    if not isinstance(document, list | dict):
        raise InputError(f"{path} holds no table: it should be a list of objects")
    return document


def is_record(text: str) -> bool:
    return _parse(Line(1, text)).record is not None


def records_of(document: Any) -> list[Any] | None:
    """The document's own list of objects: itself, or the one such list that it wraps."""
    lists = [document] if isinstance(document, list) else document.values()
    found = [v for v in lists if isinstance(v, list) and any(isinstance(i, dict) for i in v)]
    return found[0] if len(found) == 1 else None


def json_rows(document: Any) -> tuple[list[str], Iterator[Row]]:
    """The header, which is empty unless there are objects to give it, and the rows."""
    items = records_of(document) or _items(document)
    rows = (
        Row(number, [], record=item)
        if isinstance(item, dict)
        else Row(number, [*map(cell_of, item if isinstance(item, list) else [item])])
        for number, item in enumerate(items, 1)
    )
    if not any(isinstance(item, dict) for item in items):
        return [], map(_checked_for_damage, rows)
    checked = (
        row._replace(problem="not a JSON object") if "".join(row.cells) else row for row in rows
    )
    header, keyed = _under_keys(checked, None)
    return header, map(_checked_for_damage, keyed)


def json_document(document: Any) -> str:
    return json.dumps(document, ensure_ascii=False, indent=1)


def _checked_for_damage(row: Row) -> Row:
    is_damaged = any("\ufffd" in cell for cell in row.cells)
    return row._replace(problem="bytes that are not valid Unicode") if is_damaged else row


def _items(document: Any) -> list[Any]:
    if isinstance(document, list):
        return document
    values = list(document.values())
    if values and all(isinstance(value, list) for value in values):
        return [dict(zip(document, row, strict=True)) for row in zip_longest(*values)]
    if values and all(isinstance(value, dict) for value in values):
        if not all(key.isdecimal() for key in values[0]):
            return values
        # What pandas writes by default: each column by its row numbers.
        return [{name: column.get(key) for name, column in document.items()} for key in values[0]]
    return [[key, value] for key, value in document.items()]


def _under_keys(rows: Iterable[Row], sampled: int | None) -> tuple[list[str], Iterator[Row]]:
    rows = iter(rows)
    sample = list(islice(rows, sampled))
    keys = dict.fromkeys(islice({key: 0 for r in sample for key in r.record or ()}, MOST_COLUMNS))

    def with_cells(row: Row) -> Row:
        if row.record is None:
            return row._replace(cells=[""] * len(keys) + row.cells)
        extra = (f"{key}={cell_of(value)}" for key, value in row.record.items() if key not in keys)
        return row._replace(cells=[*(cell_of(row.record.get(key)) for key in keys), *extra])

    return list(keys), map(with_cells, chain(sample, rows))


def _parse(line: Line) -> Row:
    if not line.text.strip():
        return Row(line.number, [])
    try:
        return Row(line.number, [], line.problem, msgspec.json.decode(line.text, type=dict))
    except (msgspec.DecodeError, RecursionError) as error:
        return Row(line.number, [line.text], f"not a JSON object ({error})")
