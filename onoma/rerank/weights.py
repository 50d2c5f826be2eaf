"""The ranker's tuned numbers as a bundle stores them, and the scores that they give."""

import math
from collections.abc import Mapping, Sequence

import msgspec
import numpy as np

from onoma.lexicon.arrays import Floats

# Rounded to these steps, values and weights multiply and add exactly. So no score depends on the
# order of BLAS's sums, which varies with the rest of the batch.
_VALUE_STEP, _WEIGHT_STEP = 2.0**-10, 2.0**-20
# A larger product wakes BLAS's threads, which then spin on the cores that the workers need.
_ROWS_AT_ONCE = 64


class HiddenLayer(msgspec.Struct, frozen=True):
    inputs: dict[str, tuple[float, ...]]
    """By feature, its weight in each unit."""
    biases: tuple[float, ...]
    outputs: tuple[float, ...]


class Weights(msgspec.Struct, frozen=True):
    """Weights by feature name. A feature that is not named has none."""

    shortlist: dict[str, float] = {}
    """Over the cheap features: which candidates are worth running the network on."""
    words: dict[str, float] = {}
    names: dict[str, float] = {}
    top_is_right: dict[str, float] = {}
    other_is_right: dict[str, float] = {}
    shortlist_layer: HiddenLayer | None = None
    words_layer: HiddenLayer | None = None
    native: dict[str, float] = {}
    """Whether a name is a native's."""
    own_split: dict[str, float] = {}
    """Whether letters with no spaces are a surname and a given name."""
    risk: dict[str, float] = {}


# These features carry their hand-set weights, from `settings`, in their values.
FIXED = dict.fromkeys(
    (
        *("in_your_lexicon", "in_your_pairs", "your_words"),
        *("vowel_marks", "marked_letters", "unfaithful"),
    ),
    1.0,
)


def as_vector(weights: Mapping[str, float], names: Sequence[str]) -> Floats:
    return np.array([weights.get(name, FIXED.get(name, 0.0)) for name in names])


def chance_of(log_odds: float) -> float:
    return (1 + math.tanh(log_odds / 2)) / 2


def weighed(values: Floats, vector: Floats) -> Floats:
    """`values @ vector`, except that a row's last bit never depends on where it stands."""
    scores: Floats = np.multiply(values, vector, order="C").sum(axis=1)
    return scores


class Scorer:
    def __init__(
        self, names: Sequence[str], weights: Mapping[str, float], layer: HiddenLayer | None = None
    ) -> None:
        self.names, self._vector = names, as_vector(weights, names)
        units = len(layer.biases) if layer else 0
        rows = [layer.inputs.get(name, (0,) * units) for name in names] if layer else []
        self._inputs = _on_grid(np.array(rows).reshape(len(names), units), _WEIGHT_STEP)
        self._biases = np.array(layer.biases if layer else ())
        self._outputs = np.array(layer.outputs if layer else ())

    def scores(self, values: Floats) -> Floats:
        """For each row of feature values."""
        scores = weighed(values, self._vector)
        if len(self._outputs):
            scores += weighed(np.maximum(self._sums(values), 0), self._outputs)
        return scores

    def weights_at(self, values: Floats) -> tuple[Floats, float]:
        """The weights that hold for this candidate, and the constant that completes its score.

        The hidden units are each on or off, so near any candidate the score is a weighted sum.
        """
        active = self._outputs * (self._sums(values[None])[0] > 0)
        return self._vector + self._inputs @ active, float(self._biases @ active)

    def _sums(self, values: Floats) -> Floats:
        rounded, starts = _on_grid(values, _VALUE_STEP), range(0, len(values), _ROWS_AT_ONCE)
        products = [rounded[start : start + _ROWS_AT_ONCE] @ self._inputs for start in starts]
        sums: Floats = np.concatenate(products) + self._biases
        return sums


def _on_grid(values: Floats, step: float) -> Floats:
    rounded: Floats = np.rint(values / step) * step
    return rounded
