"""Present JSON Lines as the rows of a table."""

import json
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import msgspec

from onoma.files.lines import Line
from onoma.files.rows import Row

SUFFIXES = {".jsonl", ".ndjson"}
_SAMPLE_LINES = 1000


def read_json_lines(lines: Iterator[Line]) -> tuple[list[str], Iterator[Row]]:
    """The keys of the first objects, and a row for each line. Later keys follow as `key=value`."""
    parsed = map(_parse, lines)
    sample = list(islice(parsed, _SAMPLE_LINES))
    header = list({key: None for row in sample for key in row.record or ()})

    def with_cells(row: Row) -> Row:
        if row.record is None:
            return row._replace(cells=[""] * len(header) + row.cells)
        extra = (
            f"{key}={cell_of(value)}" for key, value in row.record.items() if key not in header
        )
        return row._replace(cells=[*(cell_of(row.record.get(key)) for key in header), *extra])

    return header, map(with_cells, chain(sample, parsed))


def cell_of(value: Any) -> str:
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return "|".join(value)
    if isinstance(value, list | dict | bool):
        return json.dumps(value, ensure_ascii=False, default=str)
    return "" if value is None else str(value)


def _parse(line: Line) -> Row:
    if not line.text.strip():
        return Row(line.number, [])
    try:
        return Row(line.number, [], line.problem, msgspec.json.decode(line.text, type=dict))
    except (msgspec.DecodeError, RecursionError) as error:
        return Row(line.number, [line.text], f"not a JSON object ({error})")
