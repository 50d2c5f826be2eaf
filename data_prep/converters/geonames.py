"""A JSON object of towns, each with its other names, which have no language tags."""

import re
from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    guess_language,
    pair_row,
    read_json,
    script_code,
)

_LEAST_ESTABLISHED_POPULATION = 30_000
# Characters there are the town's own name, in its own language: no transliteration of the English.
_WRITES_CHARACTERS = ("CN", "HK", "JP", "KP", "KR", "MO", "TW")
# As in `Albany, California`.
_QUALIFIER = re.compile(r" ?[,،(（].*")


def convert(folder: Path) -> Iterator[Row]:
    for town in read_json(folder, "cities500.json").values():
        latin, country, population = town["name"], town["countrycode"], town["population"]
        yield "lexicon/places.tsv.gz", latin, country, population
        names = (_QUALIFIER.sub("", name) for name in town["alternatenames"] if not name.isascii())
        for name in dict.fromkeys(names):
            language = guess_language(name)
            if language and not (language == "zh" and country in _WRITES_CHARACTERS):
                yield pair_row(language, "places", name, latin, country)
            script = script_code(name)
            if population >= _LEAST_ESTABLISHED_POPULATION and script not in ("", "Latn"):
                yield "lexicon/established.tsv.gz", script, name, latin, "city", country, population
