"""What each language's folder says about matching. docs/profiles.md explains the keys."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from onoma.language.own_names import own_naming
from onoma.language.profile import Profile, load_profile
from onoma.language.settings import Settings, language_files, read_language_toml

Rewrites = tuple[tuple[str, str], ...]
_NICKNAMES_FILE = "nicknames.tsv"
_KEY_LENGTH, _CACHED_WORDS = 4, 50_000


class SyllableSystem(Settings, frozen=True):
    """One way to write a script's syllables in Latin letters."""

    name: str
    reads: str
    """What a character is turned into first: `pinyin`, `jyutping`, `ascii` or a standard's name."""
    odds: float
    """The log-odds that a word which fits is the same one."""
    spellings: dict[str, str] = {}
    """Patterns in that reading, each with what people write for it. `-` is nothing."""


class Conventions(Settings, frozen=True):
    """A language's `matching.toml`. The defaults suit a language that has none."""

    one_spelling: bool = False
    """Whether the script's own names have one fixed spelling in it, as Arabic's do."""
    detachable: str = ""
    """A pattern for what is written as part of a word and may be left out, such as an article."""
    outline: Rewrites = ()
    """Replacements that erase from a key what varies between spellings of one name."""
    sounds: Rewrites = ()
    """Likewise but coarser, for blocking keys."""
    plain: Rewrites = ()
    """Likewise for the Latin spellings of its own names."""
    abbreviations: dict[str, str] = {}
    titles: frozenset[str] = frozenset()
    """Keys that may be left out before a whole name, beyond the titles that the parser knows."""
    feminine: str = "(?!)"
    patronymic: str = "(?!)"
    place_adjective: str = "(?!)"
    syllable: str = "(?!)"
    nicknames_of: tuple[str, ...] = ()
    syllables_of: tuple[str, ...] = ()
    syllables: str = ""
    systems: tuple[SyllableSystem, ...] = ()
    surnames: dict[str, str] = {}
    """Their customary Latin spellings, beyond what the systems give."""
    exact: str = "(?!)"

    def outline_of(self, key: str) -> str:
        return undoubled(_rewritten(key, self.outline))

    def sounds_in(self, key: str) -> str:
        return _sounds_in(key, self.sounds)

    def sound_of(self, key: str) -> str:
        return self.sounds_in(key)[:_KEY_LENGTH]

    def plain_of(self, latin: str) -> str:
        return _rewritten(latin, self.plain)


class Nicknames(NamedTuple):
    """By key, as letters."""

    full: dict[str, list[str]]
    short: dict[str, list[str]]
    originals: dict[str, set[str]]
    """The given names of other languages that a key romanizes: Petr and Pyotr are both Пётр."""


def undoubled(key: str) -> str:
    return re.sub(r"(.)\1+", r"\1", key)


@cache
def conventions_of(language: str) -> Conventions:
    return read_language_toml(language, "matching.toml", Conventions)


def nicknames_of(profile: Profile) -> Nicknames:
    pairs, originals = list(_nicknames(profile.code)), defaultdict(set)
    for code in conventions_of(profile.code).nicknames_of:
        source = load_profile(code)
        conventions = own_naming(source).conventions
        usual = conventions[0].spelled
        for name in {name for name, _ in _nicknames(code)}:
            for own in conventions:
                originals[profile.key(own.spelled(source.letters(name)))].add(source.key(name))
        pairs += [(usual(source.letters(a)), usual(source.letters(b))) for a, b in _nicknames(code)]
    full, short = defaultdict(list), defaultdict(list)
    for name, nickname in dict.fromkeys(pairs):
        full[profile.key(nickname)].append(profile.letters(name))
        short[profile.key(name)].append(profile.letters(nickname))
    return Nicknames(dict(full), dict(short), dict(originals))


def _nicknames(code: str) -> Iterator[tuple[str, str]]:
    path = language_files(_NICKNAMES_FILE).get(code)
    for line in path.read_text("utf-8").splitlines()[1:] if path else ():
        name, *nicknames = line.split()
        yield from ((name, nickname) for nickname in nicknames)


@lru_cache(_CACHED_WORDS)
def _sounds_in(key: str, rewrites: Rewrites) -> str:
    return undoubled(_rewritten(key, rewrites))


def _rewritten(text: str, rewrites: Iterable[tuple[str, str]]) -> str:
    for pattern, replacement in rewrites:
        text = re.sub(pattern, replacement, text)
    return text
