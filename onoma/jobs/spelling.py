"""Spell the rows of a file, so that a bad row costs only itself."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from onoma.errors import InputError
from onoma.files.name_input import Entry
from onoma.files.notices import notify
from onoma.files.origins import TypedOrigins
from onoma.jobs.formats import Answer
from onoma.language.checks import check_name
from onoma.results import Result
from onoma.transliterator import Transliterator

_BATCH = 2000
_BATCH_CHARACTERS = 20_000_000


@dataclass(frozen=True)
class Spelling:
    """How the names are to be spelled."""

    nbest: int | None = None
    origin: str = ""
    """For rows that give none."""
    explain: bool = False
    one_by_one: bool = False
    """Answer each name before reading the next, as someone who is typing expects."""


def checked_entries(entries: Iterable[Entry], default_origin: str) -> Iterator[Entry]:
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
    model: Transliterator, entries: Iterable[Entry], how: Spelling
) -> Iterator[Answer]:
    for batch in _batches(checked_entries(entries, how.origin), 1 if how.one_by_one else _BATCH):
        results = model.transliterate_batch(
            ["" if entry.problem or entry.is_header else entry.name for entry in batch],
            nbest=how.nbest or 5,
            origin=[entry.origin for entry in batch],
            explain=how.explain,
        )
        for entry, result in zip(batch, results, strict=True):
            if entry.problem:
                notify(f"line {entry.number}: {entry.problem}")
            pieces = [] if entry.problem else _cut(model, entry, result.text)
            yield Answer(entry, Result(entry.name, result.candidates), pieces)


def _cut(model: Transliterator, entry: Entry, spelling: str) -> list[str]:
    """The spelling of each piece: its share of the whole name's, where the words pair off."""
    words = spelling.split()
    if not entry.pieces or len(words) != len(entry.name.split()):
        return [own.text for own in model.transliterate_batch(entry.pieces, origin=entry.origin)]
    return [" ".join(words.pop(0) for _ in piece.split()) for piece in entry.pieces]


def _batches(entries: Iterable[Entry], most: int) -> Iterator[list[Entry]]:
    batch, size = [], 0
    for entry in entries:
        batch.append(entry)
        size += sum(map(len, entry.cells)) + 8 * len(entry.cells)
        if len(batch) >= most or size > _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
