"""The romanizer's people of Iran, Afghanistan and Pakistan, which it keeps in Arabic letters."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    find,
    pair_row,
    query,
)

_LANGUAGES = {"AF": "fa", "IR": "fa", "PK": "ur"}
_LETTERS = {"fa": str.maketrans("يك", "یک"), "ur": str.maketrans("يكه", "یکہ")}


def convert(folder: Path) -> Iterator[Row]:
    for name, latin, country, count in query(
        find(folder, "names.sqlite3"),
        "SELECT arabic_key, latin, country, count FROM full_names "
        "WHERE country IN ('AF', 'IR', 'PK') AND latin_lang = 'en' ORDER BY rowid",
    ):
        language = _LANGUAGES[country]
        yield pair_row(
            language, "people", name.translate(_LETTERS[language]), latin, country, count
        )
