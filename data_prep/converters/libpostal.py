"""For each language and kind of word, lines such as `улица|ул`."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines


def convert(folder: Path) -> Iterator[Row]:
    for path in sorted(folder.rglob("*.txt")):
        for line in lines(path.parent, path.name):
            word, _, variants = line.partition("|")
            if variants:
                yield "addresses/words.tsv", path.parent.name, word, variants
