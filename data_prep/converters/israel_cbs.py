"""Tables in UTF-16 of names and their bearers, such as `dist.druze.female.first`."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines, native_row

_KINDS = {"first": "given", "last": "surname"}


def convert(folder: Path) -> Iterator[Row]:
    for path in sorted(folder.rglob("dist.*")):
        _, people, *_, part = path.name.split(".")
        for line in filter(None, lines(path.parent, path.name, "utf-16") if part in _KINDS else ()):
            name, count, *_ = line.split("\t")
            yield native_row("he", name, _KINDS[part], int(count), f"israel-cbs:{people}")
