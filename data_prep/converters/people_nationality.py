"""A pickled dictionary from names to nationalities, read as plain data."""

import pickle
from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn

from onoma.data.converting import (
    Row,
    find,
)


class _PlainData(pickle.Unpickler):
    """A pickle can run code only through the names that it imports, and this one gets none."""

    def find_class(self, module: str, name: str) -> NoReturn:
        raise pickle.UnpicklingError(f"it asks to run {module}.{name}")


def convert(folder: Path) -> Iterator[Row]:
    with find(folder, "name2nats.pkl").open("rb") as stream:
        people = _PlainData(stream).load()
    for name, nationalities in people.items():
        yield "lexicon/people-nationality.tsv.gz", name, "|".join(nationalities)
