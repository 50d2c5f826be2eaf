"""Systems that write words in Latin letters by rule, from each language's `romanization.toml`.

docs/standards.md explains the keys.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from functools import cache, cached_property, partial
from typing import Literal

from anyascii import anyascii

from onoma.language.profile import script_of
from onoma.language.settings import Settings, check_patterns, read_language_toml

ROMANIZATION_FILE = "romanization.toml"
_CAPITAL = "^"
_FIRST_LETTER = re.compile(r"[^\W\dʻʼʹʺ](?:\u0361.)?")
_BUILT_IN: dict[str, Callable[[str], str]] = {
    "lower": str.lower,
    "decompose": partial(unicodedata.normalize, "NFD"),
    "ascii": lambda text: "".join(c if c.isascii() else anyascii(c).lower() for c in text),
}


class System(Settings, frozen=True):
    steps: tuple[str, ...] = ()
    """The names of tables, in the order in which they rewrite a word."""
    source: str = ""
    reads: Literal["letters", "vowels", "pinyin", "kana"] = "letters"
    """What a word must be turned into first."""
    also: str = ""
    """Further languages that it covers."""
    doubtful: str = ""
    """A step that the letters do not decide. Leaving it out gives a second spelling."""
    in_places: str = ""
    """Likewise, for a step that mostly holds for places, and seldom for people."""
    in_passports: str = ""
    """A step for that style alone."""
    given_joint: str = ""
    """Put between the syllables of a given name, before the steps."""
    places: str = ""
    """A regular expression for words that are more often places than people with a rare name."""
    all_capitals: bool = False


class Everyday(System, frozen=True):
    """How names are written with no standard and no model."""

    name: str = ""
    scripts: tuple[str, ...] = ()
    signs: str = ""
    """Where a model shares the script, a regular expression that only this language fits."""
    countries: str = ""
    near: dict[str, tuple[str, ...]] = {}
    """Regular expressions on the Latin, and what people write as well."""
    risk: tuple[float, float] = (0.05, 0.15)
    """Of a word that the English lexicon lists, and of one that it lacks."""


class Vowelling(Settings, frozen=True):
    """How a script's unwritten vowels show in Latin spellings."""

    letters: dict[str, str] = {}
    """For each letter, a regular expression for the ways in which it is spelled."""
    vowels: dict[str, dict[str, float]] = {}
    """For each short vowel, and for none, how often it is spelled in each way."""
    doubled_anyway: dict[str, float] = {}
    """Letters that are often written twice though they are single, and how often."""
    shapes: dict[str, float] = {}
    """Regular expressions on a word's sounds, and by how much each multiplies its chance."""
    words: dict[str, str] = {}
    """Those that are not written as they sound, with their vowel marks."""
    parted: dict[str, str] = {}
    """Regular expressions that part a compound into its words."""
    article: str = ""


class KanjiForms(Settings, frozen=True):
    variants: str = ""
    """Pairs of characters: a variant, and then its usual form."""
    sino: str = ""
    """Words of a reading in katakana, and then the characters that ordinary words read so."""
    divisions: dict[str, tuple[str, ...]] = {}
    """Endings of places, with their readings."""
    endings: dict[str, str] = {}
    """Titles and generic words, each with its reading."""
    established: dict[str, str] = {}
    """Countries and foreign places, whose English names are not their readings."""


class RomanizationFile(Settings, frozen=True):
    standards: dict[str, System] = {}
    everyday: Everyday = Everyday()
    letters: dict[str, dict[str, str]] = {}
    """Tables that replace single characters, all at once."""
    changes: dict[str, dict[str, str]] = {}
    """Tables of regular expressions and their replacements, one after another."""
    vowelling: Vowelling = Vowelling()
    kanji: KanjiForms = KanjiForms()

    def __post_init__(self) -> None:
        check_patterns(*(pattern for table in self.changes.values() for pattern in table))
        for system in (*self.standards.values(), self.everyday):
            if unknown := set(system.steps) - {*self.letters, *self.changes, *_BUILT_IN}:
                raise ValueError(f"no table is called {min(unknown)!r}")


@cache
def romanization_of(code: str) -> RomanizationFile:
    return read_language_toml(code, ROMANIZATION_FILE, RomanizationFile)


@cache
def kanji_variants(code: str) -> dict[int, str]:
    """For `str.translate`, from each variant form to the usual one."""
    pairs = romanization_of(code).kanji.variants.split()
    return {ord(variant): usual for variant, usual in map(tuple, pairs)}


class Rules:
    """One system, ready to apply."""

    def __init__(self, name: str, code: str, system: System) -> None:
        self.name, self.code, self.system = name, code, system

    def applied(self, words: Sequence[str], without: Collection[str] = ()) -> list[str]:
        """Lower-case words, each on a line of its own, so that a rule can see the next."""
        text = "\n".join(words)
        for name, step in self._steps:
            text = text if name in without else step(text)
        return unicodedata.normalize("NFC", text).split("\n") if words else []

    def capitalised(self, latin: str, source: str) -> str:
        """As the source is, if its script has capitals."""
        is_capitals = source.isupper() and sum(map(str.isupper, source)) > 1
        if self.system.all_capitals or is_capitals:
            return latin.replace(_CAPITAL, "").upper()
        has_capitals = source.lower() != source.title()
        if has_capitals and not any(map(str.isupper, source[:2])):
            return latin.replace(_CAPITAL, "")
        return " ".join(map(_with_capital, latin.split(" ")))

    @cached_property
    def _steps(self) -> list[tuple[str, Callable[[str], str]]]:
        tables, steps = romanization_of(self.code), []
        for name in self.system.steps:
            if name in tables.letters:
                steps.append((name, _translator(tables.letters[name])))
            elif name in tables.changes:
                changes = tables.changes[name].items()
                steps += [(name, partial(re.compile(p, re.M).sub, new)) for p, new in changes]
            else:
                steps.append((name, _BUILT_IN[name]))
        return steps


def letters_left(latin: str) -> list[str]:
    """Those of another script, which no table had."""
    own = ("LATIN", "MODIFIER")
    return [c for c in latin if not c.isascii() and c.isalpha() and script_of(c) not in own]


def _translator(letters: dict[str, str]) -> Callable[[str], str]:
    table = str.maketrans(letters)
    return lambda text: text.translate(table)


def _with_capital(word: str) -> str:
    """A rule may say where the capital goes, as in al-^harbi."""
    before, _, rest = word.rpartition(_CAPITAL)
    first = _FIRST_LETTER.search(rest)
    if first and not letters_left(first[0]):
        rest = rest[: first.start()] + first[0].upper() + rest[first.end() :]
    return before.replace(_CAPITAL, "") + rest
