"""Find the words that a line means, where it is damaged or has nothing between them.

A PDF may reverse two letters, and ジョンスミス is John Smith.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence

from onoma.language.parts import DOTS, Part, Role
from onoma.language.profile import Profile
from onoma.language.vocabularies import Vocabularies
from onoma.lexicon.priors import Nativeness
from onoma.spelling.layout import Phrase, wraps
from onoma.spelling.settings import MENDING, SPLITTING

_SHORTEST_WORD, _LONGEST_RUN = 2, 30


def mend(
    word: Part, known: Vocabularies, sightings: Callable[[str], float], natives: Nativeness
) -> list[Part]:
    """The word as it is, mended, or as the words that ran together in it.

    `sightings` says how often the training pairs hold a word.
    """
    letters = word.letters.replace(" ", "")
    variants = list(_variants(letters, known))
    if not variants and len(letters) < MENDING.shortest_run:
        return [word]
    own = sightings(letters)
    best = max(variants, key=sightings, default="")
    if best and sightings(best) >= MENDING.far_likelier * max(own, MENDING.unseen):
        return [word._replace(letters=best)]
    if own or " " in word.letters or len(letters) < MENDING.shortest_run:
        return [word]
    finals = known.grammar.final_letters
    pieces = re.findall(f".+?(?:[{finals}](?=...)|$)", letters) if finals else [letters]
    if len(pieces) == 1:
        pieces = _common_names(letters, sightings)
        if not pieces or not _ran_together(pieces, known.profile, natives):
            return [word]
    parts, start = list[Part](), word.start
    for piece in pieces:
        end = word.end if len(parts) == len(pieces) - 1 else min(word.end, start + len(piece))
        parts.append(word._replace(letters=piece, start=start, end=end))
        start = end
    return parts


def _ran_together(pieces: Sequence[str], source: Profile, natives: Nativeness) -> bool:
    """A word that natives bear is one name, as Маринина is, whatever names it may hold."""
    # In Arabic letters a missing space hardly shows, so the natives' lists are full of such words.
    if "ARABIC" not in source.scripts and natives.commonness(source.folded("".join(pieces))):
        return False
    return all(natives.is_native_word(source.folded(piece)) for piece in pieces)


def _variants(letters: str, known: Vocabularies) -> Iterator[str]:
    for damaged, mended, certain in known.mends:
        for match in () if certain else damaged.finditer(letters):
            yield letters[: match.start()] + match.expand(mended) + letters[match.end() :]


def _common_names(letters: str, sightings: Callable[[str], float]) -> list[str]:
    """The letters as common names alone, the longest first; or nothing."""
    for cut in (
        len(letters),
        *range(len(letters) - MENDING.shortest_name, MENDING.shortest_name - 1, -1),
    ):
        if sightings(letters[:cut]) >= MENDING.common_name:
            if cut == len(letters):
                return [letters]
            if rest := _common_names(letters[cut:], sightings):
                return [letters[:cut], *rest]
    return []


def parted(phrase: Phrase, source: Profile, sightings: Callable[[str], float]) -> list[Phrase]:
    """The likeliest ways to read an unknown word as two or three, where dots part words."""
    core = phrase.core if source.word_separator in DOTS else []
    if len(core) != 1 or core[0].rendering or sightings(letters := core[0].letters):
        return []
    cuts = range(_SHORTEST_WORD, min(len(letters), _LONGEST_RUN) - _SHORTEST_WORD + 1)
    known = [cut for cut in cuts if sightings(letters[:cut])]
    ways: list[tuple[str, ...]] = [(letters[:cut], letters[cut:]) for cut in known]
    ways += [
        (letters[:first], letters[first:second], letters[second:])
        for first in known
        for second in cuts
        if second > first + 1 and sightings(letters[first:second]) and sightings(letters[second:])
    ]

    def likelihood(words: tuple[str, ...]) -> float:
        return sum(
            math.log(sightings(word) + SPLITTING.unseen) - SPLITTING.cost_of_a_word
            for word in words
        )

    likely = [way for way in ways if likelihood(way) > SPLITTING.least_likelihood]
    return [
        with_words(phrase, way) for way in sorted(likely, key=likelihood)[-SPLITTING.ways_kept :]
    ]


def with_words(phrase: Phrase, words: Sequence[str], first_fixed: str = "") -> Phrase:
    """With these in place of its core, and maybe a glossary's spelling for the first."""
    start, end = phrase.core[0].start, phrase.core[-1].end
    parts = [part for part in phrase.parts if wraps(part)]
    for number, word in enumerate(words, 1):
        after = end if number == len(words) else start + len(word)
        parts.append(Part(Role.NAME, word, start, after, first_fixed * (number == 1)))
        start += len(word)
    return Phrase(sorted(parts, key=lambda part: part.start))
