"""CoNLL-U with a label such as `NE=B-PERSON` among each word's notes. The dev set serves."""

import re
from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines
from onoma.data.entity_rows import blocks, labelled_row

_KINDS = {"PERSON": "PER", "GPE": "LOC", "LOC": "LOC", "ORG": "ORG"}


def convert(folder: Path) -> Iterator[Row]:
    for block in blocks(lines(folder, "*-dev.ne.conllu")):
        words = (line.split("\t") for line in block if line[0] != "#")
        tokens = (
            (
                form + " " * ("SpaceAfter=No" not in notes),
                "".join(re.findall(r"\bNE=([\w-]+)", notes)),
            )
            for _, form, *_, notes in words
        )
        yield labelled_row("ja/gsd", tokens, _KINDS)
