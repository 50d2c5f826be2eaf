"""Parallel files of sentences. In some, the English has its context before a `<sep>`."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    parallel_rows,
)

_FILE = "bitext/mtgeneval-wiki.tsv.gz"


def convert(folder: Path) -> Iterator[Row]:
    for part in ("dev", "test"):
        for gender in ("feminine", "masculine"):
            stem = f"*-{gender}-{part}.en_ar"
            yield from parallel_rows(_FILE, folder, f"{stem}.ar", f"{stem}.en")
        for _, arabic, english in parallel_rows(
            _FILE, folder, f"*-original-{part}.en_ar.ar", f"*-2to1-{part}.en_ar.en"
        ):
            yield _FILE, arabic, str(english).rpartition("<sep>")[2]
