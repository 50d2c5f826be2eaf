"""Favour the suggested spellings while a `transformers` model generates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from onoma.errors import InputError
from onoma.mt.suggestions import Suggestion, suggest
from onoma.transliterator import Transliterator


class _Spelling(NamedTuple):
    tokens: tuple[int, ...]
    bonus: float


Mention = Sequence[_Spelling]


class NameLogitsProcessor:
    """Pass it to `generate` in `logits_processor`, for the same `sources` in the same order.

    A spelling earns up to `strength`, in log-probability, spread over its pieces. Each mention
    earns once, and what a spelling has earned is taken back if it is left unfinished.
    """

    def __init__(
        self,
        model: Transliterator,
        sources: Sequence[str],
        tokenizer: Any,
        *,
        strength: float = 8.0,
        nbest: int = 3,
    ) -> None:
        self._sentences = [
            [_spellings(name, tokenizer, strength) for name in names]
            for names in suggest(model, sources, nbest)
        ]

    def __call__(self, input_ids: Any, scores: Any) -> Any:
        if not self._sentences or len(input_ids) % len(self._sentences):
            raise InputError(
                f"a batch of {len(input_ids)} rows cannot belong to {len(self._sentences)} sources"
            )
        beams = len(input_ids) // len(self._sentences)
        scores = scores.clone()
        # Beams change places between steps, so each row's state is read from its tokens anew.
        for row, written in enumerate(input_ids.tolist()):
            open_spellings = _unwritten(self._sentences[row // beams], written)
            progress = [
                (s, n)
                for s in open_spellings
                for n in range(len(s.tokens))
                if tuple(written[len(written) - n :]) == s.tokens[:n]
            ]
            earned = max((s.bonus * n / len(s.tokens) for s, n in progress), default=0.0)
            gains: dict[int, float] = {}
            for spelling, n in progress:
                token = spelling.tokens[n]
                gains[token] = max(
                    gains.get(token, 0), spelling.bonus * (n + 1) / len(spelling.tokens)
                )
            scores[row] -= earned
            for token, gain in gains.items():
                scores[row, token] += gain
        return scores


def _spellings(suggestion: Suggestion, tokenizer: Any, strength: float) -> Mention:
    best = max(suggestion.spellings.values())
    spellings = {}
    for text, share in reversed(suggestion.spellings.items()):
        # Byte-level vocabularies spell a word otherwise after a space.
        for form in (text, f" {text}"):
            tokens = tuple(tokenizer(text_target=form, add_special_tokens=False)["input_ids"])
            if tokens and tokenizer.unk_token_id not in tokens:
                spellings[tokens] = strength * suggestion.name.probability * (share / best) ** 0.5
    return [_Spelling(*item) for item in spellings.items()]


def _unwritten(mentions: Sequence[Mention], written: list[int]) -> list[_Spelling]:
    """The spellings of the mentions that are not yet in the output. A place serves one mention."""
    taken: set[int] = set()
    remaining: list[_Spelling] = []
    for mention in sorted(mentions, key=lambda m: -max((len(s.tokens) for s in m), default=0)):
        places = (
            range(start, start + len(s.tokens))
            for s in mention
            for start, token in enumerate(written)
            if token == s.tokens[0] and tuple(written[start : start + len(s.tokens)]) == s.tokens
        )
        if place := next((place for place in places if taken.isdisjoint(place)), None):
            taken.update(place)
        else:
            remaining += mention
    return remaining
