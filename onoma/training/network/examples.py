"""Turn word pairs into an endless, repeatable stream of training batches."""

import random
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count, islice
from pathlib import Path
from typing import Any

import numpy as np
import torch
from datasets import Dataset, IterableDataset

from onoma.data.database import MADE, NamesDatabase
from onoma.errors import InputError
from onoma.files.pairs import read_pairs
from onoma.neural.settings import Task, TrainingSettings
from onoma.neural.vocabulary import ANY_ORIGIN, END, NATIVE, Vocabulary, task_token
from onoma.training.network.transformer import MAX_POSITIONS

Record = dict[str, Any]
Example = tuple[list[int], list[int]]
Batch = dict[str, torch.Tensor]

IGNORED_LABEL = -100
_BATCHES_PER_BLOCK = 96
_HIDE_ORIGIN = 0.4
# Of the names from native countries, the share that is told only that, and not which country.
_ONLY_NATIVE = 0.6
_MOST_FROM_ONE_COUNTRY = 0.08
_FOLD_INPUT = 0.25


def word_records(
    database: NamesDatabase, count_power: float, natives: Collection[str] = ()
) -> Dataset:
    """One record for each distinct pair, with its weight and the shares of its origins."""
    weights: dict[tuple[str, str, str, str], float] = defaultdict(float)
    origins: dict[tuple[str, str, str, str], dict[str, float]] = defaultdict(dict)
    only_native = _only_native(database, natives)
    for word in database.words:
        pair = (word.source, word.target, word.folded, word.reading)
        weights[pair] += word.weight
        for country, share in word.origins.items():
            cluster = database.clusters.get(country, ANY_ORIGIN)
            vague = only_native.get(country, 0)
            for token, part in ((cluster, 1 - vague), (NATIVE, vague)):
                if part:
                    origins[pair][token] = origins[pair].get(token, 0) + part * share * word.weight
    return Dataset.from_list(
        [
            {
                **dict(zip(("source", "target", "folded", "reading"), pair, strict=True)),
                "weight": weight**count_power,
                "origins": list(origins[pair]) or [ANY_ORIGIN],
                "shares": list(origins[pair].values()) or [1.0],
            }
            for pair, weight in weights.items()
        ]
    )


def _only_native(database: NamesDatabase, natives: Collection[str]) -> dict[str, float]:
    """Less of a country with a very long list, whose convention would pass for the language's."""
    sizes: Counter[str] = Counter()
    for country, _ in {(word.country, word.target) for word in database.words}:
        sizes[country] += country in natives
    most = _MOST_FROM_ONE_COUNTRY * sizes.total()
    return {country: _ONLY_NATIVE * min(1, most / max(1, sizes[country])) for country in natives}


def streamed_records(paths: Sequence[str], database: NamesDatabase) -> Iterator[Record]:
    for path in paths:
        for pair in read_pairs(Path(path)):
            for target in pair.targets:
                yield {
                    "source": database.source.letters(pair.source),
                    "target": database.target.letters(target),
                    "folded": "",
                    "reading": pair.reading,
                    "origins": [database.clusters.get(pair.origin, ANY_ORIGIN)],
                    "shares": [1.0],
                }


def build_vocabulary(
    database: NamesDatabase, stream: Sequence[str], known: str = "", *, native: bool = False
) -> Vocabulary:
    characters: Counter[str] = Counter(known)
    for word in database.words:
        characters.update(word.source + word.target + word.reading)
    for record in islice(streamed_records(stream, database), 1_000_000):
        characters.update(record["source"] + record["target"] + record["reading"])
    profiles = (database.source, database.target)
    texts = ["".join(characters), *(p.folded(c) for p in profiles for c in characters)]
    return Vocabulary.train(texts, [*database.clusters.values(), *[NATIVE] * native], profiles)


class Examples:
    def __init__(
        self,
        database: NamesDatabase,
        vocabulary: Vocabulary,
        settings: TrainingSettings,
        seed: int,
        natives: Collection[str] = (),
    ) -> None:
        self._database, self._vocabulary, self._settings = database, vocabulary, settings
        self._seed = seed
        self._records = word_records(database, settings.count_power, natives)
        self._weights = np.array(self._records["weight"][:])
        self.per_epoch = float(self._weights.sum())

    def batches(self, start: int = 0, stride: int = 1) -> Iterator[Batch]:
        """Every `stride`-th batch from number `start` on; the same for the same seed."""
        size = self._settings.batch_size
        block_size = size * _BATCHES_PER_BLOCK
        streamed = round(block_size * self._settings.stream_share) if self._settings.stream else 0
        stored_records, stream_records = self._stored_epochs(), self._streamed_epochs()
        for block in count():
            records = [
                *islice(stored_records, block_size - streamed),
                *islice(stream_records, streamed),
            ]
            first = block * _BATCHES_PER_BLOCK
            if first + _BATCHES_PER_BLOCK <= start:
                continue
            rng = random.Random(f"{self._seed}:{block}")
            # Neighbours in this order need almost no padding.
            examples = sorted((self._draw(record, rng) for record in records), key=_lengths)
            order = rng.sample(range(0, block_size, size), _BATCHES_PER_BLOCK)
            for number, offset in enumerate(order, first):
                if number >= start and (number - start) % stride == 0:
                    yield self._collate(examples[offset : offset + size])

    def evaluation_batches(self, pairs: Iterable[tuple[str, str]]) -> list[Batch]:
        examples = sorted(
            (self._example("forward", source, target, "", ANY_ORIGIN) for source, target in pairs),
            key=_lengths,
        )
        size = self._settings.batch_size
        return [self._collate(examples[i : i + size]) for i in range(0, len(examples), size)]

    def _stored_epochs(self) -> Iterator[Record]:
        for epoch in count():
            rng = np.random.default_rng([self._seed, epoch])
            copies = np.floor(self._weights + rng.random(len(self._weights))).astype(int)
            rows = rng.permutation(np.repeat(np.arange(len(copies)), copies))
            for start in range(0, len(rows), 4096):
                columns = self._records[rows[start : start + 4096].tolist()]
                for values in zip(*columns.values(), strict=True):
                    yield dict(zip(columns, values, strict=True))

    def _streamed_epochs(self) -> Iterator[Record]:
        stream = IterableDataset.from_generator(
            streamed_records,
            gen_kwargs={"paths": list(self._settings.stream), "database": self._without_rows()},
        ).shuffle(seed=self._seed, buffer_size=100_000)
        for epoch in count():
            stream.set_epoch(epoch)
            records = iter(stream)
            first = next(records, None)
            if first is None:
                raise InputError(f"no pairs to stream in {', '.join(self._settings.stream)}")
            yield first
            yield from records

    def _without_rows(self) -> NamesDatabase:
        database = self._database
        return NamesDatabase(database.source, database.target, database.clusters, [], [])

    def _draw(self, record: Record, rng: random.Random) -> Example:
        shares = self._settings.task_shares
        task = rng.choices(list(shares), list(shares.values()))[0]
        if task == "reading" and not record["reading"]:
            task = "forward"
        # A folded target would teach misspellings, but it reads as well as any.
        if record["folded"] == "target":
            task = "channel"
        # A source that a model made is something to read, but nothing to learn to write.
        if record["folded"] == MADE:
            task = "forward"
        cluster = (
            ANY_ORIGIN if task == "channel" else rng.choices(record["origins"], record["shares"])[0]
        )
        if cluster != NATIVE and rng.random() < _HIDE_ORIGIN:
            cluster = ANY_ORIGIN
        source, target = record["source"], record["target"]
        if rng.random() < _FOLD_INPUT:
            if task == "channel":
                target = self._database.target.folded(target)
            else:
                source = self._database.source.folded(source)
        return self._example(task, source, target, record["reading"], cluster)

    def _example(self, task: Task, source: str, target: str, reading: str, cluster: str) -> Example:
        vocabulary, profile = self._vocabulary, self._database.target
        if task == "channel":
            source, key = target, self._database.source.key(source)
            output = [task_token("key", self._database.source), *vocabulary.encode(key)]
        elif task == "reading":
            output = [task_token("reading", profile), *vocabulary.encode(reading)]
        elif task == "backwards":
            output = [task_token(task, profile), *vocabulary.encode(profile.spell(target))[::-1]]
        else:
            output = [task_token("spelling", profile), *vocabulary.encode(profile.spell(target))]
        return (
            [vocabulary.ids[t] for t in vocabulary.input_tokens(source, cluster)[-MAX_POSITIONS:]],
            [vocabulary.ids[t] for t in (*output[:MAX_POSITIONS], END)],
        )

    def _collate(self, examples: Sequence[Example]) -> Batch:
        pad = self._vocabulary.pad_id
        inputs = _padded([source for source, _ in examples], pad)
        return {
            "input_ids": inputs,
            "attention_mask": inputs != pad,
            "decoder_input_ids": _padded([output[:-1] for _, output in examples], pad),
            "labels": _padded([output[1:] for _, output in examples], IGNORED_LABEL),
        }


def _lengths(example: Example) -> tuple[int, int]:
    inputs, outputs = map(len, example)
    return outputs, inputs if outputs % 2 else -inputs


def _padded(rows: Sequence[list[int]], pad: int) -> torch.Tensor:
    width = max(map(len, rows))
    return torch.tensor([row + [pad] * (width - len(row)) for row in rows])
