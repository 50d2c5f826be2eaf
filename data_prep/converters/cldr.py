"""CLDR's XML: countries, their regions, and the cities that name time zones."""

from collections.abc import Iterator
from pathlib import Path

from defusedxml import ElementTree

from onoma.data.converting import (
    Row,
    find,
    script_code,
)

_LANGUAGES = ("ar", "fa", "he", "ja", "ko", "ru", "uk", "ur", "zh")
# Codes that look like countries, but stand for unions, tests or the unknown.
_NO_COUNTRIES = ("EU", "EZ", "QO", "UN", "XA", "XB", "ZZ")


def convert(folder: Path) -> Iterator[Row]:
    english = _names(folder, "en")
    for language in _LANGUAGES:
        for (kind, code), name in _names(folder, language).items():
            # English lists a city only where the name of its time zone would be wrong.
            default = code.rpartition("/")[2].replace("_", " ") if kind == "city" else ""
            if (spelling := english.get((kind, code), default)) and script_code(name) != "Latn":
                country = "" if kind == "city" else code[:2].upper()
                yield "lexicon/established.tsv.gz", language, name, spelling, kind, country, ""


def _names(folder: Path, language: str) -> dict[tuple[str, str], str]:
    main, regions = (
        ElementTree.fromstring(find(folder, f"{part}/{language}.xml").read_bytes())
        for part in ("main", "subdivisions")
    )
    names = {}
    for kind, nodes in (
        ("country", main.iter("territory")),
        ("region", regions.iter("subdivision")),
    ):
        for node in nodes:
            code = node.attrib["type"]
            if code[:2].isalpha() and code not in _NO_COUNTRIES and "alt" not in node.attrib:
                names[kind, code] = node.text or ""
    for zone in main.iter("zone"):
        if not zone.attrib["type"].startswith("Etc/"):
            names["city", zone.attrib["type"]] = zone.findtext("exemplarCity") or ""
    return {key: name for key, name in names.items() if name}
