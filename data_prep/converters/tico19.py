"""A zipped TMX file: a `tu` for each sentence, with a `tuv` for each language."""

from collections.abc import Iterator
from pathlib import Path

from defusedxml import ElementTree

from onoma.data.archives import unpack
from onoma.data.converting import (
    Row,
    find,
)


def convert(folder: Path) -> Iterator[Row]:
    unpack(find(folder, "*.tmx.zip"), ["*.tmx"], folder / "unpacked")
    for unit in ElementTree.fromstring(find(folder, "[!.]*.tmx").read_bytes()).iter("tu"):
        texts = {
            language[:2].lower(): variant.findtext("seg") or ""
            for variant in unit.iter("tuv")
            for attribute, language in variant.items()
            if attribute.endswith("lang")
        }
        yield "bitext/tico19.tsv.gz", texts["ar"], texts["en"]
