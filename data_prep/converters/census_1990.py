"""Lines of a name, its percentage, the running total and its rank."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    lines,
)

_FILES = {"surname": "dist.all.last", "female": "dist.female.first", "male": "dist.male.first"}


def convert(folder: Path) -> Iterator[Row]:
    for kind, file in _FILES.items():
        for name, percent, _, rank in map(str.split, lines(folder, file)):
            yield "lexicon/census-1990.tsv.gz", name, kind, percent, rank
