"""Present JSON and JSON Lines as the rows of a table, and write JSON, an object at a time."""

import json
import re
import uuid
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from onoma.errors import InputError
from onoma.files.code_pages import SAMPLE_BYTES, choose_codec
from onoma.files.limits import (
    LARGEST_JSON,
    LONGEST_LINE,
    MOST_COLUMNS,
    MOST_JSON_VALUES,
    check_expansion,
    check_size,
)
from onoma.files.lines import Line, open_bytes
from onoma.files.rows import Row, cell_of

_SAMPLE_RECORDS = 1000
_BEFORE_ITEM = re.compile(r"\s*,?\s*")
_decode_shallow = msgspec.json.Decoder(dict[str, msgspec.Raw]).decode

Items = Callable[[], Iterator[str]]
"""Gives the JSON text of each row, as often as it is called."""


class Wrapper(NamedTuple):
    """The text before and after a list. Both are empty if the list is the whole document."""

    before: str = ""
    after: str = ""


def read_json_lines(lines: Iterator[Line]) -> tuple[list[str], Iterator[Row]]:
    """The keys of the first objects, and a row for each line. Later keys follow as `key=value`."""
    sample = list(islice(lines, _SAMPLE_RECORDS))
    keys, _ = _keys_of(line.text for line in sample)

    def row(line: Line) -> Row:
        try:
            record = msgspec.json.decode(line.text, type=dict) if line.text.strip() else None
        except (msgspec.DecodeError, RecursionError) as error:
            return Row(line.number, [*[""] * len(keys), line.text], f"not a JSON object ({error})")
        text = "" if record is None else line.text
        return Row(line.number, _cells(record or {}, keys), line.problem, text)

    return list(keys), map(row, chain(sample, lines))


def read_json(
    path: Path, encoding: str | None
) -> tuple[list[str], Iterator[Row], Wrapper | None] | None:
    """The header, the rows and their wrapper; or None if the file is JSON Lines by another name."""
    with open_bytes(path) as stream:
        codec = choose_codec(stream.peek(SAMPLE_BYTES), encoding, path)
        content = stream.read(LARGEST_JSON + 1)
    text = content.decode(codec, "replace").strip()
    first = text[:LONGEST_LINE].partition("\n")[0]
    if re.compile(r"\s*\{").match(text, len(first)) and is_object(first):
        return None
    check_size(path, len(content), LARGEST_JSON, "save it as JSON Lines")
    try:
        items, wrapper = _items_of(text, path)
        keys, count = _keys_of(items())
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from error
    # Every row has a cell for every key, even if no two objects share one.
    check_expansion(path, len(content), len(keys) * count)
    return list(keys), _rows(items(), keys, path), wrapper


def is_object(text: str) -> bool:
    return object_of(text) is not None


def object_of(text: str) -> dict[str, Any] | None:
    try:
        return msgspec.json.decode(text, type=dict) if text else None
    except (msgspec.DecodeError, RecursionError):
        return None


def json_document(items: Iterable[object], wrapper: Wrapper) -> Iterator[str]:
    """The lines of a list of these items, inside its wrapper."""
    margin, pending = " " * bool(wrapper.before), f"{wrapper.before}["
    for number, item in enumerate(items):
        yield pending + "," * bool(number)
        pending = f"{margin} " + _indented(item).replace("\n", f"\n{margin} ")
    yield f"{pending}\n{margin}]{wrapper.after}"


def _indented(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, indent=1)


def _items_of(text: str, path: Path) -> tuple[Items, Wrapper | None]:
    """A list, or the one list of objects that the document wraps, is never parsed whole."""
    if not text.startswith("{"):
        msgspec.json.decode(text, type=msgspec.Raw)
        if not text.startswith("["):
            raise InputError(f"{path} holds no table: it should be a list of objects")
        return partial(_split_list, text, path), Wrapper() if _has_objects(text, path) else None
    parts = _decode_shallow(text)
    lists = (key for key, raw in parts.items() if memoryview(raw)[0] == ord("["))
    found = [key for key in lists if _has_objects(str(parts[key], "utf-8"), path)]
    if len(found) != 1:
        del parts
        return partial(_reshaped, _parsed_whole(text, path)), None
    own, mark = str(parts[found[0]], "utf-8"), f'"{uuid.uuid4().hex}"'
    parts[found[0]] = msgspec.Raw(mark)
    around = _indented(_parsed_whole(msgspec.json.encode(parts).decode(), path))
    return partial(_split_list, own, path), Wrapper(*around.split(mark))


def _parsed_whole(text: str, path: Path) -> Any:
    if sum(map(text.count, ",[{")) > MOST_JSON_VALUES:
        raise InputError(
            f"{path} is over the limit of {MOST_JSON_VALUES:,} values outside a list of objects: "
            "save it as one, or as JSON Lines"
        )
    return msgspec.json.decode(text)


def _has_objects(text: str, path: Path) -> bool:
    return "{" in text and any(item.startswith("{") for item in _split_list(text, path))


def _split_list(text: str, path: Path) -> Iterator[str]:
    """The items of a valid list. The parser sees only a window, which bounds what it builds."""
    find_end = json.JSONDecoder(parse_int=len).raw_decode
    start, place = 1, 0
    window = text[start : start + 2 * LONGEST_LINE]
    while True:
        if (gap := _BEFORE_ITEM.match(window, place)) and (place := gap.end()) > LONGEST_LINE:
            start, place = start + place, 0
            window = text[start : start + 2 * LONGEST_LINE]
            continue
        if window[place] == "]":
            return
        try:
            end = find_end(window, place)[1]
        except json.JSONDecodeError as error:
            raise InputError(
                f"{path} has an item over the limit of {LONGEST_LINE:,} characters"
            ) from error
        yield window[place:end]
        place = end


def _reshaped(document: dict[str, Any]) -> Iterator[str]:
    """The rows of an object of columns, of rows, or of pairs."""
    values = list(document.values())
    rows: Iterable[object] = document.items()
    if values and all(isinstance(value, list) for value in values):
        rows = (dict(zip(document, row, strict=True)) for row in zip_longest(*values))
    elif values and all(isinstance(value, dict) for value in values):
        rows = values
        if all(key.isdecimal() for key in values[0]):
            # What pandas writes by default: each column by its row numbers.
            rows = ({name: own.get(key) for name, own in document.items()} for key in values[0])
    return (msgspec.json.encode(row).decode() for row in rows)


def _keys_of(items: Iterable[str]) -> tuple[dict[str, None], int]:
    """The objects' keys in the order met, and the number of items."""
    keys, count = dict[str, None](), 0
    for item in items:
        count += 1
        if len(keys) < MOST_COLUMNS:
            keys |= dict.fromkeys(object_of(item) or ())
    return dict.fromkeys(islice(keys, MOST_COLUMNS)), count


def _rows(items: Iterator[str], keys: dict[str, None], path: Path) -> Iterator[Row]:
    for number, text in enumerate(items, 1):
        try:
            item, problem = msgspec.json.decode(text), ""
        except (msgspec.DecodeError, RecursionError) as error:
            raise InputError(f"{path}, item {number}: not valid JSON: {error}") from error
        if isinstance(item, dict):
            cells = _cells(item, keys)
        else:
            cells = [*[""] * len(keys), *map(cell_of, item if isinstance(item, list) else [item])]
            problem = "not a JSON object" if keys and any(cells) else ""
        if "\ufffd" in text:
            problem = "bytes that are not valid Unicode"
        yield Row(number, cells, problem, text)


def _cells(record: dict[str, Any], keys: dict[str, None]) -> list[str]:
    extra = (f"{key}={cell_of(value)}" for key, value in record.items() if key not in keys)
    return [*(cell_of(record.get(key)) for key in keys), *extra]
