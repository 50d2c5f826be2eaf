"""Tell a Japanese name from a Chinese one, where both are written in the same characters."""

import math
from collections.abc import Sequence

import numpy as np

from onoma.language.own_names import own_naming
from onoma.language.parts import DOTS
from onoma.language.profile import Profile
from onoma.lexicon.arrays import Floats

# In log-odds for Japanese. Fitted on dev names and made ones: benchmarks/kanji.py --fit
WEIGHTS = {
    "bias": 1.89,
    "as Japanese": 0.70,
    "as Chinese": -0.40,
    "as foreign": 0.90,
    "Chinese shape": -4.11,
    "surname's rank": 0.38,
    "characters": 1.76,
    "two characters": 1.65,
    "spaced": 1.53,
    "dotted": -5.00,
    "not in Japan's sets": -3.00,
    "not in China's sets": 2.87,
    "fame as a place": -1.88,
}
PRIOR = {
    "dotted": -5.0,
    "as Japanese": 1.0,
    "as Chinese": -1.0,
    "not in Japan's sets": -3.0,
    "not in China's sets": 3.0,
}
"""Where the fit starts. A sign that hardly any Japanese name has stays there."""
_MOST_FAME = 8
_JAPANESE_SETS, _CHINESE_SETS = ("cp932",), ("gb2312", "big5")


def han_signs(
    text: str, as_japanese: float, as_chinese: Sequence[float], chinese: Profile, fame: float
) -> Floats:
    """In the order of `WEIGHTS`. `as_chinese` has its log-likelihoods as native and as foreign."""
    letters = [c for c in text if chinese.owns(c)]
    split = own_naming(chinese).split(chinese.letters(text))
    native, foreign = as_chinese
    return np.array(
        [
            *(1, as_japanese, np.logaddexp(native, foreign), np.tanh((foreign - native) / 4)),
            *(split is not None, math.log(split.rank) if split else 0),
            *(len(letters), len(letters) == 2, len(text.split()) > 1, any(d in text for d in DOTS)),
            any(_is_outside(c, _JAPANESE_SETS) for c in letters),
            any(_is_outside(c, _CHINESE_SETS) for c in letters),
            min(max(fame, 0), _MOST_FAME),
        ],
        float,
    )


def _is_outside(character: str, code_pages: Sequence[str]) -> bool:
    """A country's code pages hold the forms of characters that it uses."""
    return not any(character.encode(code_page, "ignore") for code_page in code_pages)
