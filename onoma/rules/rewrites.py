"""Rewrites of a spelling, which are learned from a house style: `sh` to `ch`, `^al-` to `^El `."""

from collections.abc import Iterable

import msgspec

START, END = "^", "$"


class Rewrite(msgspec.Struct, frozen=True, omit_defaults=True):
    old: str
    new: str
    letter: str = ""
    """If given, it holds only where the source has this letter."""


def replaced(text: str, old: str, new: str) -> str:
    """What is right already stays, so `u` to `ou` makes no `oou`."""
    pieces = text.split(new) if old in new else [text]
    return new.join([piece.replace(old, new) for piece in pieces])


def rewritten(spelling: str, source: str, rewrites: Iterable[Rewrite]) -> str:
    """Each rewrite in turn works on what those before it left."""
    text = f"{START}{spelling}{END}"
    for rewrite in rewrites:
        if rewrite.letter in source:
            text = replaced(text, rewrite.old, rewrite.new)
    return text[1:-1].strip()
