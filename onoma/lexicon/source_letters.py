"""What the source names of a bundle look like, to tell its language from others of its script."""

from collections.abc import Sequence
from itertools import starmap

from onoma.lexicon.arrays import Arrays, Floats
from onoma.lexicon.letter_model import END, START, LetterModel

SOURCE_LETTERS = "source-letters"
"""Its folder among a bundle's tables."""
KINDS = ("native", "foreign")
MOST_ORDER = 3


class SourceLetters:
    """A letter model of the language's native names, and one of the foreign ones."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self._models = [
            LetterModel({name: arrays[f"{kind}-{name}"] for name in ("hashes", "roots", "shape")})
            for kind in KINDS
        ]
        self.attested_weights: Floats = arrays["attested-weights"]
        """How much of the attested pairs' weight is of each kind."""

    @classmethod
    def of(cls, models: Sequence[LetterModel], attested_weights: Floats) -> "SourceLetters":
        arrays = {
            f"{kind}-{name}": array
            for kind, model in zip(KINDS, models, strict=True)
            for name, array in model.arrays.items()
        }
        return cls(arrays | {"attested-weights": attested_weights})

    def log_probabilities(self, word: str) -> list[float]:
        """For each of `KINDS`."""
        text = START * MOST_ORDER + word + END
        steps = [(text[n - MOST_ORDER : n], text[n]) for n in range(MOST_ORDER, len(text))]
        return [sum(starmap(model.log_probability, steps)) for model in self._models]
