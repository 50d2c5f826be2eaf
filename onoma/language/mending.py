"""Mend words that a registry or a PDF has damaged, where the mended word is far likelier."""

import re
from collections.abc import Callable, Iterator

from onoma.language.parts import Part
from onoma.language.vocabularies import Vocabularies

_FAR_LIKELIER = 15
_UNSEEN = 0.25
# Words that run together are taken apart only into names that are this common.
_COMMON = 12
_SHORTEST_HALF = 3
_SHORTEST_RUN = 7


def mend(
    word: Part,
    known: Vocabularies,
    sightings: Callable[[str], float],
    is_native: Callable[[str], bool],
) -> list[Part]:
    """The word as it is, mended, or as the words that ran together in it.

    `sightings` says how often the training pairs hold a word.
    """
    letters = word.letters.replace(" ", "")
    variants = list(_variants(letters, known))
    if not variants and len(letters) < _SHORTEST_RUN:
        return [word]
    own = sightings(letters)
    best = max(variants, key=sightings, default="")
    if best and sightings(best) >= _FAR_LIKELIER * max(own, _UNSEEN):
        return [word._replace(letters=best)]
    if own or " " in word.letters or len(letters) < _SHORTEST_RUN:
        return [word]
    finals = known.grammar.final_letters
    pieces = re.findall(f".+?(?:[{finals}](?=...)|$)", letters) if finals else [letters]
    if len(pieces) == 1:
        pieces = _common_names(letters, sightings)
        if not pieces or not all(is_native(known.profile.folded(piece)) for piece in pieces):
            return [word]
    parts, start = list[Part](), word.start
    for piece in pieces:
        end = word.end if len(parts) == len(pieces) - 1 else min(word.end, start + len(piece))
        parts.append(word._replace(letters=piece, start=start, end=end))
        start = end
    return parts


def _variants(letters: str, known: Vocabularies) -> Iterator[str]:
    for damaged, mended, certain in known.mends:
        for match in () if certain else damaged.finditer(letters):
            yield letters[: match.start()] + match.expand(mended) + letters[match.end() :]


def _common_names(letters: str, sightings: Callable[[str], float]) -> list[str]:
    """The letters as common names alone, the longest first; or nothing."""
    for cut in (len(letters), *range(len(letters) - _SHORTEST_HALF, _SHORTEST_HALF - 1, -1)):
        if sightings(letters[:cut]) >= _COMMON:
            if cut == len(letters):
                return [letters]
            if rest := _common_names(letters[cut:], sightings):
                return [letters[:cut], *rest]
    return []
