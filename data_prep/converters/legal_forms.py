"""A JSON list of legal forms, each with its spellings in any language and its English class."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, guess_language, read_json


def convert(folder: Path) -> Iterator[Row]:
    for form in read_json(folder, "org_types.json"):
        for text in form["aliases"] if form.get("generic") else ():
            if language := guess_language(text):
                yield "organizations/legal-forms.tsv", language, text, form["generic"]
