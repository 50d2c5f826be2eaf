"""A Hebrew treebank's dev set, which serves for training."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines
from onoma.data.entity_rows import bracketed_rows


def convert(folder: Path) -> Iterator[Row]:
    return bracketed_rows("he/iahlt-wiki", lines(folder, "*-dev.conllu"))
