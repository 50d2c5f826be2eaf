"""Favour the suggested spellings while a `transformers` model generates."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from onoma.errors import InputError
from onoma.mt.suggestions import Suggestion, suggest
from onoma.transliterator import Transliterator

# Help with a name's first letters stays small: the model, not the suggestion, decides its place.
_MOST_HELP_TO_START = 2.0


class _Spelling(NamedTuple):
    tokens: tuple[int, ...]
    opening: int
    """The place of the first piece with a letter in it."""
    trust: float


Mention = Sequence[_Spelling]


class NameLogitsProcessor:
    """Pass it to `generate` in `logits_processor`, for the same `sources` in the same order.

    Where the model starts a suggested spelling, each further piece is raised by up to `strength`
    in log-probability, and never above certainty. A mention that is written gets no more help.
    """

    def __init__(
        self,
        model: Transliterator,
        sources: Sequence[str],
        tokenizer: Any,
        *,
        strength: float = 10.0,
        nbest: int = 3,
    ) -> None:
        self._strength = strength
        self._sentences = [
            [_spellings(name, tokenizer) for name in names]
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
            unwritten = _unwritten(self._sentences[row // beams], written)
            self._raise_next_pieces(scores[row], unwritten, written)
        return scores

    def _raise_next_pieces(
        self, scores: Any, spellings: Sequence[_Spelling], written: list[int]
    ) -> None:
        certain, to_start = scores.logsumexp(0).item(), min(self._strength, _MOST_HELP_TO_START)
        raised: dict[int, float] = {}
        advanced = 0.0
        for tokens, opening, trust in spellings:
            for done in range(opening, len(tokens)):
                if tuple(written[len(written) - done :]) == tokens[:done]:
                    score = scores[tokens[done]].item()
                    if done == opening:
                        score += to_start * trust
                    else:
                        advanced = max(advanced, to_start * trust)
                        ceiling = max(score, certain + math.log(trust))
                        score = min(score + self._strength * trust, ceiling)
                    raised[tokens[done]] = max(score, raised.get(tokens[done], score))
        # Leaving a spelling unfinished gives back the help that starting it had.
        scores -= advanced
        for token, score in raised.items():
            scores[token] = score


def _spellings(suggestion: Suggestion, tokenizer: Any) -> Mention:
    best = max(suggestion.spellings.values())
    spellings: dict[tuple[int, ...], _Spelling] = {}
    for text, share in suggestion.spellings.items():
        # Byte-level vocabularies spell a word otherwise after a space.
        for form in (text, f" {text}"):
            tokens = tuple(tokenizer(text_target=form, add_special_tokens=False)["input_ids"])
            if tokens and tokenizer.unk_token_id not in tokens:
                opening = int(len(tokens) > 1 and not tokenizer.decode(tokens[:1]).strip())
                trust = suggestion.name.probability * (share / best) ** 0.5
                spellings.setdefault(tokens, _Spelling(tokens, opening, trust))
    return list(spellings.values())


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
