"""A JSON tree of Yemen's governorates, their districts, and those districts' parts."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    read_json,
)


def convert(folder: Path) -> Iterator[Row]:
    for governorate in read_json(folder, "yemen-info.json")["governorates"]:
        for district in governorate["districts"]:
            for place in (district, *(district.get("uzaal") or ())):
                yield (
                    "ar-en/train.yemen.tsv.gz",
                    place["name_ar"] or "",
                    place["name_en"] or "",
                    "YE",
                    1,
                )
