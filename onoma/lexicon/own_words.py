"""How common each word is in the names of the source language's own people."""

import math
import zlib
from bisect import bisect_left
from collections.abc import Mapping

import numpy as np

from onoma.lexicon.arrays import Arrays

OWN_WORDS = "own-words"
"""Its folder among a bundle's tables."""
_STEPS = 15
_LOG_OF_RAREST = -16


class OwnWords:
    """Each word is one number: the upper bits of its hash, and below them its commonness."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self._packed = arrays["packed"].data

    @classmethod
    def of(cls, shares: Mapping[str, float]) -> "OwnWords":
        packed = [
            _hashed(key) | min(max(round(math.log(share)) - _LOG_OF_RAREST, 1), _STEPS)
            for key, share in shares.items()
        ]
        return cls({"packed": np.sort(np.array(packed, np.uint32))})

    def commonness(self, key: str) -> int:
        """0 for a word that is not listed, and then a step for each factor of e in its share."""
        hashed = _hashed(key)
        row = bisect_left(self._packed, hashed)
        found = self._packed[row] - hashed if row < len(self._packed) else 0
        return found if found <= _STEPS else 0


def _hashed(key: str) -> int:
    return zlib.crc32(key.encode(errors="surrogatepass")) & ~_STEPS
