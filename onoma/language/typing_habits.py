"""What is typed in and round a name, and is not meant as it stands."""

import re
from collections.abc import Sequence

from onoma.language.parts import Part, separator
from onoma.language.vocabularies import Vocabularies

_WORD = re.compile(r"[^\W\d_]+(?:['’`\u0300\u0301][^\W\d_]+)*")
_ROMAN_NUMERAL = re.compile("[IVX]+$")
_OPENING_QUOTES = '«"“„״'
_CLOSING_QUOTES = '»"”“״'


def with_look_alikes_read(text: str, known: Vocabularies) -> str:
    """Only in a word that has letters of the profile's script, and no others. No offset moves."""
    look_alikes, owns = known.grammar.look_alikes, known.profile.owns
    if look_alikes.keys().isdisjoint(text):
        return text

    def read(match: re.Match[str]) -> str:
        word, numeral = match[0], _ROMAN_NUMERAL.search(match[0])
        # ПётрI has lost a space.
        end = numeral.start() if numeral and word[: numeral.start()][-1:].islower() else len(word)
        meant = "".join([look_alikes.get(letter, letter) for letter in word[:end]])
        is_own = any(map(owns, word)) and all(map(owns, filter(str.isalpha, meant)))
        return meant + word[end:] if is_own else word

    return _WORD.sub(read, text)


def with_signs_read(text: str, known: Vocabularies) -> str:
    """A dash may be typed for ー, but is a dash in a line that has both. No offset moves."""
    for sign, letter in known.grammar.typed_for.items():
        if letter not in known.profile.normalise(text):
            text = re.sub(sign, letter, text)
    return text


def with_quotes_absorbed(words: Sequence[Part], text: str, known: Vocabularies) -> list[Part]:
    """The quotes of ООО «Ромашка» become part of its name's words, since English has none."""
    parts = list(words)
    if not known.grammar.legal_form_first or not any(quote in text for quote in _OPENING_QUOTES):
        return parts
    for first in range(1, len(parts)):
        term, start = parts[first - 1], parts[first].start - 1
        key = known.key_of([term], text)
        leads = key in known.legal_forms or key in known.generics
        if not leads or key in known.also_names or text[start] not in _OPENING_QUOTES:
            continue
        last = first
        while last + 1 < len(parts) and separator(
            text[parts[last].end : parts[last + 1].start], known.profile
        ):
            last += 1
        if not text[term.end : start].strip() and text.startswith(
            tuple(_CLOSING_QUOTES), parts[last].end
        ):
            parts[first] = parts[first]._replace(start=start)
            parts[last] = parts[last]._replace(end=parts[last].end + 1)
    return parts


def surely_mended(word: Part, text: str, known: Vocabularies) -> Part:
    if known.mends and _is_degree(word, text, known):
        return word
    for damaged, mended, certain in known.mends:
        if certain and damaged.search(word.letters):
            letters = known.profile.letters(damaged.sub(mended, word.letters))
            was_short = len(letters) > len(word.letters) and text.startswith(".", word.end)
            word = word._replace(letters=letters, end=word.end + was_short)
    return word


def _is_degree(word: Part, text: str, known: Vocabularies) -> bool:
    """MD closes a doctor's name, and Md is short for Mohammed."""
    if word.letters not in known.suffixes:
        return False
    before = text[: word.start]
    stands_out = before.rstrip().endswith(",") or not before.isupper()
    return text[word.start : word.end].isupper() and stands_out and len(before.split()) > 1
