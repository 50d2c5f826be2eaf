"""What fine-tuning adds to a bundle: the user's pairs, and the house style that they show."""

from pathlib import Path

import msgspec

from onoma.bundle.manifest import HOUSE_FOLDER
from onoma.errors import BundleError
from onoma.files.storage import require_format
from onoma.rules.rewrites import Rewrite

FORMAT = 1
HOUSE_NETWORK = "house"
"""Its folder in that of the base's network."""
_FILE = "style.json"


class TaughtPair(msgspec.Struct, frozen=True, omit_defaults=True):
    source: str
    targets: tuple[str, ...]
    weight: float = 1.0
    origin: str = ""
    words: tuple[tuple[str, str], ...] = ()
    """For each word that could be lined up with a target, its label and how it is written."""


class HouseStyle(msgspec.Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    pairs: tuple[TaughtPair, ...] = ()
    letters: tuple[Rewrite, ...] = ()
    """From the base's spelling of a word to the house's, in lower case."""
    writing: tuple[Rewrite, ...] = ()
    """Of its capitals, hyphens and apostrophes."""
    in_capitals: tuple[str, ...] = ()
    """The roles, of surname and given name, that are written so."""
    syllable_joint: str | None = None
    """What stands inside a given name such as Min-jun, if the pairs have any."""
    word_weights: dict[str, float] = {}
    found: float = 1.0
    """The share of words whose house spelling is among the candidates."""
    likeness: dict[str, float] = {}
    """The weights that say whether a name is like those of the pairs."""


def read_house(bundle: Path) -> HouseStyle | None:
    path = bundle / HOUSE_FOLDER / _FILE
    if not path.exists():
        return None
    try:
        stored = msgspec.json.decode(path.read_bytes(), type=dict)
        require_format(f"the house style of {bundle}", stored.get("format"), FORMAT)
        return msgspec.convert(stored, HouseStyle)
    except (OSError, msgspec.DecodeError, UnicodeDecodeError) as error:
        raise BundleError(f"the bundle {bundle} is damaged: {_FILE}: {error}") from error


def write_house(folder: Path, style: HouseStyle) -> None:
    """Into a bundle's `HOUSE_FOLDER`, or a draft of it."""
    folder.mkdir(exist_ok=True)
    (folder / _FILE).write_bytes(msgspec.json.encode(style))
