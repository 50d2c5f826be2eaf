"""A DAWG for each kind of name, whose keys are the Ukrainian names in lower case."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, find, native_row


def convert(folder: Path) -> Iterator[Row]:
    from dawg_python import BytesDAWG

    for file, kind in (("first", "given"), ("patronymic", "patronymic"), ("last", "surname")):
        for name in BytesDAWG().load(str(find(folder, f"{file}.dawg"))).iterkeys():
            yield native_row("uk", name.title(), kind, 1, "names-translator")
