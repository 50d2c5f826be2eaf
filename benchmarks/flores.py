"""The FLORES sentences of the data folder: lines 1 to 500 to tune on, and the rest to report."""

from pathlib import Path

SYSTEMS = ("argos", "opusmt", "nllb", "bergamot", "microsoft", "google")
DEV_LINES = 500


def read_split(data: Path, name: str, split: str) -> list[str]:
    lines = (data / "mt" / "flores-dev" / name).read_text("utf-8").splitlines()
    return lines[:DEV_LINES] if split == "dev" else lines[DEV_LINES:]
