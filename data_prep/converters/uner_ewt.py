"""Universal NER's English dev set, which serves for training."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines
from onoma.data.entity_rows import universal_rows


def convert(folder: Path) -> Iterator[Row]:
    return universal_rows("en/uner-ewt", lines(folder, "*-dev.iob2"))
