"""SQuAD's JSON in two languages, where a question has the same id in both."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    read_json,
)


def convert(folder: Path) -> Iterator[Row]:
    arabic, english = (
        {
            question["id"]: question["question"]
            for article in read_json(folder, f"xquad.{language}.json")["data"]
            for paragraph in article["paragraphs"]
            for question in paragraph["qas"]
        }
        for language in ("ar", "en")
    )
    for key, question in arabic.items():
        yield "bitext/xquad-questions.tsv.gz", question, english[key]
