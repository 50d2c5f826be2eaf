"""Spell names in the pieces of a `transformers` tokenizer, and find pieces that resemble them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from weakref import WeakKeyDictionary

from onoma.errors import InputError
from onoma.language.tokens import grammar_of
from onoma.lexicon.lexicon import WORD_COUNTS
from onoma.spelling.model import Model

_WORD_MARKS = "▁Ġ "
_SKELETONS = 2
# Shorter pieces are mostly the starts of words, whether or not they are words too.
_SHORTEST_ORDINARY_WORD = 5
_ORDINARY = WORD_COUNTS.index("ordinary")


class Pieces:
    def __init__(self, model: Model, tokenizer: Any) -> None:
        if not callable(tokenizer) or not hasattr(tokenizer, "get_vocab"):
            raise InputError(
                f"a {type(tokenizer).__name__} is not a tokenizer of transformers: "
                "give the one that AutoTokenizer loads for the model"
            )
        self._tokenizer, self._resources = tokenizer, model.resources
        known = model.extension(_no_vocabularies)
        if tokenizer not in known:
            known[tokenizer] = self._word_starts()
        self._by_skeleton = known[tokenizer]

    def of(self, text: str) -> tuple[int, ...]:
        """Nothing if the vocabulary cannot write the text."""
        # A many-to-many tokenizer has one vocabulary, and no target side until it has a language.
        side = "text" if getattr(self._tokenizer, "tgt_lang", "") is None else "text_target"
        try:
            tokens = self._tokenizer(**{side: text}, add_special_tokens=False)["input_ids"]
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(
                f"the tokenizer cannot write {text.strip()!r} as a translation ({error!r}): "
                "check its tgt_lang"
            ) from error
        return () if self._tokenizer.unk_token_id in tokens else tuple(tokens)

    def is_blank(self, token: int) -> bool:
        return not self._tokenizer.decode([token]).strip()

    def resembling(self, word: str) -> set[int]:
        """The capitalised pieces with which another spelling of the word might start."""
        return {
            token
            for skeleton in self._skeletons(self._resources.target.key(word))
            for size in range(1, len(skeleton) + 1)
            for token in self._by_skeleton.get(skeleton[:size], ())
        }

    def _word_starts(self) -> dict[str, list[int]]:
        lexicon, target = self._resources.lexicon, self._resources.target
        stop_words = set(grammar_of(target.code).stop_words.split())
        keys = {
            token: key
            for piece, token in self._tokenizer.get_vocab().items()
            if piece[:1] in _WORD_MARKS and piece[1:].istitle() and target.owns(piece[1])
            if (key := target.key(piece[1:])) not in stop_words
        }
        counts = lexicon.log_counts(lexicon.find(keys.values()))
        by_skeleton = defaultdict(list)
        for (token, key), ordinary in zip(keys.items(), counts[:, _ORDINARY], strict=True):
            if not ordinary or len(key) < _SHORTEST_ORDINARY_WORD:
                for skeleton in self._skeletons(key):
                    by_skeleton[skeleton].append(token)
        return dict(by_skeleton)

    def _skeletons(self, key: str) -> Iterator[str]:
        """With a mark for an opening vowel, which a skeleton alone would lose."""
        skeletons = self._resources.lexicon.skeletons
        mark = "" if key and skeletons.of(key[0] + "a", limit=1)[0] else "^"
        return (mark + skeleton for skeleton in skeletons.of(key, limit=_SKELETONS))


def _no_vocabularies(_: Model) -> "WeakKeyDictionary[Any, dict[str, list[int]]]":
    return WeakKeyDictionary()
