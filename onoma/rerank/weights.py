"""The tuned numbers of the ranker, as a bundle stores them."""

from collections.abc import Mapping, Sequence

import msgspec
import numpy as np

from onoma.lexicon.arrays import Floats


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


# These are in log-odds already, and no dev name could tune them.
FIXED = dict.fromkeys(
    (
        *("in_your_lexicon", "in_your_pairs", "vowel_marks", "marked_letters", "unfaithful"),
        *("renown", "own_standard", "someone_else"),
    ),
    1.0,
)


def as_vector(weights: Mapping[str, float], names: Sequence[str]) -> Floats:
    return np.array([weights.get(name, FIXED.get(name, 0.0)) for name in names])


def weighed(values: Floats, vector: Floats) -> Floats:
    """`values @ vector`, except that a row's last bit never depends on where it stands."""
    scores: Floats = np.multiply(values, vector, order="C").sum(axis=1)
    return scores
