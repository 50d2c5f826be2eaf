"""Parallel files of sentences. In some, the English has its context before a `<sep>`."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from onoma.data.converting import Row, bitext_file, parallel_rows


def convert(folder: Path) -> Iterator[Row]:
    for code, part in product(("ar", "ru"), ("dev", "test")):
        file, end = bitext_file(code, "mtgeneval-wiki"), f"{part}.en_{code}"
        for stem in (f"*-feminine-{end}", f"*-masculine-{end}"):
            yield from parallel_rows(file, folder, f"{stem}.{code}", f"{stem}.en")
        for _, foreign, english in parallel_rows(
            file, folder, f"*-original-{end}.{code}", f"*-2to1-{end}.en"
        ):
            yield file, foreign, str(english).rpartition("<sep>")[2]
