"""Running text as tokens that remember their offsets."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from onoma.language.profile import Profile, script_of
from onoma.language.text_grammar import NEVER, Grammar

# Matched against a string with one kind for each character: own letter, letter that is a token by
# itself, mark, apostrophe, foreign letter or digit, and punctuation.
_TOKEN = re.compile(r"o(?:[om]|'(?=o))*|f[fm]*|[cp']m*")
_ADDRESS = re.compile(r"(?:https?://|www\.)[!-~]\S*|[\w.+-]{1,64}@[\w-]+\.[\w.]+")
_ASCII_ADDRESS = re.compile(_ADDRESS.pattern.replace(r"\S", "[!-~]"), re.ASCII)
_CACHED_WORDS = 20_000

SENTENCE_ENDS = '.?!:"“«—–'
"""After one of these, any word has a capital."""


class Token(NamedTuple):
    start: int
    end: int
    text: str
    letters: str
    """Empty unless the token is a word of the profile's script, or a character of one."""
    key: str


class Tokeniser:
    def __init__(self, profile: Profile, grammar: Grammar) -> None:
        self._profile, self._grammar = profile, grammar
        self._kinds: dict[str, str] = {}
        self._forms: dict[str, tuple[str, str, str]] = {}
        self._inner = None if grammar.inner_signs == NEVER else re.compile(grammar.inner_signs)
        # With no space after it, an address ends where its letters do.
        self._address = _ASCII_ADDRESS if grammar.by_character else _ADDRESS

    def tokens(self, text: str) -> list[Token]:
        kinds = self._kinds_in(text)
        if len(self._forms) > _CACHED_WORDS:
            self._forms.clear()
        tokens = []
        for match in _TOKEN.finditer(kinds):
            start, end = match.span()
            written = text[start:end]
            if (forms := self._forms.get(written)) is None:
                forms = self._forms[written] = self._forms_of(written, kinds[start] in "oc")
            tokens.append(Token(start, start + len(forms[0]), *forms))
        return tokens

    def is_character(self, token: Token) -> bool:
        """Whether it is one character of a script that does not show where its words end."""
        return bool(token.key) and self._kind(token.text[0]) == "c"

    def _kinds_in(self, text: str) -> str:
        kinds = [self._kinds.get(character) or self._kind(character) for character in text]
        for sign in self._inner.finditer(text) if self._inner else ():
            kinds[sign.start()] = "m"
        if "@" in text or "/" in text or "www." in text:
            for address in self._address.finditer(text):
                kinds[address.start() : address.end()] = "f" * len(address[0])
        return "".join(kinds)

    def _forms_of(self, written: str, is_word: bool) -> tuple[str, str, str]:
        """A token's text, letters and key."""
        while len(written) > 1 and unicodedata.category(written[-1]) == "Cf":
            written = written[:-1]
        if self._grammar.possessive and (suffix := re.search(self._grammar.possessive, written)):
            written = written[: suffix.start()]
        letters = self._profile.letters(written).replace(" ", "") if is_word else ""
        return written, letters, self._profile.folded(letters)

    def _kind(self, character: str) -> str:
        if character not in self._kinds:
            self._kinds[character] = self._find_kind(character)
        return self._kinds[character]

    def _find_kind(self, character: str) -> str:
        if character.isspace():
            return " "
        # A Korean syllable may come as its letters, and half-width kana have their voicing apart.
        goes_on = "\u1160" <= character <= "\u11ff" or character in "ﾞﾟ"
        if goes_on or unicodedata.category(character) in ("Mn", "Mc", "Me", "Cf"):
            return "m"
        if character in "'’ʼ":
            return "'"
        if character.isalpha() and script_of(character) in self._grammar.by_character:
            return "c"
        if self._profile.owns(character):
            return "o"
        return "f" if character.isalnum() else "p"


def touches(tokens: Sequence[Token], place: int) -> bool:
    """Whether a token with letters stands directly before this one, with no space."""
    before = tokens[place - 1] if 0 < place < len(tokens) else None
    return before is not None and bool(before.key) and before.end == tokens[place].start


def opens_sentence(tokens: Sequence[Token], place: int) -> bool:
    return place == 0 or tokens[place - 1].text in SENTENCE_ENDS


def is_lower_cased(tokens: Sequence[Token]) -> bool:
    """Whether the script has capitals, and the sentence none."""
    return "".join([token.text for token in tokens if token.key]).islower()


def covered(tokens: Sequence[Token], start: int, end: int) -> range:
    """The places of the tokens that overlap these offsets."""
    return range(
        bisect_right(tokens, start, key=lambda token: token.end),
        bisect_left(tokens, end, key=lambda token: token.start),
    )
