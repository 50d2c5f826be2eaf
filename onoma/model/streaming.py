"""Spell any number of rows in bounded memory."""

import logging
import os
import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import islice
from typing import TypeVar

from onoma.language.profile import script_of
from onoma.model.consistency import Agreement
from onoma.model.loading import Model
from onoma.model.options import SpellOptions
from onoma.model.workers import Workers
from onoma.results import Result

logger = logging.getLogger(__name__)

Row = TypeVar("Row")
Item = tuple[str, str]
"""A name that has been checked, and its country code or an empty string."""

_BATCH = 2000
_FILE_SUFFIXES = (".txt", ".csv", ".tsv", ".xlsx", ".xls", ".ods", ".json", ".jsonl", ".gz")


def spell(model: Model, items: Sequence[Item], options: SpellOptions) -> list[Result]:
    return model.speller.results(items, options)


def spell_batch(workers: Workers, items: Sequence[Item], options: SpellOptions) -> list[Result]:
    distinct = list(dict.fromkeys(items))
    results = dict(
        zip(distinct, workers.map(partial(spell, options=options), distinct), strict=True)
    )
    return [results[item] for item in items]


def spell_rows(
    model: Model,
    workers: Workers,
    rows: Iterable[tuple[Row, Item]],
    options: SpellOptions,
    *,
    consistent: bool = False,
    batch_size: int = _BATCH,
    notify: Callable[[str], None] = logger.warning,
) -> Iterator[tuple[Row, Result]]:
    """Each row with its result, in order. `notify` is told once of lines in another script.

    With `consistent` nothing comes until all is spelled, and the rows, which must pickle, wait in
    an unnamed temporary file.
    """
    if consistent:
        options = options._replace(pieces=True, one_article=True)
    batches = _batches(model, workers, iter(rows), options, batch_size, notify)
    if not consistent:
        yield from ((row, result) for batch in batches for row, result, _ in batch)
        return
    with tempfile.TemporaryFile() as waiting, closing(Agreement(model)) as agreement:
        count = 0
        for batch in batches:
            agreement.vote((result, country) for _, result, country in batch)
            pickle.dump(batch, waiting)
            count += 1
        waiting.seek(0)
        for _ in range(count):
            for row, result, country in pickle.load(waiting):
                yield row, agreement.applied(result, country)


def script_notice(model: Model, names: Iterable[str]) -> str:
    """Why a line has no letter that the model reads, for the first such line; or nothing."""
    source, target = model.resources.source, model.resources.target
    for name in names:
        text = name.strip()
        is_file = text.lower().endswith(_FILE_SUFFIXES) and os.path.isfile(text)
        if is_file:
            return f"{text!r} is a file's name, and was taken for a name: read it with --input"
        if not text or any(map(source.owns, text)):
            continue
        letter = next(filter(str.isalpha, text), "")
        if not letter:
            cause = "is it the wrong column?"
        elif target.owns(letter):
            cause = f"are the columns swapped, or is --model {target.code}-{source.code} meant?"
        else:
            cause = f"{script_of(letter).title()} letters need another --model"
        if text.lower().endswith(_FILE_SUFFIXES):
            cause = "if it is a file's name, read it with --input"
        return (
            f"{text[:60]!r} has no letter that {model.manifest.name} reads, "
            f"so such lines are copied with confidence 0: {cause}"
        )
    return ""


def _batches(
    model: Model,
    workers: Workers,
    rows: Iterator[tuple[Row, Item]],
    options: SpellOptions,
    size: int,
    notify: Callable[[str], None],
) -> Iterator[list[tuple[Row, Result, str]]]:
    notice = ""
    while batch := list(islice(rows, size)):
        items = [item for _, item in batch]
        if not notice and (notice := script_notice(model, (name for name, _ in items))):
            notify(notice)
        results = spell_batch(workers, items, options)
        yield [(row, result, item[1]) for (row, item), result in zip(batch, results, strict=True)]
