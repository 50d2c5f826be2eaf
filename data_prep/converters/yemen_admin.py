"""A JSON tree of Yemen's governorates, their districts, and those districts' parts."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    read_json,
)


def convert(folder: Path) -> Iterator[Row]:
    for governorate in read_json(folder, "yemen-info.json")["governorates"]:
        districts = governorate["districts"]
        parts = (part for district in districts for part in district.get("uzaal") or ())
        for place in (governorate, *districts, *parts):
            yield (
                "ar-en/train.yemen.tsv.gz",
                place["name_ar"] or "",
                place["name_en"] or "",
                "YE",
                1,
            )
