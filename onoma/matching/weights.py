"""The weights of matching, for a bundle that does not have its own."""

from collections.abc import Mapping
from math import inf

# Those of `ar-en`. They apply to calibrated scores and to counts, so they suit any pair of scripts.
DEFAULT_WEIGHTS = {
    "cross_bias": 1.0,
    "cross_letters": 0.69,
    "cross_channel": 0.03,
    "cross_other_skeleton": -0.8,
    "cross_attested": 1.31,
    "cross_usual": 1.87,
    "cross_source_known_otherwise": -0.48,
    "cross_target_known_otherwise": -0.73,
    "cross_both_known_otherwise": 0.03,
    "cross_guessed": 0.0,
    "cross_edits_from_guess": 0.0,
    "cross_other_gender": 0.0,
    "same_bias": 1.36,
    "same_through_other_script": 1.09,
    "same_shared_spellings": 3.77,
    "same_edits": -2.2,
    "same_other_skeleton": -0.4,
    "same_outline": 0.41,
    "same_both_known_otherwise": -0.5,
    "name_bias": 3.8,
    "name_fit": 2.2,
    "name_sureness": 0.93,
    "name_rarity": 1.19,
    "name_initials": -0.8,
    "name_cut": -1.0,
    "name_nickname": -2.5,
    "name_joined": -0.2,
    "name_optional": -0.42,
    "name_missing_first": -7.0,
    "name_missing_middle": -1.0,
    "name_missing_last": -1.4,
    "name_extra_on_both": -5.0,
    "name_lone_word": -3.5,
    "name_no_word": -4.0,
    "name_reordered": -0.5,
    "name_reordered_given": -5.2,
    "name_notable": 0.5,
}
_LETTER_WEIGHTS = {"bias": 2.0, "rule_cost": -3.0, "source_length": 0.3}

# Fitted weights are kept in these ranges, so that the table in docs/matching.md holds for any
# sample: a missing title costs little, and a missing first name much.
_BOUNDS = {
    "name_cut": (-1.5, -0.2),
    "name_nickname": (-2.5, -2.5),
    "name_joined": (-1.0, -0.2),
    "cross_letters": (0.3, inf),
    "cross_other_skeleton": (-inf, 0.0),
    "cross_edits_from_guess": (-inf, 0.0),
    "cross_other_gender": (-inf, 0.0),
    "name_bias": (3.8, 5.5),
    "name_fit": (2.2, inf),
    "name_sureness": (0.3, 2.5),
    "name_rarity": (0.5, 1.2),
    "name_notable": (0.0, 0.5),
    "name_optional": (-0.5, -0.2),
    "name_initials": (-1.2, -1.0),
    "name_missing_middle": (-1.2, -1.0),
    "name_missing_last": (-1.8, -1.4),
    "name_missing_first": (-inf, -7.0),
    "name_extra_on_both": (-inf, -5.0),
    "name_lone_word": (-inf, -3.5),
    "name_no_word": (-inf, -4.0),
    "name_reordered": (-0.5, -0.2),
    "name_reordered_given": (-inf, -5.2),
}


def bounded(weights: Mapping[str, float]) -> dict[str, float]:
    limits = ((name, *_BOUNDS.get(name, (-inf, inf))) for name in weights)
    return {name: min(max(weights[name], least), most) for name, least, most in limits}


def with_defaults(stored: Mapping[str, float]) -> dict[str, float]:
    """A bundle of format 1 holds only the weights of `LETTER_FEATURES`."""
    return bounded({**DEFAULT_WEIGHTS, **(stored or _LETTER_WEIGHTS)})
