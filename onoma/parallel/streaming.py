"""Spell any number of rows in bounded memory."""

import logging
import pickle
import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import islice
from typing import TypeVar

from onoma.parallel.workers import Workers
from onoma.results import Result
from onoma.spelling.consistency import Agreement
from onoma.spelling.options import Item, SpellOptions

logger = logging.getLogger(__name__)

Row = TypeVar("Row")

_BATCH = 2000


def spell_rows(
    workers: Workers,
    rows: Iterable[tuple[Row, Item]],
    options: SpellOptions,
    *,
    consistent: bool = False,
    batch_size: int = _BATCH,
    notify: Callable[[str], None] = logger.warning,
    told: set[str] | None = None,
) -> Iterator[tuple[Row, Result]]:
    """Each row with its result, in order.

    `notify` is told once of each cause that leaves letters unspelled, unless it is in `told`.
    With `consistent` nothing comes until all is spelled, and the rows, which must pickle, wait in
    an unnamed temporary file.
    """
    if consistent:
        options = options._replace(pieces=True, one_article=True)
    batches = _batches(
        workers, iter(rows), options, batch_size, notify, set() if told is None else told
    )
    if not consistent:
        yield from ((row, result) for batch in batches for row, result, _ in batch)
        return
    agreement = Agreement(workers.loaded.piece_key, workers.loaded.readings)
    with tempfile.TemporaryFile() as waiting, closing(agreement):
        count = 0
        for batch in batches:
            agreement.vote((result, country) for _, result, country in batch)
            pickle.dump(batch, waiting)
            count += 1
        waiting.seek(0)
        for _ in range(count):
            for row, result, country in pickle.load(waiting):
                yield row, agreement.applied(result, country)


def _batches(
    workers: Workers,
    rows: Iterator[tuple[Row, Item]],
    options: SpellOptions,
    size: int,
    notify: Callable[[str], None],
    told: set[str],
) -> Iterator[list[tuple[Row, Result, str]]]:
    for batch, results in _with_results(workers, rows, options, size):
        spelled = [(row, r, item[1]) for (row, item), r in zip(batch, results, strict=True)]
        # Notices are for names that a model could not read in full, and for a file's name given in
        # place of a name. The latter is spelled like any other, and only its dot betrays it.
        suspects = (
            (result.source, country)
            for _, result, country in spelled
            if "." in result.source or workers.loaded.may_need_notice(result)
        )
        for cause, notice in workers.loaded.notices(suspects, options.standard).items():
            if cause not in told:
                told.add(cause)
                notify(notice)
        yield spelled


def _with_results(
    workers: Workers, rows: Iterator[tuple[Row, Item]], options: SpellOptions, size: int
) -> Iterator[tuple[list[tuple[Row, Item]], list[Result]]]:
    batches = iter(lambda: list(islice(rows, size)), [])
    # The first answers come as soon as they can. Only a long list is then read ahead.
    for batch in batches if size < _BATCH else islice(batches, 1):
        yield batch, workers.spell([item for _, item in batch], options)
    waiting: deque[list[tuple[Row, Item]]] = deque()

    def items() -> Iterator[list[Item]]:
        for batch in batches:
            waiting.append(batch)
            yield [item for _, item in batch]

    for results in workers.spell_ahead(items(), options):
        yield waiting.popleft(), results
