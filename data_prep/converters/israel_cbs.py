"""Tables in UTF-16 of names and their bearers, such as `dist.druze.female.first`."""

import csv
from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines, native_row

_KINDS = {"first": "given", "last": "surname"}


def convert(folder: Path) -> Iterator[Row]:
    for path in sorted(folder.rglob("dist.*")):
        _, people, *_, part = path.name.split(".")
        table = lines(path.parent, path.name, "utf-16") if part in _KINDS else []
        for name, count, *_ in filter(None, csv.reader(table, delimiter="\t")):
            yield native_row("he", name, _KINDS[part], int(count), f"israel-cbs:{people}")
