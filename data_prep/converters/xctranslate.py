"""JSON Lines, each line a question and its translations."""

import json
from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, bitext_file, lines


def convert(folder: Path) -> Iterator[Row]:
    for locale in ("ar_AE", "ja_JP", "ko_KR", "zh_TW"):
        file = bitext_file(locale[:2], "xctranslate-hant" if locale == "zh_TW" else "xctranslate")
        for row in map(json.loads, filter(None, lines(folder, f"{locale}.jsonl"))):
            for target in row["targets"][:1]:
                yield file, target["translation"], row["source"]
