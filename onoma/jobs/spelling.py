"""Spell the rows of a file, so that a bad row costs only itself."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from onoma.auto.model import AutoModel
from onoma.errors import InputError
from onoma.files.cells import TypedOrigins
from onoma.files.name_input import NameEntry, NameInput
from onoma.files.notices import notify
from onoma.jobs.columns import kept_apart, share_out
from onoma.jobs.formats import Answer
from onoma.language.checks import check_name
from onoma.parallel.streaming import spell_rows
from onoma.results import Result
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions
from onoma.transliterator import Transliterator, loaded_of, workers_of

_BATCH = 2000


class RowSpelling(NamedTuple):
    """How the names are to be spelled."""

    nbest: int | None = None
    origin: str = ""
    """For rows that give none."""
    explain: bool = False
    kind: str | None = None
    style: str | None = None
    consistent: bool = False
    one_by_one: bool = False
    """Answer each name before reading the next, as someone who is typing expects."""
    risk: bool = False
    """Whether a table or plain text shows each name's risk."""
    standard: str | None = None


def checked_entries(entries: Iterable[NameEntry], default_origin: str) -> Iterator[NameEntry]:
    """With a country's code for each origin, and a problem for each name that cannot be used."""
    origins = TypedOrigins()
    for entry in entries:
        try:
            if entry.problem:
                raise InputError(entry.problem)
            check_name(entry.name)
        except InputError as error:
            yield entry._replace(origin="", problem=str(error))
        else:
            yield entry._replace(origin=origins.code(entry.origin, entry.number) or default_origin)


def spell_entries(
    transliterator: Transliterator, names: NameInput, how: RowSpelling, nbest: int
) -> Iterator[Answer]:
    """The options are checked at once, and the rows as the answers are read."""
    model = loaded_of(transliterator)
    options = model.options(
        nbest=nbest, explain=how.explain, kind=how.kind, style=how.style, standard=how.standard
    )._replace(pieces=len(names.columns) > 1)
    rows = (
        (entry, ("" if entry.problem or entry.is_header else entry.name, entry.origin))
        for entry in checked_entries(names.entries, how.origin)
    )
    spelled = spell_rows(
        workers_of(transliterator),
        rows,
        options,
        consistent=how.consistent,
        batch_size=1 if how.one_by_one else _BATCH,
        notify=notify,
    )
    return (_answer(model, options, entry, result) for entry, result in spelled)


def by_columns(
    model: Model | AutoModel,
    options: SpellOptions,
    result: Result,
    cells: Sequence[str],
    country: str,
) -> Result:
    """The result of a name that was joined from these cells, fit to be shared out among them."""
    same_models = options._replace(models=result.model)
    return kept_apart(result, cells, partial(_spell_cells, model, same_models, country))


def _spell_cells(
    model: Model | AutoModel, options: SpellOptions, country: str, cells: list[str]
) -> list[Result]:
    return model.results([(cell, country) for cell in cells], options)


def _answer(
    model: Model | AutoModel, options: SpellOptions, entry: NameEntry, result: Result
) -> Answer:
    if result.error and not entry.problem:
        entry = entry._replace(problem=result.error)
    if entry.problem:
        notify(f"line {entry.number}: {entry.problem}")
    if not entry.pieces or not result.candidates:
        is_as_given = result.source == entry.name
        return Answer(entry, result if is_as_given else replace(result, source=entry.name))
    result = by_columns(model, options, result, entry.pieces, entry.origin)
    return Answer(entry, result, share_out(result.candidates[0].pieces, entry.pieces))
