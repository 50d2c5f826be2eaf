"""The dictionary as a JavaScript module, whose one JSON value is parsed and never run."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    find,
    pair_row,
    script_code,
)

# A definition that opens with a name, and maybe goes on with a person's dates.
_NAME = re.compile(r"(?P<name>[^,;(]+?)(?: \((?P<dates>c?\.? ?\d)?|,|$)")


def convert(folder: Path) -> Iterator[Row]:
    module = find(folder, "all.js").read_text("utf-8")
    for _, chinese, pinyin, senses, *_ in json.loads(module[module.index("{") :])["all"]:
        match = _NAME.match(senses if isinstance(senses, str) else "".join(senses[:1]))
        # Only proper names have capitals in their pinyin, one for each of their parts.
        parts = sum(syllable[0].isupper() for syllable in pinyin.split())
        if not match or not parts or script_code(chinese) != "Hani":
            continue
        words = match["name"].split()
        if parts == 1 and match["dates"]:
            # The entry for a surname defines it by its best-known bearer.
            words = words[-1:]
        elif len(words) > 1 and not match["dates"] and "·" not in chinese:
            # Mostly translated, like the World Health Organization.
            continue
        english = " ".join(words)
        # A Chinese name that is only romanised teaches nothing about foreign ones.
        is_romanised = _letters(pinyin).startswith(_letters(english))
        if english.istitle() and script_code(english) == "Latn" and not is_romanised:
            yield pair_row("zh", "words", chinese, english)


def _letters(text: str) -> str:
    return re.sub("[^a-z]", "", text.lower())
