"""Split off the words that follow a name, which some languages join to it: 王小明先生, 서울시."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from onoma.language.own_names import own_naming
from onoma.language.parts import Part, Role, separator
from onoma.language.vocabularies import Vocabularies

_LETTERS_AND_DIGITS = re.compile(r"(?:[^\W_]|[\u3099\u309a])+")
_SHORTEST_STEM = 2
# A syllable of Hangul may come as three letters.
_MOST_CHARACTERS_PER_LETTER = 3


class EndingClues(NamedTuple):
    kind: str
    is_place: Callable[[str], bool]
    is_attested: Callable[[str], bool]


def with_endings(
    words: Sequence[Part], text: str, known: Vocabularies, evidence: EndingClues
) -> list[Part]:
    """Each ending becomes a part with its role and rendering, and its word ends before it."""
    parts = list(words)
    if not known.endings or not known.any_ending.search(unicodedata.normalize("NFKC", text)):
        return parts
    for run in reversed(list(_LETTERS_AND_DIGITS.finditer(text))):
        end = run.end()
        while end > run.start():
            found = _endings_at(text, run.start(), end, known)
            splits = ((e.start, _split(parts, e, text, known, evidence)) for e in found)
            end, parts = next((split for split in splits if split[1]), (0, parts))
    return parts


def _endings_at(text: str, start: int, end: int, known: Vocabularies) -> Iterator[Part]:
    """The longest first. They count as written, since さん is a title and サン ends Hassan."""
    farthest = max(start, end - known.longest_ending * _MOST_CHARACTERS_PER_LETTER)
    for cut in range(farthest, end) if known.grammar.endings.joined else (start,):
        written = unicodedata.normalize("NFKC", text[cut:end])
        if written in known.endings and not text[start:cut][-1:].isdigit():
            role, rendering = known.endings[written]
            yield Part(role, known.profile.letters(written), cut, end, rendering)


def _split(
    parts: Sequence[Part], ending: Part, text: str, known: Vocabularies, evidence: EndingClues
) -> list[Part]:
    """The parts with this ending among them, or nothing if it may belong to the name."""
    before = [part for part in parts if part.start < ending.start]
    after = [part for part in parts if part.start >= ending.end]
    if not before or text[before[-1].end : ending.start].strip():
        return []
    whole = before[-1]
    is_joined = whole.end > ending.start
    if is_joined:
        stem = known.profile.letters(text[whole.start : ending.start])
        before[-1] = whole._replace(letters=stem, end=ending.start)
    elif "{}" in ending.rendering and _goes_on(ending, after, text, known):
        return []
    name = _name_before(before, text, known)
    return (
        [*before, ending, *after]
        if _is_safe(name, ending, is_joined, text, known, evidence)
        else []
    )


def _goes_on(ending: Part, after: Sequence[Part], text: str, known: Vocabularies) -> bool:
    if not after or after[0].rendering:
        return False
    return bool(separator(text[ending.end : after[0].start], known.profile))


def _name_before(parts: Sequence[Part], text: str, known: Vocabularies) -> list[str]:
    """The keys of the last words that stand together, the nearest last."""
    first = len(parts) - 1
    while first and separator(text[parts[first - 1].end : parts[first].start], known.profile):
        first -= 1
    return [known.profile.key(part.letters) for part in parts[first:]]


def _is_safe(
    name: Sequence[str],
    ending: Part,
    is_joined: bool,
    text: str,
    known: Vocabularies,
    evidence: EndingClues,
) -> bool:
    naming, stem = own_naming(known.profile), name[-1]
    word = stem + known.profile.key(ending.letters)
    is_title = ending.role == Role.TITLE
    if ending.role in (Role.GENERIC, Role.QUALIFIER) and evidence.kind == "person":
        return False
    written = unicodedata.normalize("NFKC", text[ending.start : ending.end])
    is_doubtful = written in known.doubtful_endings
    is_surname = is_title and not is_doubtful and stem in known.grammar.own.surnames.split()
    if is_joined and ((len(stem) < _SHORTEST_STEM and not is_surname) or evidence.is_place(word)):
        return False
    if not is_doubtful:
        return True
    if is_joined and evidence.is_attested(word):
        return False
    if is_title:
        return not is_joined or evidence.is_attested(stem) or naming.split(stem) is not None
    if evidence.kind:
        return evidence.kind != "person"
    # 金华 is a city, but 金华山 may be a man.
    may_be_given = is_joined and written not in known.grammar.endings.not_given_names.split()
    is_person = may_be_given and naming.split(word) is not None
    # An address is places all along. In 야나세 다카시, the second word is not Dhaka City.
    is_address = evidence.is_place(stem) and all(
        evidence.is_place(key) or key.endswith(tuple(known.endings)) for key in name[:-1]
    )
    return not is_person and (is_address or evidence.is_place("".join(name)))
