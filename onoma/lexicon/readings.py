"""How each target character is read, such as its pinyin."""

from collections.abc import Mapping


def reading_of(text: str, readings: Mapping[str, str]) -> str:
    """Characters without a reading are copied."""
    return " ".join("".join(f" {readings[c]} " if c in readings else c for c in text).split())
