"""Language profiles: everything Onoma knows about a language, and the forms a text takes.

normalise   what the user meant: no presentation forms, invisible marks or capitals
letters     that, without punctuation: what the network reads
spell       that, without accents where the lexicon restores them: what the network writes
key         that, folded and without spaces: what loose comparison and every table use
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from pathlib import Path

from anyascii import anyascii
from msgspec import UNSET, UnsetType
from msgspec.structs import replace

from onoma.language.name_grammar import NameGrammar, shipped_grammar
from onoma.language.settings import (
    Settings,
    check_patterns,
    language_files,
    read_language_toml,
    read_toml,
)

_PROFILE_FILE = "profile.toml"
_MOST_REMEMBERED, _LONGEST_REMEMBERED = 10_000, 14
APOSTROPHES = "'’‘`´ʼʻʿʾʹ"

TextPair = tuple[str, str]


class Profile(Settings, frozen=True, dict=True):
    """The defaults suit a language that Onoma has never seen. See docs/profiles.md."""

    code: str = "und"
    scripts: tuple[str, ...] = ()
    unread_scripts: tuple[str, ...] = ()
    source_only: bool = False
    remove: str = ""
    replace: dict[str, str] = {}
    fold: dict[str, str] = {}
    punctuation: dict[str, str] = {}
    ignore_accents: bool = False
    write_accents: bool = True
    syllabic: bool = False
    word_separator: str = " "
    compounds: tuple[str, ...] = ()
    articles: tuple[str, ...] = ()
    particles: tuple[str, ...] = ()
    capital_after: tuple[str, ...] = ()
    skeleton: dict[str, tuple[str, ...]] = {}
    names: NameGrammar | UnsetType = UNSET

    def __post_init__(self) -> None:
        check_patterns(self.remove, *self.compounds)

    def normalise(self, text: str) -> str:
        return " ".join(self._cleaned(text).split())

    def _cleaned(self, text: str) -> str:
        cleanup = self._table("_cleanup", self._clean_character)
        if not text.isascii():
            # Invisible marks go first: they keep a letter and its accent from composing.
            text = unicodedata.normalize("NFC", text.translate(_VISIBLE))
            text = unicodedata.normalize("NFKC", text.translate(cleanup))
        text = text.lower().translate(cleanup)
        return unicodedata.normalize("NFC", text)

    def letters(self, text: str) -> str:
        return self._remembered_letters[text]

    def spell(self, text: str) -> str:
        letters = self.letters(text)
        return letters if self.write_accents else letters.translate(_UNACCENTED)

    def folded(self, normalised: str) -> str:
        """Erase the distinctions that writers of the language often leave out."""
        return self._remembered_folded[normalised]

    def key(self, text: str) -> str:
        return self.folded(self.letters(text)).replace(" ", "")

    def keys(self, lines: Sequence[str]) -> list[str]:
        """The `key` of each, several times faster. None may have a line break."""
        text = self._cleaned("\n".join(lines)).translate(_LETTERS_IN_LINES)
        return self.folded(text).replace(" ", "").split("\n") if lines else []

    def sounds(self, key: str) -> str:
        """What rules and skeletons read. Thousands of syllables have too few pairs each."""
        return key.translate(_LATIN) if self.syllabic else key

    def units(self, text: str) -> list[str]:
        """The words of a name, with the words of a compound kept together."""
        units: list[str] = []
        for word in self.letters(text).split():
            if units and self.binds(units[-1], word):
                units[-1] += f" {word}"
            else:
                units.append(word)
        return units

    def binds(self, left: str, right: str, separator: str = " ") -> bool:
        """Whether a word forms a compound with the word, or the compound, before it."""
        # Only an article leaves a compound open, or a loose pattern would swallow the whole name.
        if " " in left and left.rpartition(" ")[2] not in self.articles:
            return False
        pair = self.folded(f"{left}{separator}{right}")
        return any(re.fullmatch(pattern, pair) for pattern in self.compounds)

    def owns(self, character: str) -> bool:
        """Whether this is a letter of the language's script."""
        return character.isalpha() and (not self.scripts or script_of(character) in self.scripts)

    @cached_property
    def _remembered_letters(self) -> "_WordMap":
        def letters(text: str) -> str:
            return " ".join(self.normalise(text).translate(_LETTERS_AND_SPACES).split())

        return _WordMap(letters)

    @cached_property
    def _remembered_folded(self) -> "_WordMap":
        def folded(text: str) -> str:
            plain = text.translate(_UNACCENTED) if self.ignore_accents else text
            return plain.translate(self._table("_folds", lambda c: self.fold.get(c, c)))

        return _WordMap(folded)

    def _clean_character(self, character: str) -> str:
        if self.remove and re.match(self.remove, character):
            return ""
        return self.replace.get(character, character)

    def _table(self, name: str, convert: Callable[[str], str]) -> "_CharacterMap":
        if name not in self.__dict__:
            self.__dict__[name] = _CharacterMap(convert)
        table: _CharacterMap = self.__dict__[name]
        return table


def shipped_profiles() -> list[str]:
    return list(language_files(_PROFILE_FILE))


def load_profile(language: str, samples: Sequence[str] = (), *, is_target: bool = False) -> Profile:
    """A profile file, a shipped profile, or else one that fits `samples`."""
    if language.endswith(".toml"):
        return read_toml(Path(language), Profile)
    scripts: Counter[str] = Counter()
    for character, count in Counter("".join(samples)).items():
        if character.isalpha() and character not in APOSTROPHES:
            scripts[script_of(character)] += count
    common = tuple(name for name, count in scripts.most_common() if count >= scripts.total() / 50)
    if language in shipped_profiles():
        profile = read_language_toml(language, _PROFILE_FILE, Profile)
        # A lexicon stores only the spellings that these would not give, so it keeps its own copy.
        lower_case = shipped_grammar(language).lower_case_particles.split()
        profile = replace(profile, particles=tuple(lower_case))
        # Pairs with kanji are Japanese too, though the shipped profile would not read them.
        if not profile.source_only or (not is_target and set(common) <= set(profile.scripts)):
            return profile
    plain = Profile(
        code=language or (common[0].lower() if common else "und"),
        scripts=common,
        ignore_accents=common == ("LATIN",),
    )
    for profile in () if language else map(load_profile, shipped_profiles()):
        # A profile that would rewrite many names, as `ar` would Persian ones, does not fit.
        if profile.scripts == common and not profile.source_only:
            changed = sum(profile.spell(text) != plain.spell(text) for text in samples)
            if changed <= len(samples) / 50:
                return profile
    return plain


def choose_profiles(
    source: str, target: str, pairs: Sequence[tuple[str, str]]
) -> tuple[Profile, Profile]:
    """The profiles of a pair of languages, either of which may be unnamed."""
    first = load_profile(source, [text for text, _ in pairs])
    second = load_profile(target, [text for _, text in pairs], is_target=True)
    # The network tells its two directions apart by these codes.
    return first, replace(second, code=f"{second.code}2") if first.code == second.code else second


@lru_cache(maxsize=1 << 14)
def script_of(character: str) -> str:
    """The first word of the character's Unicode name, which for letters names the script."""
    plain = unicodedata.normalize("NFKC", character).strip()[:1] or character
    return re.split("[ -]", unicodedata.name(plain, "UNNAMED"))[0]


class _CharacterMap(dict[int, str]):
    """A `str.translate` table that fills itself as characters turn up."""

    def __init__(self, convert: Callable[[str], str]) -> None:
        self._convert = convert

    def __missing__(self, code_point: int) -> str:
        self[code_point] = self._convert(chr(code_point))
        return self[code_point]


class _WordMap(dict[str, str]):
    """Remembers the forms of short texts: a name's words are converted again at every step."""

    def __init__(self, convert: Callable[[str], str]) -> None:
        self._convert = convert

    def __missing__(self, text: str) -> str:
        converted = self._convert(text)
        if len(text) <= _LONGEST_REMEMBERED:
            if len(self) >= _MOST_REMEMBERED:
                self.clear()
            self[text] = converted
        return converted


def _letter_or_space(character: str) -> str:
    if character in APOSTROPHES:
        return ""
    return character if unicodedata.category(character)[0] in "LMN" else " "


def _unaccented(character: str) -> str:
    if unicodedata.combining(character):
        return ""
    if character.isalpha() and script_of(character) == "LATIN":
        return "".join(filter(str.isalpha, anyascii(character).lower())) or character
    return character


_VISIBLE = _CharacterMap(lambda c: "" if unicodedata.category(c) == "Cf" else c)
_LETTERS_AND_SPACES = _CharacterMap(_letter_or_space)
_LETTERS_IN_LINES = _CharacterMap(lambda c: c if c == "\n" else _letter_or_space(c))
_UNACCENTED = _CharacterMap(_unaccented)
_LATIN = _CharacterMap(lambda c: anyascii(c).lower() or c)


def script_in_names(character: str) -> str:
    """Unicode names the sign that repeats a Han character, as in 佐々木, apart from them."""
    return script_of(character).replace("IDEOGRAPHIC", "CJK")
