"""What the source names of a bundle look like, to tell its language from others of its script."""

import zlib
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from onoma.lexicon.arrays import Arrays, Floats, find_one
from onoma.lexicon.letter_model import END, START, LetterModel

SOURCE_LETTERS = "source-letters"
"""Its folder among a bundle's tables."""
KINDS = ("native", "foreign")
MOST_ORDER = 3
_CACHED_STEPS = 20_000


class SourceLetters:
    """A letter model of the language's native names, and one of the foreign ones."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self._models = [
            LetterModel({name: arrays[f"{kind}-{name}"] for name in ("hashes", "roots", "shape")})
            for kind in KINDS
        ]
        self._step = lru_cache(_CACHED_STEPS)(self._last_letter)
        self.attested_weights: Floats = arrays["attested-weights"]
        """How much of the attested pairs' weight is of each kind."""

    @classmethod
    def of(
        cls, models: Sequence[LetterModel], attested_weights: Floats, borne: Mapping[str, float]
    ) -> "SourceLetters":
        """`borne` holds words in the target's letters, with their shares of the natives' names."""
        shares = dict(sorted((_hashed(word), share) for word, share in borne.items()))
        arrays = {
            f"{kind}-{name}": array
            for kind, model in zip(KINDS, models, strict=True)
            for name, array in model.arrays.items()
        }
        arrays["attested-weights"] = attested_weights
        if shares:
            arrays["borne-hashes"] = np.array(list(shares), np.uint32)
            arrays["borne-logs"] = np.log(list(shares.values())).astype(np.float16)
        return cls(arrays)

    def log_share_borne(self, word: str) -> float:
        """Of a word in the target's letters, among the words of the natives' names."""
        hashes = self.arrays.get("borne-hashes")
        row = -1 if hashes is None else find_one(hashes, _hashed(word))
        return float(self.arrays["borne-logs"][row]) if row >= 0 else -np.inf

    def log_probabilities(self, word: str) -> list[float]:
        """For each of `KINDS`."""
        text = START * MOST_ORDER + word + END
        steps = [self._step(text[n - MOST_ORDER + 1 : n + 1]) for n in range(MOST_ORDER, len(text))]
        return [*map(sum, zip(*steps, strict=True))]

    def _last_letter(self, ngram: str) -> tuple[float, ...]:
        return tuple([model.log_probability(ngram[:-1], ngram[-1]) for model in self._models])


def _hashed(word: str) -> int:
    return zlib.crc32(word.encode())
