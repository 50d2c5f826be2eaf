"""JSON Lines, each line a question and its translations."""

import json
from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    lines,
)


def convert(folder: Path) -> Iterator[Row]:
    for row in map(json.loads, filter(None, lines(folder, "ar_AE.jsonl"))):
        for target in row["targets"][:1]:
            yield "bitext/xctranslate.tsv.gz", target["translation"], row["source"]
