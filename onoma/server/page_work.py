"""What the worker processes do for the page."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import msgspec

from onoma.auto.model import AutoModel
from onoma.errors import InputError
from onoma.files.added_columns import Added, what_is_lost, write_with_columns
from onoma.files.headers import NAME_LABELS, guess_columns
from onoma.files.kinds import WORKBOOKS, sheets_of
from onoma.files.languages import code_pages, files_in
from onoma.files.name_input import NameEntry, NameInput
from onoma.files.notices import notify
from onoma.files.tables import read_table
from onoma.jobs.formats import Answer, added_columns
from onoma.jobs.spelling import by_columns, checked_entries
from onoma.language.countries import country_code
from onoma.language.standards import language_of, standards_for
from onoma.language.styles import STYLES, check_style
from onoma.lexicon.tables import reading_of
from onoma.results import Candidate, Result
from onoma.server import work
from onoma.server.page_words import WordCutter
from onoma.server.uploads import Upload, earlier_columns, opened_upload
from onoma.spelling.model import Model
from onoma.spelling.notices import NOT_IN_TABLE, OTHER_LANGUAGE
from onoma.spelling.user_lists import read_glossary
from onoma.transliterator import loaded_of

Posted = tuple[str, Path]
"""The model's name, and the file that holds the request's body."""
PageItem = tuple[str, str, Sequence[str]]
"""A name, its country, and the cells that it was joined from."""

CORRECTIONS_FORMAT = 2
"""Of the file that `static/corrections.js` writes. Format 1 was a plain glossary."""

_SPELLINGS_OFFERED = 5
_PREVIEWED_ROWS, _PREVIEWED_COLUMNS, _PREVIEWED_CHARACTERS = 30, 200, 80
_SHOWN_OF_A_BAD_NAME = 300
_LONGEST_GAP = 1000
_MOST_CORRECTIONS = 200_000


class _SavedEntry(msgspec.Struct, rename="camel"):
    """A line of saved corrections."""

    source: str
    text: str
    role: str = ""
    number: int = 0
    cells: list[str] | None = None
    is_comment: bool = False
    """What a glossary cannot hold, such as a row with no name, is saved as a comment."""


def abilities(name: str, _: object) -> list[dict[str, Any]]:
    model = _model(name)
    try:
        styles = [check_style(style, model.target) for style in STYLES]
    except InputError:
        styles = []
    origins = isinstance(model, AutoModel) or model.resources.origin_model is not None
    standards = (
        standards_for([language_of(own.source) for own in model.manifests]) if styles else []
    )
    encodings = code_pages(model.languages)
    return [{"origins": origins, "styles": styles, "standards": standards, "encodings": encodings}]


def preview(posted: Posted, _: object) -> list[bytes]:
    """The file's sheets and first rows, with a guess at its columns."""
    with _opened(posted) as (upload, model):
        table = upload.table(NAME_LABELS)
        if upload.choices.has_header is None:
            # Read as the later requests will read it, which know only whether it has a header.
            table.find_header()
            chosen = {"sheet": table.sheet or None, "has_header": bool(table.header)}
            upload = upload._replace(choices=msgspec.structs.replace(upload.choices, **chosen))
            table = upload.table()
        rows = [row.cells for row in table.top(1000) if "".join(row.cells).strip()]
        if not rows:
            raise InputError(f"{upload.path} has no names")
        sheets = sheets_of(upload.path) if table.kind in WORKBOOKS else ()
        header, *shown = (
            [cell[:_PREVIEWED_CHARACTERS] for cell in cells[:_PREVIEWED_COLUMNS]]
            for cells in (table.header, *rows[:_PREVIEWED_ROWS])
        )
        earlier = earlier_columns(table.header, rows)
        width = earlier.start if earlier else None
        columns, origin = guess_columns(header[:width], [row[:width] for row in shown], model.reads)
        answer = {
            "sheets": [{"name": sheet.name, "hidden": sheet.hidden} for sheet in sheets],
            "sheet": table.sheet or None,
            "header": header,
            "fixed_header": bool(table.header) and not table.header_number,
            "rows": shown,
            "columns": (earlier and earlier.names) or columns,
            "origin_column": origin,
            "confidence_column": earlier and earlier.confidence,
            "notices": upload.told_notices(),
        }
        return [msgspec.json.encode(answer)]


def corrections(posted: Posted, _: object) -> list[bytes]:
    """The words and the checked rows of a file that the page saved, or of any glossary."""
    with _opened(posted) as (upload, model):
        entries = list(islice(_saved_entries(upload.path, model), _MOST_CORRECTIONS + 1))
        if not 0 < len(entries) <= _MOST_CORRECTIONS:
            raise InputError(f"{upload.path} must have from 1 to {_MOST_CORRECTIONS:,} corrections")
        # A file that the page saved has roles, and may rightly hold only words that were copied.
        if not any(entry.role or any(map(model.reads, entry.source)) for entry in entries):
            raise InputError(f"{upload.path} has no name in the letters of the chosen language")
        cutter, words = WordCutter(model), []
        for entry in entries:
            if entry.text and entry.role not in ("checked row", "changed row"):
                letters, key = cutter.forms(entry.source)
                word = {"source": entry.source, "text": entry.text, "letters": letters, "key": key}
                words.append(word | {"role": entry.role or "anywhere"})
        rows = [entry for entry in entries if entry.role == "checked row"]
        answer = {"words": words, "rows": rows, "notices": upload.told_notices()}
        return [msgspec.json.encode(answer)]


def read(posted: Posted, _: object) -> list[Any]:
    """The rows as JSON; then how to spell the distinct names, those names, and `consistent`."""
    with _opened(posted) as (upload, model):
        choices, names = upload.choices, upload.names()
        options = model.options(
            nbest=_SPELLINGS_OFFERED,
            kind=choices.kind,
            style=choices.style,
            standard=choices.standard,
        )._replace(pieces=True, one_article=choices.consistent)
        rows, items = [], dict[PageItem, int]()
        for entry in _within_the_list(checked_entries(names.entries, country_code(choices.origin))):
            row = _row(entry, upload)
            if entry.name and not entry.problem:
                item = entry.name, entry.origin, tuple(entry.pieces)
                row["item"] = items.setdefault(item, len(items))
            rows.append(row)
        for cause in model.notices((item[:2] for item in items), options.standard, on_disk=False):
            notify(_unread_notice(cause))
        answer = {
            "rows": rows,
            "items": len(items),
            "labels": names.columns,
            "alphabet": WordCutter(model).alphabet(options.style),
            "notices": upload.told_notices(),
        }
        how = work.SpellingTask(posted[0], None, options)
        return [msgspec.json.encode(answer), how, list(items), choices.consistent]


def spell(how: work.SpellingTask, items: list[PageItem]) -> list[bytes]:
    return _offers(how, items, iter(work.spelled(how, [item[:2] for item in items])))


def propose(how: work.SpellingTask, items: list[PageItem]) -> list[bytes]:
    return work.propose(how, [item[:2] for item in items])


def agree(
    settings: tuple[work.SpellingTask, list[PageItem]], proposals: list[bytes]
) -> list[bytes]:
    return _offers(*settings, work.agreed(settings[0], proposals))


def save(posted: Posted, _: object) -> list[bytes]:
    """The new file's suffix and any notices as JSON, and then the file."""
    with _opened(posted) as (upload, model):
        names = upload.names()
        form, suffix = _own_format(upload, names)
        upload.notices.clear()
        if lost := what_is_lost(names, form):
            notify(f"The new {suffix} file has all the values of {upload.path}, but not {lost}.")
        added = added_columns(_reviewed(upload, names, model), names, model)
        output, over = upload.path.with_name(f"new{suffix}"), _to_replace(upload, names, added)
        write_with_columns(names, added, form, output, whole=True, over=over)
        head = {"suffix": suffix, "notices": upload.told_notices()}
        return [msgspec.json.encode(head), output.read_bytes()]


@contextmanager
def _opened(posted: Posted) -> Iterator[tuple[Upload, Model | AutoModel]]:
    model = _model(posted[0])
    with files_in(model.languages), opened_upload(posted[1], work.served().limits) as upload:
        yield upload, model


def _saved_entries(path: Path, model: Model | AutoModel) -> Iterator[_SavedEntry]:
    labels = "source", "target", "applies to", "row", "cells", "format"
    table = read_table(path, header_names=["applies to"], min_width=2)
    columns = [table.column([label]) for label in labels]
    if None in columns:
        for source, target in read_glossary(path, None):
            is_swapped = any(map(model.reads, target)) and not any(map(model.reads, source))
            yield _SavedEntry(target, source) if is_swapped else _SavedEntry(source, target)
        return
    for row in table.rows:
        source, text, role, number, listed, version = map(row.cell, columns)
        if version.isdecimal() and int(version) > CORRECTIONS_FORMAT:
            raise InputError(f"{path} was saved by a later Onoma: upgrade this one to load it")
        try:
            cells = msgspec.json.decode(listed, type=list[str]) if listed else None
            place = int(number or 0)
        except (msgspec.DecodeError, ValueError) as error:
            raise InputError(f"{path}, line {row.number}: its row or cells are damaged") from error
        if text:
            yield _SavedEntry(source, text, role, place, cells)
        elif cells:
            source, text = source.removeprefix("#").strip(), " ".join(cells).strip()
            yield _SavedEntry(source, text, role, place, cells, is_comment=True)


def _within_the_list(entries: Iterable[NameEntry]) -> Iterator[NameEntry]:
    """Without the empty rows above and below the list, or between it and a far-off note."""
    empty: list[NameEntry] | None = None
    for entry in entries:
        if entry.problem or "".join(entry.cells).strip():
            yield from empty if empty and len(empty) <= _LONGEST_GAP else ()
            yield entry
            empty = []
        elif empty is not None:
            empty.append(entry)


def _row(entry: NameEntry, upload: Upload) -> dict[str, Any]:
    name, first = entry.name[:_SHOWN_OF_A_BAD_NAME], upload.first_earlier_column
    row: dict[str, Any] = {"number": entry.number, "name": name, "country": entry.origin}
    if entry.problem:
        row["problem"] = entry.problem
    if entry.problem or not name:
        beside = filter(None, map(str.strip, entry.cells[:first]))
        row["beside"] = " · ".join(beside)[:_PREVIEWED_CHARACTERS]
    if earlier := upload.earlier_spelling(entry):
        row["earlier"] = earlier
    return row


def _unread_notice(cause: str) -> str:
    script, _, what = cause.partition(" ")
    if script == OTHER_LANGUAGE:
        return f"Some names are in {what}, and were only written out letter by letter. Check them."
    if script == NOT_IN_TABLE:
        return f"Some names have {what}, which the standard does not have, so it stays as it is."
    if not script:
        return (
            "Some names have no letters of the chosen language, so they are copied as they are. "
            "Check the languages and the column."
        )
    letters = "Chinese characters (kanji)" if script == "CJK" else f"{script.title()} letters"
    return f"Some names have {letters}, which could not be spelled. You can type their spellings."


def _own_format(upload: Upload, names: NameInput) -> tuple[str, str]:
    table, suffix = names.table, Path(upload.path.name.removesuffix(".gz")).suffix
    assert table is not None
    if table.kind in ("xlsx", "xls"):
        return "xlsx", ".xlsm" if (table.kind, suffix) == ("xlsx", ".xlsm") else ".xlsx"
    form = "csv" if table.delimiter not in ("", "\t") else table.kind.replace("lines", "tsv")
    return form, ".txt" if suffix == ".txt" else f".{form}"


def _to_replace(upload: Upload, names: NameInput, added: Added) -> int | None:
    """Where the new columns go over an earlier download's. Another model may add other columns."""
    if (first := upload.first_earlier_column) is None:
        return None
    earlier = [label.strip().rstrip("_") for label in names.header[first:]]
    if any(earlier):
        return first if earlier[: len(added.labels)] == list(added.labels) else None
    return first if len(earlier) == len(added.labels) else None


def _reviewed(upload: Upload, names: NameInput, model: Model | AutoModel) -> Iterator[Answer]:
    """The rows as the page shows them. Nothing is spelled again."""
    by_number, readings = {row.number: row for row in upload.choices.reviewed}, model.readings
    for entry in names.entries:
        row = by_number.get(entry.number)
        # A row that was checked as empty keeps its confidence, which tells it from one left out.
        if row is None or not (any(row.cells) or row.confidence):
            yield Answer(entry, Result(entry.name, ()))
            continue
        if len(row.cells) != len(names.columns):
            raise InputError(f"row {row.number} needs a spelling for each column of names")
        reading = reading_of(row.text, readings) if readings else ""
        best = Candidate(row.text, 0, row.confidence, reading)
        candidates = (best, *(Candidate(other, 0, 0) for other in row.alternatives))
        yield Answer(entry, Result(entry.name, candidates, row.model), row.cells)


def _offers(
    how: work.SpellingTask, items: Sequence[PageItem], results: Iterator[Result]
) -> list[bytes]:
    model, offers = _model(how.model), []
    cutter = WordCutter(model, how.options.kind)
    for result, (_, country, cells) in zip(results, items, strict=True):
        offer = cutter.offer(by_columns(model, how.options, result, cells, country), cells)
        offers.append(msgspec.json.encode(offer, enc_hook=float))
    return offers


def _model(name: str) -> Model | AutoModel:
    return loaded_of(work.loaded(name))
