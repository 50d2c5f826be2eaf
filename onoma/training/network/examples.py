"""Turn word pairs into an endless, repeatable stream of training batches."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple, get_args

import numpy as np
import torch

from onoma.data.database import NamesDatabase
from onoma.lexicon.arrays import Ids
from onoma.neural.settings import Task, TrainingSettings
from onoma.neural.vocabulary import (
    ANY_ORIGIN,
    ASIDE,
    END,
    NATIVE,
    Vocabulary,
    origin_token,
    task_token,
)
from onoma.training.network.encoded_pairs import EncodedPairs, PairEncoder, Text, Writable
from onoma.training.network.records import Record, word_records
from onoma.training.network.sampling import BATCHES_PER_BLOCK, Epochs, Position

Batch = dict[str, torch.Tensor]

IGNORED_LABEL = -100
_HIDE_ORIGIN = 0.4
_FOLD_INPUT = 0.25
_TASKS: tuple[Task, ...] = get_args(Task)
_FORWARD, _CHANNEL, _BACKWARDS, _READING = map(
    _TASKS.index, ("forward", "channel", "backwards", "reading")
)


class _Drawn(NamedTuple):
    """Examples, as an array for each thing that was chosen about them."""

    store: Ids
    """0 for the corpus, and 1 for the streamed pairs."""
    row: Ids
    task: Ids
    origin: Ids
    read: Ids
    """Which `Text` of the pair; likewise `written`."""
    written: Ids
    read_length: Ids
    written_length: Ids

    def at(self, places: Ids) -> "_Drawn":
        return _Drawn(*(column[places] for column in self))

    def by_length(self) -> Ids:
        """Neighbours in this order need almost no padding."""
        zigzag = np.where(self.written_length % 2, self.read_length, -self.read_length)
        return np.argsort((self.written_length * 256 + zigzag).astype(np.int16), kind="stable")


class TrainingExamples:
    def __init__(
        self,
        database: NamesDatabase,
        vocabulary: Vocabulary,
        settings: TrainingSettings,
        seed: int,
        natives: Collection[str] = (),
        stream: EncodedPairs | None = None,
    ) -> None:
        self._vocabulary, self._settings, self._seed = vocabulary, settings, seed
        self._encoder = PairEncoder(vocabulary, database.source, database.target)
        records = word_records(database, natives)
        weights = np.array([record.weight for record in records]) ** settings.count_power
        self.per_epoch = float(weights.sum())
        self._stores = [self._encoder.encode(records), *([stream] if stream else [])]
        self._orders = [Epochs(len(records), weights, seed), Epochs(len(stream or ()), None, seed)]
        tokens = {
            "forward": task_token("spelling", database.target),
            "channel": task_token("key", database.source),
            "backwards": task_token("backwards", database.target),
            "reading": task_token("reading", database.target),
        }
        self._task_tokens = np.array([vocabulary.ids[tokens[task]] for task in _TASKS])
        self._any_origin = vocabulary.ids[origin_token(ANY_ORIGIN)]

    def batches(self, position: Position | None = None, process: int = 0) -> Iterator[Batch]:
        """One process's batches from that position on; the same for the same seed."""
        size = self._settings.batch_size
        position = position or Position(batch_size=size)
        while True:
            drawn = self._block(position.block_start(process), size * BATCHES_PER_BLOCK)
            places = drawn.by_length().reshape(BATCHES_PER_BLOCK, size)
            # All processes take their lengths in one order, so that none waits for a slower one.
            rng = np.random.default_rng([self._seed, position.round_start, 1])
            for number in rng.permutation(BATCHES_PER_BLOCK)[position.taken :]:
                yield self._collate(self._stores, drawn.at(places[number]))
            position = position.after(BATCHES_PER_BLOCK - position.taken)

    def evaluation_batches(self, pairs: Iterable[tuple[str, str]]) -> list[Batch]:
        store = self._encoder.encode(Record(source, target) for source, target in pairs)
        rows = np.arange(len(store))
        choices = (0, _FORWARD, self._any_origin, Text.SOURCE, Text.SPELLING)
        first, *others = (np.full(len(rows), choice) for choice in choices)
        lengths = store.lengths[:, [Text.SOURCE, Text.SPELLING]].astype(np.int64)
        drawn = _Drawn(first, rows, *others, *lengths.T)
        order, size = drawn.by_length(), self._settings.batch_size
        return [self._collate([store], drawn.at(order[i : i + size])) for i in rows[::size]]

    def _block(self, start: int, size: int) -> _Drawn:
        share = self._settings.stream_share if len(self._stores) > 1 else 0
        streamed_before = round(start * share)
        streamed = min(size, round((start + size) * share) - streamed_before)
        stretches = ((start - streamed_before, size - streamed), (streamed_before, streamed))
        rng = np.random.default_rng([self._seed, start])
        parts = [
            self._draw(store, self._orders[store].rows(first, count), rng)
            for store, (first, count) in enumerate(stretches)
            if count
        ]
        drawn = _Drawn(*map(np.concatenate, zip(*parts, strict=True)))
        # Shuffled, or the stable sort by length would put streamed pairs in separate batches.
        return drawn.at(rng.permutation(size)) if len(parts) > 1 else drawn

    def _draw(self, store: int, rows: Ids, rng: np.random.Generator) -> _Drawn:
        pairs, count = self._stores[store], len(rows)
        lengths, writable = pairs.lengths[rows].astype(np.int64), pairs.writable[rows]
        shares = np.array([self._settings.task_shares.get(task, 0) for task in _TASKS])
        task = rng.choice(len(_TASKS), count, p=shares / shares.sum())
        task[(task == _READING) & (lengths[:, Text.READING] == 0)] = _FORWARD
        task[writable == Writable.SOURCE] = _CHANNEL
        task[writable == Writable.TARGET] = _FORWARD
        is_channel = task == _CHANNEL

        origin = pairs.origins(rows, rng.random(count))
        # Under no origin, the network is to spell a foreign name by the main convention.
        apart = [self._vocabulary.ids.get(origin_token(name), -1) for name in (NATIVE, ASIDE)]
        may_hide = ~np.isin(origin, apart)
        origin[is_channel | (may_hide & (rng.random(count) < _HIDE_ORIGIN))] = self._any_origin

        read = np.where(
            rng.random(count) < _FOLD_INPUT,
            np.where(is_channel, Text.FOLDED_TARGET, Text.FOLDED_SOURCE),
            np.where(is_channel, Text.TARGET, Text.SOURCE),
        )
        written = np.select(
            [is_channel, task == _READING], [Text.SOURCE_KEY, Text.READING], Text.SPELLING
        )
        own_lengths = (lengths[np.arange(count), text] for text in (read, written))
        return _Drawn(np.full(count, store), rows, task, origin, read, written, *own_lengths)

    def _collate(self, stores: list[EncodedPairs], drawn: _Drawn) -> Batch:
        vocabulary, count = self._vocabulary, len(drawn.row)
        inputs = np.zeros((count, drawn.read_length.max() + 1), np.int64)
        labels = np.zeros((count, drawn.written_length.max() + 1), np.int64)
        for number, store in enumerate(stores):
            own = np.flatnonzero(drawn.store == number)
            rows, backwards = drawn.row[own], drawn.task[own] == _BACKWARDS
            inputs[own] = store.tokens(rows, drawn.read[own], inputs.shape[1])
            labels[own] = store.tokens(rows, drawn.written[own], labels.shape[1], backwards)
        prefixes = np.column_stack([self._task_tokens[drawn.task], labels[:, :-1]])
        in_input = np.arange(inputs.shape[1]) <= drawn.read_length[:, None]
        in_output = np.arange(labels.shape[1]) <= drawn.written_length[:, None]
        inputs[np.arange(count), drawn.read_length] = drawn.origin
        labels[np.arange(count), drawn.written_length] = vocabulary.ids[END]
        arrays = {
            "input_ids": np.where(in_input, inputs, vocabulary.pad_id),
            "attention_mask": in_input,
            "decoder_input_ids": np.where(in_output, prefixes, vocabulary.pad_id),
            "labels": np.where(in_output, labels, IGNORED_LABEL),
        }
        return {name: torch.from_numpy(array) for name, array in arrays.items()}
