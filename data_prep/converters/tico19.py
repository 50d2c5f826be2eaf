"""Zipped TMX files: a `tu` for each sentence, with a `tuv` for each language."""

from collections.abc import Iterator
from pathlib import Path

from defusedxml import ElementTree

from onoma.data.archives import unpack
from onoma.data.converting import Row, bitext_file, find


def convert(folder: Path) -> Iterator[Row]:
    for code in ("ar", "fa", "ru", "ur", "zh"):
        unpack(find(folder, f"*-{code}.tmx.zip"), ["*.tmx"], folder / code)
        for unit in ElementTree.fromstring(find(folder / code, "[!.]*.tmx").read_bytes()).iter(
            "tu"
        ):
            texts = {
                language[:2].lower(): variant.findtext("seg") or ""
                for variant in unit.iter("tuv")
                for attribute, language in variant.items()
                if attribute.endswith("lang")
            }
            yield bitext_file(code, "tico19"), texts[code], texts["en"]
