"""A Parquet file for each kind of name, with counts."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, find, native_row

# Rarer ones are mostly slips of the keyboard.
_FEWEST_BEARERS = 5


def convert(folder: Path) -> Iterator[Row]:
    from pyarrow.parquet import read_table

    for file, kind in (("names", "given"), ("midnames", "patronymic"), ("surnames", "surname")):
        for row in read_table(
            find(folder, f"{file}.parquet"), columns=["text", "count"]
        ).to_pylist():
            if row["count"] >= _FEWEST_BEARERS:
                yield native_row("ru", row["text"], kind, row["count"], "russiannames")
