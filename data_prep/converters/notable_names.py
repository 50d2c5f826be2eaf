"""A name on each line, under headings such as `#!tier full 295049`."""

import gzip
from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    find,
)

# The others hold demonyms, given names and the titles of works.
_TIERS = ("full", "place", "settlement", "short")


def convert(folder: Path) -> Iterator[Row]:
    tier = ""
    with gzip.open(find(folder, "notability.txt.gz"), "rt", encoding="utf-8") as stream:
        for line in stream:
            if line.startswith("#!tier "):
                tier = line.split()[1]
            elif tier in _TIERS:
                yield "lexicon/notable-names.tsv.gz", line, tier
