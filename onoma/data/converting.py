"""What the converters in `data_prep/converters/` share.

A converter is a file with `convert(folder)`, which reads the downloaded files and yields rows.
"""

import csv
import json
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from onoma.language.profile import APOSTROPHES, script_of

Row = tuple[str | int, ...]
"""The file that the row goes to, then its cells. A missing `provenance` is filled in."""

_SCRIPTS = {
    "LATIN": "Latn",
    "ARABIC": "Arab",
    "CYRILLIC": "Cyrl",
    "HEBREW": "Hebr",
    "KATAKANA": "Kana",
    "HANGUL": "Hang",
    "CJK": "Hani",
}
# The first that fits. Text with no language tag can be placed only by its letters.
_LANGUAGES = [
    (script, language, re.compile(letters, re.IGNORECASE))
    for script, language, letters in (
        ("Arab", "", "[ەێۆۇۈۋېڭڵڕټډړږښځڅڼ]"),  # Kurdish, Uyghur and Pashto
        ("Arab", "ur", "[ٹڈڑںھہے]"),
        ("Arab", "fa", "[پچژگکی]"),
        ("Arab", "ar", ""),
        ("Cyrl", "ru", r"^[а-яё\W]+$"),
        ("Cyrl", "uk", r"^[а-щьюяєіїґʼ\W]+$"),
        ("Hebr", "he", ""),
        ("Kana", "ja", ""),
        ("Hang", "ko", ""),
        ("Hani", "zh", ""),
    )
]


def script_code(text: str) -> str:
    """The ISO 15924 code of the one script that the text is in, if it is one of the known."""
    scripts = {script_of(c) for c in text if c.isalpha() and c not in APOSTROPHES}
    return _SCRIPTS.get(scripts.pop(), "") if len(scripts) == 1 else ""


def guess_language(text: str) -> str:
    """Empty for Latin text, and for a language that no pair is prepared for."""
    script = "" if text.isascii() else script_code(text)
    fitting = (code for own, code, letters in _LANGUAGES if own == script and letters.search(text))
    return next(fitting, "")


def pair_row(
    language: str, kind: str, name: str, latin: str, country: str = "", count: int = 1
) -> Row:
    """`kind` is `words`, `people` or `places`, which only Arabic keeps in files of their own."""
    file = f"ar-en/train.{kind}.tsv.gz" if language == "ar" else f"{language}-en/train.tsv.gz"
    return file, name, latin, country, count


def bitext_file(language: str, name: str) -> str:
    return f"bitext/{name}.tsv.gz" if language == "ar" else f"bitext/{language}/{name}.tsv.gz"


def native_row(language: str, name: str, kind: str, count: int, label: str) -> Row:
    """`kind` is `given`, `patronymic` or `surname`. Counts are compared only under one `label`."""
    return f"{language}-en/native-names.tsv.gz", name, count, kind, label


def find(folder: Path, pattern: str) -> Path:
    """The first file at any depth whose path ends in the pattern."""
    if found := sorted(folder.rglob(pattern)):
        return found[0]
    raise ValueError(f"there is no {pattern}")


def lines(folder: Path, pattern: str, encoding: str = "utf-8-sig") -> list[str]:
    # Not `splitlines`, which also breaks at characters that occur inside sentences.
    text = find(folder, pattern).read_bytes().decode(encoding)
    return [line.rstrip("\r") for line in text.removesuffix("\n").split("\n")]


def cells(folder: Path, pattern: str) -> Iterator[list[str]]:
    return (line.split("\t") for line in lines(folder, pattern) if line.strip())


def records(folder: Path, pattern: str) -> Iterator[dict[str, str]]:
    """Of a CSV file with a header."""
    return csv.DictReader(lines(folder, pattern))


def read_json(folder: Path, pattern: str) -> Any:
    return json.loads(find(folder, pattern).read_bytes())


def query(path: Path, statement: str) -> list[Any]:
    """The rows of a downloaded SQLite file, whose own views and triggers are not trusted."""
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA trusted_schema = OFF")
        return database.execute(statement).fetchall()


def parallel_rows(file: str, folder: Path, foreign: str, english: str) -> Iterator[Row]:
    """Sentence pairs from two files that match line by line."""
    for pair in zip(lines(folder, foreign), lines(folder, english), strict=True):
        yield file, *pair
