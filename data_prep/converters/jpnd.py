"""Tables of surnames with their bearers, and of given names' readings with their kanji."""

import csv
from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines

_FILE = "ja-en/train.kanji.tsv.gz"


def convert(folder: Path) -> Iterator[Row]:
    for name, bearers, reading, latin in csv.reader(lines(folder, "last_name_org.csv")):
        yield _FILE, name, reading, latin.title(), "surname", bearers, "jpnd-population"
    for sex, kind in (("man", "given-male"), ("woman", "given-female")):
        common = {row[0] for row in csv.reader(lines(folder, f"first_name_{sex}_opti.csv"))}
        for reading, latin, *names in csv.reader(lines(folder, f"first_name_{sex}_org.csv")):
            for name in names:
                yield (
                    _FILE,
                    name,
                    reading,
                    latin.title(),
                    kind,
                    int(reading in common),
                    "jpnd-given",
                )
