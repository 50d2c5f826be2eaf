"""Lines of all the forms of a given or family name, in any script: `a, b, c => Q123`."""

from collections.abc import Iterator
from pathlib import Path

from anyascii import anyascii
from rapidfuzz.fuzz import ratio

from onoma.data.converting import (
    Row,
    guess_language,
    lines,
    pair_row,
    script_code,
)


def convert(folder: Path) -> Iterator[Row]:
    for line in lines(folder, "persons.txt"):
        forms = line.partition(" => ")[0].split(", ")
        latin = [form for form in forms if script_code(form) == "Latn"]
        for form in latin:
            yield "lexicon/wikidata-name-items.tsv.gz", form
        for form in forms if latin else ():
            if language := guess_language(form):
                yield pair_row(language, "words", form, _nearest(form, latin))


def _nearest(form: str, latin: list[str]) -> str:
    """The Latin forms have no language tags, so the likeliest is the one with the same letters."""
    romanised = anyascii(form).lower()
    return max(latin, key=lambda spelling: ratio(romanised, spelling))
