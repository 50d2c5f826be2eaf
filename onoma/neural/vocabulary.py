"""The network's tokens: characters, origins and tasks, held in a SentencePiece model."""

import io
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, get_args

import sentencepiece
from anyascii import anyascii

from onoma.language.profile import Profile

VOCABULARY_FILE = "vocabulary.model"
ANY_ORIGIN = "any"
NATIVE = "native"
"""Any of the countries where the language is at home."""
ASIDE = "aside"
"""The conventions of a corpus's lesser sources."""
END = "</s>"
_SPACE = "▁"

Form = Literal["spelling", "key", "backwards", "reading"]


def origin_token(cluster: str) -> str:
    return f"<origin:{cluster}>"


def task_token(form: Form, profile: Profile) -> str:
    """The decoder's first token, which says what to write and in which language."""
    return f"<{form}:{profile.code}>"


class Vocabulary:
    def __init__(self, model: bytes) -> None:
        self.model = model
        self._pieces = sentencepiece.SentencePieceProcessor(model_proto=model)
        self.tokens: list[str] = [self._pieces.id_to_piece(i) for i in range(len(self._pieces))]
        self.ids = {token: index for index, token in enumerate(self.tokens)}
        self.pad_id: int = self._pieces.pad_id()

    @classmethod
    def load(cls, folder: Path) -> "Vocabulary":
        return cls((folder / VOCABULARY_FILE).read_bytes())

    @classmethod
    def train(
        cls, texts: Iterable[str], clusters: Iterable[str], profiles: Iterable[Profile]
    ) -> "Vocabulary":
        controls = [origin_token(cluster) for cluster in (ANY_ORIGIN, *sorted(set(clusters)))]
        controls += [task_token(form, profile) for profile in profiles for form in get_args(Form)]
        characters = sorted({character for text in texts for character in _decomposed(text)})
        model = io.BytesIO()
        sentencepiece.SentencePieceTrainer.train(
            sentence_iterator=(f"{character} {character}" for character in characters),
            model_writer=model,
            model_type="char",
            vocab_size=len(characters) + len(controls) + 8,
            hard_vocab_limit=False,
            character_coverage=1.0,
            use_all_vocab=True,
            control_symbols=controls,
            normalization_rule_name="identity",
            add_dummy_prefix=False,
            pad_id=3,
            minloglevel=2,
        )
        return cls(model.getvalue())

    def input_tokens(self, letters: str, cluster: str) -> list[str]:
        """Spaces are dropped, so a compound reads the same joined or split."""
        return [*self.encode(letters.replace(" ", "")), origin_token(cluster)]

    def encode(self, text: str) -> list[str]:
        """An unknown character becomes its nearest known letters, or is left out."""
        known = _decomposed(text)
        if not self.ids.keys() >= set(known):
            known = "".join(c if c in self.ids else self._stand_in(c) for c in known)
        # Every piece is one character, so this is what SentencePiece gives, at far less cost.
        return list(_SPACE.join(filter(None, known.split(" "))).rstrip(_SPACE))

    def decode(self, tokens: Iterable[str]) -> str:
        text = "".join(token for token in tokens if len(token) == 1).replace(_SPACE, " ")
        return unicodedata.normalize("NFC", " ".join(text.split()))

    def _stand_in(self, character: str) -> str:
        if character == " ":
            return character
        return "".join(letter for letter in anyascii(character).lower() if letter in self.ids)


def _decomposed(text: str) -> str:
    # Accents, hamza and Hangul letters become tokens of their own, shared by all their carriers.
    return unicodedata.normalize("NFD", text)
