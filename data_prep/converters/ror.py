"""A JSON file for each institution in each release that changed it, in one of two schemas."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from onoma.data.converting import Row, guess_language

_LANGUAGES = ("ar", "fa", "he", "ja", "ko", "ru", "uk", "ur", "zh")


def convert(folder: Path) -> Iterator[Row]:
    latest = {path.name: path for path in sorted(folder.rglob("*.json"), key=_release)}
    for _, path in sorted(latest.items()):
        record = json.loads(path.read_bytes())
        labels = _labels(record) if record["status"] == "active" else []
        english = "|".join(dict.fromkeys(text for language, text in labels if language == "en"))
        for language, text in labels:
            if english and language in _LANGUAGES and guess_language(text[0]):
                yield "organizations/train.tsv.gz", language, text, english


def _release(path: Path) -> list[int]:
    return [*map(int, path.parent.name.removeprefix("v").split("."))]


def _labels(record: Any) -> list[tuple[str, str]]:
    """Each with its language. The first schema gives none for the main name."""
    if "names" in record:
        return [(own["lang"], own["value"]) for own in record["names"] if "label" in own["types"]]
    others = [(own["iso639"], own["label"]) for own in record["labels"]]
    return [("en", record["name"])] * (
        record["name"].isascii() and "en" not in dict(others)
    ) + others
