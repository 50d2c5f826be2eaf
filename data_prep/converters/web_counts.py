"""Lines of a word or two and a count, and a list of ordinary words."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    cells,
    lines,
)


def convert(folder: Path) -> Iterator[Row]:
    for name in ("unigrams", "bigrams"):
        for text, count in cells(folder, f"{name}.txt"):
            yield f"lexicon/web-{name}.tsv.gz", text, count
    for word in lines(folder, "words.txt"):
        yield "lexicon/english-words.txt.gz", word
