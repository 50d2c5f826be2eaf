"""Spell the names in a file, and write it out again with the spellings."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from onoma.bundle.manifest import (
    MANIFEST_FILE,
    SEALED_FOLDERS,
    TAGGER_FOLDER,
)
from onoma.errors import InputError
from onoma.files.added_columns import FILE_FORMATS, what_is_lost, write_with_columns
from onoma.files.kinds import WORKBOOKS
from onoma.files.languages import files_in
from onoma.files.lines import STANDARD_INPUT
from onoma.files.name_input import NameInput, from_column, from_lines
from onoma.files.notices import collected_notices, notify
from onoma.files.output import Named, guard_inputs, progress, same_file, write_lines
from onoma.jobs import formats
from onoma.jobs.formats import Answer
from onoma.jobs.spelling import RowSpelling, spell_entries
from onoma.language.countries import country_code
from onoma.spelling.model import Model
from onoma.transliterator import Transliterator, files_of, loaded_of


@dataclass(frozen=True, slots=True)
class FileReport:
    """How a file went."""

    spelled: int
    """The rows that got a spelling."""
    failed: int
    """The rows that could not be used. They are in the output, without a spelling."""
    notices: tuple[str, ...] = ()
    """The first hundred remarks on the file and its rows. All are logged as warnings."""


def transliterate_file(
    model: Transliterator,
    input: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    column: str | Sequence[str] | None = None,
    sheet: str | None = None,
    origin: str | None = None,
    origin_column: str | None = None,
    format: str | None = None,
    nbest: int | None = None,
    kind: str | None = None,
    style: str | None = None,
    consistent: bool = False,
    explain: bool = False,
    encoding: str | None = None,
    risk: bool = False,
    standard: str | None = None,
) -> FileReport:
    """Do what `onoma transliterate --input --column --output` does.

    Args:
        model: The model to spell with, as `Transliterator.load` gives it.
        input: A list of names, or a table: CSV, TSV, Excel, OpenDocument, JSON or Parquet.
            `-` is standard input.
        output: The file to write, which appears only when whole. It may be the input, if it then
            loses nothing. A name that ends in `.gz` is compressed. `-` is standard output.
        column: The header of the names' column. Several are spelled as one name, in the order
            given, and each gets a column of its own in the output.
        sheet: The workbook's sheet. By default, the first visible one that has the column.
        origin: The country whose convention to follow, by its name or its ISO 3166 code.
        origin_column: The header of each row's origin, which wins over `origin`.
        format: text, tsv, csv, jsonl, json, news-xml, xlsx, ods or parquet. By default, the one
            that the output's suffix stands for.
        nbest: The most spellings for a name. By default, 1 for text and otherwise 5.
        kind: `person`, `place` or `organization`. By default it is estimated.
        style: `usual`, `plain` or `passport`.
        consistent: Give each word one spelling for each origin, throughout the file.
        explain: Whether to give each spelling's evidence, in text or jsonl.
        encoding: The input's code page. By default it is told from the bytes and the model.
        risk: Whether a table gets a column for each name's risk, and plain text a first field.
        standard: One of `onoma.standards()`, to romanize every word by.

    Returns:
        The counts of spelled and failed rows, and any notices. A bad row raises nothing.

    Raises:
        InputError: The input cannot be read, lacks the column or the sheet, or is over a limit;
            the output cannot be written, or would replace the model's glossary or lexicon, or the
            input with less than it holds; or an argument has no such value.
        OnomaError: Parquet is asked for without the `parquet` extra.
    """
    how = RowSpelling(
        nbest, country_code(origin), explain, kind, style, consistent, risk=risk, standard=standard
    )
    with collected_notices() as notices, files_in(model.languages):
        names = open_names(Path(input), column, origin_column, sheet, encoding)
        report = run_job(model, names, Path(input), Path(output), format, how)
    return replace(report, notices=tuple(notices))


def open_names(
    path: Path,
    column: str | Sequence[str] | None,
    origin_column: str | None,
    sheet: str | None,
    encoding: str | None,
) -> NameInput:
    if column:
        return from_column(path, column, origin_column, sheet, encoding)
    if origin_column:
        raise InputError("--origin-column needs --column")
    return from_lines(path, sheet, encoding)


def run_job(
    model: Transliterator,
    names: NameInput,
    source: Path | None,
    output: Path | None,
    form: str | None,
    how: RowSpelling,
) -> FileReport:
    """Spell the names and write them out. `source` is the file that they come from, if any."""
    output = None if output == STANDARD_INPUT else output
    form = formats.choose_format(form, output, names)
    if how.explain and form not in ("text", "jsonl"):
        raise InputError("--explain needs --format text or jsonl")
    if how.risk and form == "news-xml":
        raise InputError("NEWS XML has no place for --risk: choose a table, or jsonl")
    if output:
        guard_inputs([("--output", output)], _files_of_model(model))
    in_place = bool(source and output and same_file(source, output))
    _check_losses(names, form, output, in_place)
    if names.table and names.table.sheet and form in ("xlsx", "ods"):
        # A workbook's rows are written by number, so blank ones, maybe a million, can be skipped.
        names = names._replace(entries=(e for e in names.entries if e.name or e.problem))
    spelled = failed = 0

    def counted(answers: Iterable[Answer]) -> Iterator[Answer]:
        nonlocal spelled, failed
        for answer in answers:
            entry = answer.entry
            if in_place and entry.problem and "\ufffd" in "".join(entry.cells):
                raise _would_lose(output, f"the bytes of line {entry.number} that cannot be read")
            spelled, failed = spelled + bool(answer.result.text), failed + bool(entry.problem)
            yield answer

    nbest = (1 if form == "text" else 5) if how.nbest is None else how.nbest
    answers = progress(counted(spell_entries(model, names, how, nbest)), "names")
    if form == "text":
        plain = formats.text_lines(answers, how.risk)
        write_lines(formats.explained_lines(answers) if how.explain else plain, output)
    elif form == "jsonl":
        write_lines(formats.jsonl_lines(answers, names), output)
    elif form == "news-xml":
        from onoma.files.news_xml import news_xml_lines

        results = (answer.result for answer in answers if answer.result.source.strip())
        ranked = ((result.source, [c.text for c in result.candidates]) for result in results)
        write_lines(news_xml_lines(ranked, *model.languages), output)
    else:
        added = formats.added_columns(answers, names, loaded_of(model), how.risk)
        write_with_columns(names, added, form, output, whole=in_place)
    if failed:
        notify(f"{failed} line(s) could not be transliterated; all the others were")
    elif not spelled and names.table:
        notify(f"{names.table.path} has no names{' in that column' * bool(names.columns)}")
    return FileReport(spelled, failed)


def model_parts(folder: Path) -> Iterator[Named]:
    """What a bundle cannot lose. Other files may stand beside its manifest."""
    parts = (MANIFEST_FILE, *SEALED_FOLDERS, TAGGER_FOLDER)
    return (("a part of the model", folder / part) for part in parts)


def _files_of_model(model: Transliterator) -> Iterator[Named]:
    yield from (("the model's glossary or lexicon", path) for path in files_of(model))
    if isinstance(loaded := loaded_of(model), Model):
        yield from model_parts(loaded.folder)
    else:
        yield from (part for n in loaded.claims.added for part in model_parts(loaded.bundles[n][0]))


def _check_losses(names: NameInput, form: str, output: Path | None, in_place: bool) -> None:
    lost = what_is_lost(names, form)
    if in_place:
        table = names.table
        has_all = form == "jsonl" and not (table and (table.title or not names.columns))
        if form in ("text", "news-xml") or (form == "jsonl" and not has_all):
            lost = lost or "the names or the rest of their rows"
        if lost:
            raise _would_lose(output, lost)
    elif lost and form in FILE_FORMATS and names.table and names.table.kind in WORKBOOKS:
        notify(f"{output} has the values of {names.table.path}, but not {lost}")


def _would_lose(path: Path | None, what: str) -> InputError:
    return InputError(f"writing over {path} would lose {what}: choose another --output")
