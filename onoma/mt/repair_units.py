"""Repair the units of XLIFF, PO, TMX or subtitles, and keep every other byte of the file."""

from collections.abc import Iterator
from itertools import tee
from pathlib import Path

from onoma.errors import InputError
from onoma.files.notices import notify
from onoma.files.output import json_line, open_output, progress
from onoma.files.translations.formats import format_named
from onoma.files.translations.original import OriginalFile, Splice
from onoma.files.translations.passages import Passage
from onoma.files.translations.rewording import Rewording
from onoma.files.translations.units import Direction, TranslatedFile
from onoma.mt.file_languages import notify_of_other_languages
from onoma.mt.repair_report import ReportRow, report_rows
from onoma.repair.repairing import Repair, repair_stream
from onoma.repair.weights import WeightsSource
from onoma.transliterator import Transliterator, model_of


def repair_units(
    model: Transliterator,
    file: TranslatedFile,
    output: Path | None,
    *,
    as_json: bool,
    one_document: bool,
    weights: WeightsSource,
) -> Iterator[ReportRow]:
    """Yields a row for each change and dropped name. The output is written after the last."""
    languages, original = model_of(model).languages, file.original
    names = ("", file.format, format_named(original.path))
    if output and not as_json and format_named(output) not in names:
        raise InputError(f"{output} names another format than {file.format}, which the input is")
    if not file.units:
        notify(f"{original.path} has no translation to repair")
    notify_of_other_languages(file, languages)
    to_repair, to_write = tee(_open_pairs(file, languages))
    pairs = ((source, text) for source, text, _ in to_repair)
    repairs = repair_stream(model, pairs, one_document=one_document, weights=weights)
    splices: list[Splice] = []
    records = []
    for (source, text, passage), proposed in zip(to_write, progress(repairs, "units"), strict=True):
        rewording = Rewording(passage)
        repair = _as_far_as_allowed(proposed, text, rewording, original)
        splices += rewording.splices()
        line = original.line_of(rewording.offset_of(0))
        lines = [original.line_of(rewording.offset_of(own.start)) for own in repair.changes]
        yield from report_rows(source, repair, line, lines)
        if as_json:
            records.append(f"{json_line({'line': line, 'source': source} | repair.to_dict())}\n")
    content = "".join(records).encode() if as_json else original.spliced(splices)
    with open_output(output) as stream:
        stream.write(content)


def _open_pairs(file: TranslatedFile, languages: Direction) -> Iterator[tuple[str, str, Passage]]:
    """Each source and translation that may change. An empty source would end the document."""
    for unit in file.units:
        for source, target in unit.pairs(languages):
            if not target.is_locked:
                given, text = source.passage.text, target.passage.text
                if given.strip() and text.strip():
                    yield given, text, target.passage


def _as_far_as_allowed(
    proposed: Repair, text: str, rewording: Rewording, file: OriginalFile
) -> Repair:
    """Makes the changes that the file can take, and gives notice of the others."""
    made = []
    for change in proposed.changes:
        if rewording.replace(change.start, change.end, change.new):
            made.append(change)
        else:
            notify(
                f"{file.path}, line {file.line_of(rewording.offset_of(change.start))}: "
                f"{change.old!r} does not become {change.new!r}, since that would alter "
                "protected text, a placeholder or the layout"
            )
    for change in reversed(made):
        text = text[: change.start] + change.new + text[change.end :]
    return Repair(text, tuple(made), proposed.dropped)
