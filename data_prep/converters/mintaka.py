"""A zip of JSON Lines files, each line a question and its translation."""

import json
from collections.abc import Iterator
from pathlib import Path

from onoma.data.archives import unpack
from onoma.data.converting import (
    Row,
    bitext_file,
    find,
    lines,
)


def convert(folder: Path) -> Iterator[Row]:
    unpack(find(folder, "semeval.train.*.zip"), ["*.jsonl"], folder / "unpacked")
    for path in sorted((folder / "unpacked").rglob("[!.]*.jsonl")):
        for row in map(json.loads, filter(None, lines(path.parent, path.name))):
            if row["target_locale"] in ("ar", "ja"):
                yield bitext_file(row["target_locale"], "mintaka"), row["target"], row["source"]
