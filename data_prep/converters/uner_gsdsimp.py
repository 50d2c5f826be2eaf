"""Universal NER's Chinese, in simplified characters."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines
from onoma.data.entity_rows import universal_rows


def convert(folder: Path) -> Iterator[Row]:
    for part in ("train", "dev"):
        yield from universal_rows("zh/uner-gsdsimp", lines(folder, f"*-{part}.iob2"))
