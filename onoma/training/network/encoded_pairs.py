"""Word pairs as flat arrays of token numbers, from which a batch is cut without a Python loop."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from enum import IntEnum
from itertools import accumulate, islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from onoma.data.database import MADE
from onoma.language.profile import Profile
from onoma.lexicon.arrays import Arrays, Floats, Ids, ranges
from onoma.neural.vocabulary import Vocabulary, origin_token
from onoma.training.network.records import Record
from onoma.training.network.transformer import MAX_POSITIONS

_CHUNK = 50_000
# SentencePiece's token for a space.
_SPACE = "▁"
_TYPES = {
    "tokens": np.uint16,
    "starts": np.int64,
    "lengths": np.uint8,
    "writable": np.uint8,
    "origin_tokens": np.uint16,
    "origin_bounds": np.float64,
}


class Text(IntEnum):
    """The texts that are kept of each pair: four for the network to read, and three to write."""

    SOURCE = 0
    FOLDED_SOURCE = 1
    TARGET = 2
    FOLDED_TARGET = 3
    SOURCE_KEY = 4
    SPELLING = 5
    READING = 6


class Writable(IntEnum):
    """Which sides of a pair the network may learn to write."""

    BOTH = 0
    # Learning to write a folded target would teach misspellings, so it is only an input.
    SOURCE = 1
    # Likewise, a source that a model made up is only an input.
    TARGET = 2


class EncodedPairs:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self.lengths = arrays["lengths"].reshape(-1, len(Text))
        self.writable = arrays["writable"]

    def __len__(self) -> int:
        return len(self.lengths)

    @classmethod
    def load(cls, folder: Path) -> "EncodedPairs":
        """Mapped from disk, so the pairs need not fit in memory and all processes share them."""
        maps = {name: np.memmap(folder / name, kind, "r") for name, kind in _TYPES.items()}
        return cls({name: np.asarray(array) for name, array in maps.items()})

    def origins(self, rows: Ids, chances: Floats) -> Ids:
        """An origin token for each row, drawn by the pair's shares with a number from 0 to 1."""
        # The bounds of row n rise to n + 1, so one search serves all rows.
        places = self._arrays["origin_bounds"].searchsorted(
            np.minimum(rows + chances, np.nextafter(rows + 1.0, 0)), "right"
        )
        return np.asarray(self._arrays["origin_tokens"][places], np.int64)

    def tokens(
        self, rows: Ids, texts: Ids, width: int, backwards: NDArray[np.bool_] | bool = False
    ) -> NDArray[np.uint16]:
        """One `Text` of each row, as a matrix. What follows a text's end there means nothing."""
        lengths, own = self.lengths[rows].astype(np.int64), (np.arange(len(rows)), texts)
        ends = self._arrays["starts"][rows] + lengths.cumsum(axis=1)[own]
        firsts = np.where(backwards, ends - 1, ends - lengths[own])
        steps = np.where(backwards, -1, 1).reshape(-1, 1) * np.arange(width)
        return np.asarray(self._arrays["tokens"].take(firsts[:, None] + steps, mode="clip"))


class PairEncoder:
    def __init__(self, vocabulary: Vocabulary, source: Profile, target: Profile) -> None:
        self._vocabulary, self._source, self._target = vocabulary, source, target

    def encode(self, records: Iterable[Record]) -> EncodedPairs:
        chunks = list(self._chunks(records))
        return EncodedPairs({name: np.concatenate([c[name] for c in chunks]) for name in _TYPES})

    def write(self, records: Iterable[Record], folder: Path) -> int:
        """For `EncodedPairs.load`, in constant memory. Gives the number of pairs."""
        folder.mkdir()
        count = 0
        with ExitStack() as stack:
            files = {name: stack.enter_context((folder / name).open("wb")) for name in _TYPES}
            for chunk in self._chunks(records):
                count += len(chunk["starts"])
                for name, file in files.items():
                    file.write(chunk[name].tobytes())
        return count

    def _chunks(self, records: Iterable[Record]) -> Iterator[Arrays]:
        remaining, first_row, first_token = iter(records), 0, 0
        writable = {"target": Writable.SOURCE, MADE: Writable.TARGET}
        while chunk := list(islice(remaining, _CHUNK)):
            tokens, lengths = self._tokenise([text for r in chunk for text in self._texts(r)])
            sizes = lengths.reshape(-1, len(Text)).sum(axis=1)
            arrays: dict[str, Any] = {
                "tokens": tokens,
                "starts": first_token + sizes.cumsum() - sizes,
                "lengths": lengths,
                "writable": [writable.get(record.folded, Writable.BOTH) for record in chunk],
                "origin_tokens": [
                    self._vocabulary.ids[origin_token(name)] for r in chunk for name in r.origins
                ],
                "origin_bounds": [
                    row + bound
                    for row, record in enumerate(chunk, first_row)
                    for bound in _cumulative(list(record.origins.values()))
                ],
            }
            yield {name: np.asarray(arrays[name], kind) for name, kind in _TYPES.items()}
            first_row, first_token = first_row + len(chunk), first_token + len(tokens)

    def _texts(self, record: Record) -> tuple[str, ...]:
        """In the order of `Text`. What is read has no spaces, as in `Vocabulary.input_tokens`."""
        source, target = record.source.replace(" ", ""), record.target.replace(" ", "")
        return (
            *(source, self._source.folded(source), target, self._target.folded(target)),
            self._source.key(record.source),
            self._target.spell(record.target),
            " ".join(record.reading.split()),
        )

    def _tokenise(self, texts: Sequence[str]) -> tuple[Ids, Ids]:
        """The tokens of all the texts, one after another, and each text's number of them.

        Tokens are characters, so one translation does what a call of `encode` for each would.
        """
        vocabulary = self._vocabulary
        joined = unicodedata.normalize("NFD", "\n".join(texts) + "\n")
        table = {
            ord(character): "".join(chr(vocabulary.ids[t]) for t in vocabulary.encode(character))
            for character in set(joined)
        }
        table |= {ord(" "): chr(vocabulary.ids[_SPACE]), ord("\n"): chr(vocabulary.pad_id)}
        tokens = np.frombuffer(joined.translate(table).encode("utf-32-le"), np.uint32)
        ends = np.flatnonzero(tokens == vocabulary.pad_id)
        starts = np.append(0, ends[:-1] + 1)
        # One position is left for the origin or the task.
        lengths = np.minimum(ends - starts, MAX_POSITIONS - 1)
        return tokens[ranges(starts, starts + lengths)].astype(np.int64), lengths


def _cumulative(shares: Sequence[float]) -> list[float]:
    total = sum(shares) or 1.0
    return [*(so_far / total for so_far in accumulate(shares[:-1])), 1.0]
