"""Carry a network's embeddings over to another vocabulary."""

import re
from collections import defaultdict

import torch
from anyascii import anyascii

from onoma.neural.vocabulary import ANY_ORIGIN, Vocabulary, origin_token

# Letters that sound alike must still be told apart.
_OWN_SHARE = 0.5


def carried_over(embeddings: torch.Tensor, stored: Vocabulary, wanted: Vocabulary) -> torch.Tensor:
    """A new token starts near the stored ones that are most like it, and so is learned sooner."""
    alike = defaultdict(list)
    for token, number in stored.ids.items():
        if not token.isascii() or len(token) > 1:
            alike[_likeness(token)].append(number)

    def start_of(token: str) -> torch.Tensor:
        likeness = _likeness(token)
        if likeness and likeness in alike:
            return embeddings[alike[likeness]].mean(dim=0)
        if token.startswith("<origin:"):
            return embeddings[stored.ids[origin_token(ANY_ORIGIN)]]
        letters = [stored.ids[letter] for letter in likeness if letter in stored.ids]
        return embeddings[letters].sum(dim=0) / max(1, len(letters)) ** 0.5

    noise = torch.randn(len(wanted.tokens), embeddings.shape[1]) * embeddings.std() * _OWN_SHARE
    return torch.stack(
        [
            embeddings[stored.ids[token]] if token in stored.ids else start_of(token) + own
            for token, own in zip(wanted.tokens, noise, strict=True)
        ]
    )


def _likeness(token: str) -> str:
    """A letter's Latin spelling, or a task without its language."""
    if len(token) == 1:
        return anyascii(token).lower()
    return "" if token.startswith("<origin:") else re.sub(":.*", ":", token)
