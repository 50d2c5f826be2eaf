"""A linear-chain conditional random field, stored in CRFsuite's format.

python-crfsuite has no wheel for some platforms, so it is needed only to train one. Reading the file
and the forward-backward algorithm are done here.
"""

import struct
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, repeat
from pathlib import Path
from typing import Any

import numpy as np

from onoma.errors import InputError

Description = Sequence[Sequence[str]]
"""For each token of a sentence, the strings that hold of it."""

# The file's mark, then the offsets of its weights, its labels and its attributes.
_HEADER = struct.Struct("<4s24x3I")
_WEIGHTS_HEADER, _STRINGS_HEADER = struct.Struct("<8xI"), struct.Struct("<16x2I")
_STRING_SIZE = struct.Struct("<4xI")
_WEIGHT = np.dtype([("is_transition", "<u4"), ("row", "<u4"), ("label", "<u4"), ("value", "<f8")])


class RandomField:
    def __init__(self, path: Path) -> None:
        """Raises `ValueError` for a file of another kind, or one that is cut short."""
        stored = path.read_bytes()
        try:
            mark, weights_at, labels_at, attributes_at = _HEADER.unpack_from(stored)
            if mark != b"lCRF":
                raise ValueError(f"{path.name} is not a CRFsuite model")
            self.labels = _strings(stored, labels_at)
            self._rows = {own: row for row, own in enumerate(_strings(stored, attributes_at))}
            (count,) = _WEIGHTS_HEADER.unpack_from(stored, weights_at)
            weights = np.frombuffer(stored, _WEIGHT, count, weights_at + _WEIGHTS_HEADER.size)
            # A last row of zeros stands for every attribute that the field does not know.
            self._weights = np.zeros((len(self._rows) + 1, len(self.labels)))
            transitions = np.zeros((len(self.labels), len(self.labels)))
            for is_transition, table in enumerate((self._weights, transitions)):
                own = weights[weights["is_transition"] == is_transition]
                table[own["row"], own["label"]] = own["value"]
        except (struct.error, IndexError) as error:
            raise ValueError(f"{path.name} is damaged") from error
        self._transitions = np.exp(transitions)

    def marginals(self, description: Description) -> list[dict[str, float]]:
        """For each token, the probability of each label. Every token needs an attribute."""
        sizes = np.array([*map(len, description)])
        rows = map(self._rows.get, chain.from_iterable(description), repeat(-1))
        weights = self._weights.take(np.fromiter(rows, np.intp), axis=0)
        scores = np.add.reduceat(weights, sizes.cumsum() - sizes)
        forward = np.exp(scores - scores.max(axis=1, keepdims=True))
        states, backward = forward.copy(), np.ones_like(forward)
        # Each step is rescaled, which changes no ratio and keeps a long line from underflowing.
        for place in range(1, len(states)):
            step = (forward[place - 1] @ self._transitions) * states[place]
            forward[place] = step / step.sum()
            step = self._transitions @ (backward[-place] * states[-place])
            backward[-place - 1] = step / step.sum()
        joint = forward * backward
        shares = (joint / joint.sum(axis=1, keepdims=True)).tolist()
        return [dict(zip(self.labels, own, strict=True)) for own in shares]


def _strings(stored: bytes, start: int) -> list[str]:
    """Those of one of the file's tables, in the order of their numbers. Each ends in a zero."""
    count, index_at = _STRINGS_HEADER.unpack_from(stored, start)
    strings = []
    for offset in np.frombuffer(stored, "<u4", count, start + index_at).tolist():
        (size,) = _STRING_SIZE.unpack_from(stored, start + offset)
        first = start + offset + _STRING_SIZE.size
        strings.append(stored[first : first + size - 1].decode())
    return strings


def field_trainer() -> Any:
    """The library's class. Call this before any long preparation, to fail early."""
    try:
        from pycrfsuite import Trainer
    except ImportError as error:
        raise InputError(
            "training a tagger needs python-crfsuite, which has no wheel for some platforms: "
            'install a C++ compiler, and run pip install ".[tagger]" in the Onoma checkout'
        ) from error
    return Trainer


def train_field(
    examples: Iterable[tuple[Description, Sequence[str]]],
    settings: Mapping[str, object],
    path: Path,
) -> None:
    """From described sentences and their labels, with CRFsuite's own settings."""
    trainer = field_trainer()(params=dict(settings), verbose=False)
    for description, labels in examples:
        trainer.append(description, labels)
    trainer.train(str(path))
