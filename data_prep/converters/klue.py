"""A character and its label on each line. The dev set serves for training."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines
from onoma.data.entity_rows import blocks, labelled_row

_KINDS = {"PS": "PER", "LC": "LOC", "OG": "ORG"}


def convert(folder: Path) -> Iterator[Row]:
    for block in blocks(lines(folder, "*_dev.tsv")):
        characters = (line.rpartition("\t")[::2] for line in block if not line.startswith("##"))
        yield labelled_row("ko/klue", characters, _KINDS)
