"""A JSON list of sentences, each with its entities' spans and types."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, read_json
from onoma.data.entity_rows import entity_row

_KINDS = {
    "人名": "PER",
    "地名": "LOC",
    "法人名": "ORG",
    "政治的組織名": "ORG",
    "その他の組織名": "ORG",
}


def convert(folder: Path) -> Iterator[Row]:
    for sentence in read_json(folder, "ner.json"):
        spans = ((own["span"][0], own["span"][1], own["type"]) for own in sentence["entities"])
        yield entity_row("ja/stockmark-wiki", sentence["text"], spans, _KINDS)
