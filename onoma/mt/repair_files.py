"""Repair a file of translations of any length, and keep every other byte of it."""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, repeat, tee
from pathlib import Path
from tempfile import TemporaryDirectory

from onoma.errors import InputError
from onoma.files.languages import files_in
from onoma.files.lines import STANDARD_INPUT
from onoma.files.output import guard_inputs, json_line, open_output, progress
from onoma.files.sentences import TextLayout, require_parallel
from onoma.files.translations.formats import read_bilingual, read_subtitle_pair
from onoma.mt.file_languages import shipped_model_for
from onoma.mt.repair_report import ReportRow, report_rows
from onoma.mt.repair_units import repair_units
from onoma.repair.repairing import repair_stream
from onoma.repair.weights import WeightsSource
from onoma.transliterator import Transliterator, files_of


def repair_file(
    model: Transliterator | None,
    translation: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    source: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    one_document: bool = True,
    weights: WeightsSource = None,
) -> list[ReportRow]:
    """`repair` for a file, of which nothing but the names in the translations changes.

    Args:
        model: A model for the pair of languages. None is the shipped one for those that an XLIFF,
            PO or TMX file declares, or else `ar-en`.
        translation: An XLIFF, PO or TMX file; or, with `source`, subtitles or a sentence a line.
        output: Where to write the repaired file. It may be `translation` itself.
        source: The subtitles or the sentences that were translated.
        encoding: That of the files, if it is not Unicode. By default it is declared or guessed.
        one_document: Give a name one spelling through the file. If false, each unit is its own.
        weights: As for `repair`.

    Returns:
        A row for each change, and for each name that a translation seems to lack.

    Raises:
        InputError: A file is malformed or cannot be read or written, or the output would replace
            another input. Nothing is written then.
    """
    path, target = Path(translation), Path(output)
    kept = [("the source", source), ("the weights", weights)]
    kept += [("the model's glossary or lexicon", own) for own in files_of(model)] if model else []
    guard_inputs(
        [("output", target)],
        ((role, Path(own)) for role, own in kept if isinstance(own, str | os.PathLike)),
    )
    with files_in(model.languages if model else ()):
        if source is None:
            file = read_bilingual(path, encoding)
            model = model or Transliterator.load(shipped_model_for(file))
            rows = repair_units(
                model, file, target, as_json=False, one_document=one_document, weights=weights
            )
        else:
            rows = repair_pair(
                model or Transliterator.load(),
                Path(source),
                path,
                target,
                encoding=encoding,
                as_json=False,
                one_document=one_document,
                weights=weights,
            )
        return list(rows)


def repair_pair(
    model: Transliterator,
    source: Path,
    hypothesis: Path,
    output: Path | None,
    *,
    encoding: str | None,
    as_json: bool,
    one_document: bool,
    weights: WeightsSource,
) -> Iterator[ReportRow]:
    """Yields a row for each change and dropped name. The output is written after the last."""
    with TemporaryDirectory() as folder:
        source_copy = _rereadable(source, Path(folder, "source"))
        copy = _rereadable(hypothesis, Path(folder, "hypothesis"))
        if subtitles := read_subtitle_pair((source_copy, source), (copy, hypothesis), encoding):
            yield from repair_units(
                model,
                subtitles,
                output,
                as_json=as_json,
                one_document=one_document,
                weights=weights,
            )
            return
        source_text = TextLayout(source_copy, encoding, source)
        layout = TextLayout(copy, encoding, hypothesis)
        require_parallel((source, source_text.lines()), (hypothesis, layout.lines()))
        sources = chain(source_text.lines(), repeat(""))
        pairs, again = tee(zip(sources, layout.lines(), strict=False))
        repairs = repair_stream(model, pairs, one_document=one_document, weights=weights)
        to_report, to_write = tee(progress(repairs, "sentences"))
        lines: Iterable[bytes] = (
            (f"{json_line(repair.to_dict())}\n".encode() for repair in to_write)
            if as_json
            else layout.with_lines(repair.text for repair in to_write)
        )
        with (draft := Path(folder, "output")).open("wb") as stream:
            for number, ((text, _), repair, line) in enumerate(
                zip(again, to_report, lines, strict=True), 1
            ):
                stream.write(line)
                yield from report_rows(text, repair, number)
        with draft.open("rb") as stream, open_output(output) as target:
            shutil.copyfileobj(stream, target)


def _rereadable(path: Path, copy: Path) -> Path:
    """The file itself, or a copy of a pipe, which can be read only once."""
    if path != STANDARD_INPUT and (path.is_file() or path.is_dir() or not path.exists()):
        return path
    piped = path == STANDARD_INPUT
    try:
        with (
            open(sys.stdin.fileno() if piped else path, "rb", closefd=not piped) as stream,
            copy.open("wb") as target,
        ):
            shutil.copyfileobj(stream, target)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    return copy
