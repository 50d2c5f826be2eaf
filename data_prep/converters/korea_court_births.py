"""A table of given names and their births for each sex."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, native_row, records


def convert(folder: Path) -> Iterator[Row]:
    for row in (*records(folder, "m.csv"), *records(folder, "f.csv")):
        yield native_row("ko", row["name"], "given", int(row["weight"]), "korea-court-births")
