"""SQuAD's JSON in several languages, with the same paragraphs and the same ids of questions."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from onoma.data.converting import Row, bitext_file, read_json

# The full stop of an initial ends no sentence.
_SENTENCE_END = re.compile(r"(?<=[.!?؟])(?<!\b\w\.)\s+|(?<=[。！？])(?=.)")


def convert(folder: Path) -> Iterator[Row]:
    for language in ("ar", "ru", "zh"):
        for own, english in zip(
            _paragraphs(folder, language), _paragraphs(folder, "en"), strict=True
        ):
            questions = {question["id"]: question["question"] for question in english["qas"]}
            for question in own["qas"]:
                yield (
                    bitext_file(language, "xquad-questions"),
                    question["question"],
                    questions[question["id"]],
                )
            sides = [
                _SENTENCE_END.split(side["context"].strip("\ufeff \n")) for side in (own, english)
            ]
            # Only as many sentences on each side are surely the same ones.
            for pair in zip(*sides, strict=True) if len(sides[0]) == len(sides[1]) else ():
                yield bitext_file(language, "xquad-sentences"), *pair


def _paragraphs(folder: Path, language: str) -> Iterator[Any]:
    articles = read_json(folder, f"xquad.{language}.json")["data"]
    return (paragraph for article in articles for paragraph in article["paragraphs"])
