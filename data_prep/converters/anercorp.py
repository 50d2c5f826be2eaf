"""A token and its label on each line, and an empty line after each sentence."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    lines,
)


def convert(folder: Path) -> Iterator[Row]:
    for part in ("train", "test"):
        for line in lines(folder, f"*_{part}.txt"):
            yield f"ner/anercorp.{part}.txt", line
