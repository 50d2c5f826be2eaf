"""The sets of MT output in the data folder: FLORES, and WMT's for some pairs."""

from pathlib import Path
from typing import NamedTuple

PAIRS = ("ar-en", "ru-en", "uk-en", "fa-en", "he-en", "ja-en", "ko-en", "zh-en", "en-ar", "en-zh")


class Translated(NamedTuple):
    sources: list[str]
    references: list[str]
    systems: dict[str, list[str]]


def read_set(data: Path, pair: str, corpus: str = "flores-dev") -> Translated | None:
    folder = data / "mt" / corpus / ("" if (pair, corpus) == ("ar-en", "flores-dev") else pair)
    source, target = pair.split("-")
    if not folder.is_dir():
        return None
    systems = {path.stem: lines_of(path) for path in sorted(folder.glob(f"*.{target}"))}
    return Translated(lines_of(folder / f"source.{source}"), systems.pop("reference"), systems)


def flores_names(data: Path) -> list[str]:
    """Of each English sentence."""
    return lines_of(data / "mt" / "flores-dev" / "names.tsv")


def lines_of(path: Path) -> list[str]:
    return path.read_text("utf-8").removesuffix("\n").split("\n")
