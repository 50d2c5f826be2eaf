"""A KNP file for each article: a word a line, with a tag such as `<NE:PERSON:head>`."""

import re
from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines
from onoma.data.entity_rows import labelled_row

_KINDS = {"PERSON": "PER", "LOCATION": "LOC", "ORGANIZATION": "ORG"}
_NO_WORD = re.compile(r"# S-ID|[*+] -?\d+[A-Z]")


def convert(folder: Path) -> Iterator[Row]:
    trained = set(lines(folder, "train.id"))
    for path in sorted(path for path in folder.rglob("*.knp") if path.stem in trained):
        for sentence in path.read_text("utf-8").split("EOS\n")[:-1]:
            words = (line for line in sentence.splitlines() if not _NO_WORD.match(line))
            yield labelled_row("ja/kyoto-wac", map(_token, words), _KINDS)


def _token(line: str) -> tuple[str, str]:
    tag = re.search(r"<NE:(\w+):(\w+)>", line)
    label = f"{'B' if tag[2] in ('head', 'single') else 'I'}-{tag[1]}" if tag else "O"
    return line.partition(" ")[0], label
