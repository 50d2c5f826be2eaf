"""Two tables of each country's commonest names."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, native_row, records, script_code

_LANGUAGES = {"AE": "ar", "CN": "zh", "IL": "he", "KR": "ko", "RU": "ru", "TW": "zh"}


def convert(folder: Path) -> Iterator[Row]:
    for file, kind in (("*forenames*.csv", "given"), ("*surnames*.csv", "surname")):
        for row in records(folder, file):
            name, country = row["Localized Name"], row["Country"]
            if country in _LANGUAGES and script_code(name) not in ("", "Latn"):
                count = int(row.get("Count") or 1)
                yield native_row(
                    _LANGUAGES[country], name, kind, count, f"wikipedia-popular:{country}"
                )
