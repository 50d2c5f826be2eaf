"""What the worker processes do for the page."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import msgspec

from onoma.auto.model import AutoModel
from onoma.errors import InputError
from onoma.files.added_columns import what_is_lost, write_with_columns
from onoma.files.headers import NAME_LABELS
from onoma.files.kinds import WORKBOOKS, sheets_of
from onoma.files.name_columns import guess_columns
from onoma.files.name_input import NameInput
from onoma.files.notices import notify
from onoma.jobs.columns import cell_spans, share_out
from onoma.jobs.formats import Answer, added_columns
from onoma.jobs.spelling import by_columns, checked_entries
from onoma.language.countries import country_code
from onoma.language.styles import STYLES, check_style
from onoma.lexicon.tables import reading_of
from onoma.results import Candidate, Piece, Result
from onoma.server import work
from onoma.server.uploads import Reviewed, Upload, opened_upload
from onoma.spelling.model import Model
from onoma.spelling.options import spell_options
from onoma.spelling.user_lists import read_glossary
from onoma.transliterator import loaded_of

Posted = tuple[str, Path]
"""The model's name, and the file that holds the request's body."""
PageItem = tuple[str, str, Sequence[str]]
"""A name, its country, and the cells that it was joined from."""

_SPELLINGS_OFFERED = 5
_PREVIEWED_ROWS, _PREVIEWED_COLUMNS, _PREVIEWED_CHARACTERS = 30, 200, 80
_SHOWN_OF_A_BAD_NAME = 300
_MOST_GLOSSARY_ENTRIES = 20_000


def abilities(name: str, _: object) -> list[dict[str, Any]]:
    model = _model(name)
    try:
        styles = [check_style(style, model.target) for style in STYLES]
    except InputError:
        styles = []
    origins = isinstance(model, AutoModel) or model.resources.origin_model is not None
    return [{"origins": origins, "styles": styles}]


def preview(posted: Posted, _: object) -> list[bytes]:
    with opened_upload(posted[1], work.served().limits) as upload:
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
        columns, origin = guess_columns(header, shown, _model(posted[0]).reads)
        answer = {
            "sheets": [{"name": sheet.name, "hidden": sheet.hidden} for sheet in sheets],
            "sheet": table.sheet or None,
            "header": header,
            "fixed_header": bool(table.header) and not table.header_number,
            "rows": shown,
            "columns": columns,
            "origin_column": origin,
        }
        return [msgspec.json.encode(answer)]


def glossary(posted: Posted, _: object) -> list[bytes]:
    """Its entries with the source first, each with the key that the page knows the word by."""
    with opened_upload(posted[1], work.served().limits) as upload:
        model, pairs = _model(posted[0]), read_glossary(upload.path, None)
        if not 0 < len(pairs) <= _MOST_GLOSSARY_ENTRIES:
            raise InputError(
                f"{upload.path} must have from 1 to {_MOST_GLOSSARY_ENTRIES:,} entries"
            )
        entries = model.glossary_entries(pairs)
        return [msgspec.json.encode([(model.word_key(own), own, new) for own, new in entries])]


def read(posted: Posted, _: object) -> list[Any]:
    """The rows as JSON; then how to spell the distinct names, those names, and `consistent`."""
    with opened_upload(posted[1], work.served().limits) as upload:
        choices, model, names = upload.choices, _model(posted[0]), upload.names()
        options = spell_options(
            model.target, nbest=_SPELLINGS_OFFERED, kind=choices.kind, style=choices.style
        )._replace(pieces=True, one_article=choices.consistent, glossary=choices.glossary)
        rows, items = [], dict[PageItem, int]()
        for entry in checked_entries(names.entries, country_code(choices.origin)):
            name = entry.name[:_SHOWN_OF_A_BAD_NAME]
            row: dict[str, Any] = {"number": entry.number, "name": name, "country": entry.origin}
            if entry.problem:
                spans = zip(names.columns, cell_spans(_stand_ins(names)), strict=True)
                blanks = [(label, span.start, span.stop) for label, span in spans]
                rows.append(row | {"problem": entry.problem, "blanks": blanks})
            elif name:
                item = name, entry.origin, tuple(entry.pieces)
                rows.append(row | {"item": items.setdefault(item, len(items))})
        for cause, notice in model.notices((item[:2] for item in items), on_disk=False).items():
            wrong_input = notice.partition(", so such")[0] + ": check the languages and the column"
            notify(notice if cause else wrong_input)
        answer = {"rows": rows, "items": len(items), "notices": upload.told_notices()}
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
    with opened_upload(posted[1], work.served().limits) as upload:
        names, model = upload.names(), _model(posted[0])
        form, suffix = _own_format(upload, names)
        upload.notices.clear()
        if lost := what_is_lost(names, form):
            notify(f"The new {suffix} file has all the values of {upload.path}, but not {lost}.")
        added = added_columns(_reviewed(upload, names, model), names, model)
        write_with_columns(
            names, added, form, output := upload.path.with_name(f"new{suffix}"), whole=True
        )
        head = {"suffix": suffix, "notices": upload.told_notices()}
        return [msgspec.json.encode(head), output.read_bytes()]


def _own_format(upload: Upload, names: NameInput) -> tuple[str, str]:
    table, suffix = names.table, Path(upload.path.name.removesuffix(".gz")).suffix
    assert table is not None
    if table.kind in ("xlsx", "xls"):
        return "xlsx", ".xlsm" if (table.kind, suffix) == ("xlsx", ".xlsm") else ".xlsx"
    form = "csv" if table.delimiter not in ("", "\t") else table.kind.replace("lines", "tsv")
    return form, ".txt" if suffix == ".txt" else f".{form}"


def _reviewed(upload: Upload, names: NameInput, model: Model | AutoModel) -> Iterator[Answer]:
    by_number, readings = {row.number: row for row in upload.choices.reviewed}, model.readings
    for entry in checked_entries((e._replace(origin="") for e in names.entries), ""):
        row = by_number.get(entry.number, Reviewed(0, [], 0, []))
        pieces = [Piece(*piece) for piece in row.pieces]
        text = " ".join("".join(piece.text for piece in pieces).split())
        best = Candidate(text, 0, row.confidence, reading_of(text, readings) if readings else "")
        candidates = (best, *(Candidate(other, 0, 0) for other in row.alternatives)) if text else ()
        cells = _stand_ins(names) if entry.problem else entry.pieces
        yield Answer(entry, Result(entry.name, candidates, row.model), share_out(pieces, cells))


def _stand_ins(names: NameInput) -> list[str]:
    """For the cells of a row that cannot be read, so that a spelling can be typed for each."""
    return ["?"] * len(names.columns)


def _offers(
    how: work.SpellingTask, items: Sequence[PageItem], results: Iterator[Result]
) -> list[bytes]:
    """Each name's model and candidates: a confidence, and each piece's text, offsets and word."""
    model, offers = _model(how.model), []
    for result, (name, country, cells) in zip(results, items, strict=True):
        candidates = by_columns(model, how.options, result, cells, country).candidates
        offer = [
            (c.confidence, [(*p[:3], model.word_key(name[p.start : p.end])) for p in c.pieces])
            for c in candidates
        ]
        offers.append(msgspec.json.encode([result.model, offer], enc_hook=float))
    return offers


def _model(name: str) -> Model | AutoModel:
    return loaded_of(work.loaded(name))
