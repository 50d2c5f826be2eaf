"""Running text as tokens that remember their offsets, and what a language does in running text."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from onoma.language.profile import Profile
from onoma.language.settings import Settings, read_language_toml

# Matched against a string with one kind for each character: own letter, mark, apostrophe, other.
_TOKEN = re.compile(r"o(?:[om]|'(?=o))*|f[fm]*|[p'][m]*")
_ADDRESS = re.compile(r"(?:https?://|www\.)\S+|[\w.+-]{1,64}@[\w-]+\.[\w.]+")
_CACHED_WORDS = 20_000


class Grammar(Settings, frozen=True):
    """All in folded form. A language without a file has no prefixes and no stop words."""

    prefixes: tuple[str, ...] = ()
    article: str = ""
    contractions: dict[str, str] = {}
    """A prefix that swallows the start of the article, and what is then left of the article."""
    translations: dict[str, dict[str, tuple[str, ...]]] = {}
    """By target language, what each letter of a prefix may mean, likeliest first."""
    conjunction: str = ""
    """The prefix whose first translation is always right."""
    possessive: str = ""
    stop_words: str = ""
    regnal: str = "(?!)"
    """A regular expression for each word of a number after a ruler's name."""
    nisba: str = "(?!)"
    """A regular expression for an adjective of origin that may end a person's name."""
    native: str = "(?!)"
    """A regular expression for words, not folded, that are seldom a foreign name."""
    endings: str = "(?!)"
    """A regular expression for what makes a plural or an adjective of a name."""
    inflections: str = "(?!)"
    """A regular expression for the endings that a dictionary's words lack."""
    connectors: str = ""
    """What a word-for-word translation puts between the words of a name."""
    adjective: str = "(?!)"
    """A regular expression for adjectives of places and peoples."""


class Token(NamedTuple):
    start: int
    end: int
    text: str
    letters: str
    """Empty unless the token is a word of the profile's script."""
    key: str


class Split(NamedTuple):
    prefix: str
    stem: str
    """With a contracted article restored."""


@cache
def grammar_of(code: str) -> Grammar:
    return read_language_toml(code, "running-text.toml", Grammar)


def tokenise(text: str, profile: Profile) -> list[Token]:
    kinds = "".join([_kind(character, profile.scripts) for character in text])
    for address in _ADDRESS.finditer(text) if "@" in text or "/" in text or "www." in text else ():
        kinds = kinds[: address.start()] + "f" * len(address[0]) + kinds[address.end() :]
    known: dict[str, tuple[str, str, str]] = profile.__dict__.setdefault("_token_forms", {})
    if len(known) > _CACHED_WORDS:
        known.clear()
    tokens = []
    for match in _TOKEN.finditer(kinds):
        start, end = match.span()
        written = text[start:end]
        if (forms := known.get(written)) is None:
            forms = known[written] = _forms(written, kinds[start] == "o", profile)
        tokens.append(Token(start, start + len(forms[0]), *forms))
    return tokens


def _forms(written: str, is_word: bool, profile: Profile) -> tuple[str, str, str]:
    """A token's text, letters and key."""
    while len(written) > 1 and unicodedata.category(written[-1]) == "Cf":
        written = written[:-1]
    possessive = grammar_of(profile.code).possessive
    if possessive and (suffix := re.search(possessive, written)):
        written = written[: suffix.start()]
    letters = profile.letters(written).replace(" ", "") if is_word else ""
    return written, letters, profile.folded(letters)


def splits_of(letters: str, grammar: Grammar) -> list[Split]:
    """The word whole, then with each prefix that it may have split off."""
    splits = [Split("", letters)]
    for prefix in grammar.prefixes:
        stem = letters[len(prefix) :]
        if letters.startswith(prefix) and len(stem) > 1:
            splits.append(Split(prefix, stem))
            remnant = grammar.contractions.get(prefix[-1])
            if remnant and stem.startswith(remnant) and len(stem) > 2:
                splits.append(Split(prefix, grammar.article + stem[len(remnant) :]))
    return splits


def article_splits(letters: str, prefix: str, grammar: Grammar) -> list[Split]:
    """The ways to read a word with this prefix: an article may be the name's or the prefix's."""
    splits = [split for split in splits_of(letters, grammar) if split.prefix == prefix]
    stem = splits[-1].stem
    bare = stem.removeprefix(grammar.article)
    if bare != stem and len(bare) > 2:
        splits.append(Split(letters[: -len(bare)], bare))
    return splits


def clitic_of(prefix: str, grammar: Grammar) -> str:
    """A prefix without the article that it may end in."""
    return max((p for p in grammar.prefixes if prefix.startswith(p)), key=len, default="")


def offset_after(token: Token, prefix: str, profile: Profile) -> int:
    """Where the word goes on after its prefix and the prefix's vowel marks."""
    if not prefix:
        return token.start
    sizes = (len(profile.letters(token.text[:end])) for end in range(1, len(token.text) + 1))
    return token.start + sum(size <= len(prefix) for size in sizes)


@cache
def _kind(character: str, scripts: tuple[str, ...]) -> str:
    if character.isspace():
        return " "
    if unicodedata.category(character) in ("Mn", "Mc", "Me", "Cf"):
        return "m"
    if character in "'’":
        return "'"
    if Profile(scripts=scripts).owns(character):
        return "o"
    return "f" if character.isalnum() else "p"
