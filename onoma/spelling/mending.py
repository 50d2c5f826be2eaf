"""Find the words that a line means, where it is damaged or has nothing between them.

A PDF may reverse two letters. 马云 is Ma Yun but 马丁 is Martin, and ジョンスミス is John Smith.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence

from onoma.language.own_names import own_naming
from onoma.language.parts import DOTS, Part, Role
from onoma.language.profile import Profile
from onoma.language.vocabularies import Vocabularies
from onoma.rerank.resources import Resources
from onoma.spelling.layout import Phrase, wraps
from onoma.spelling.settings import MENDING, SPLITTING

_SHORTEST_WORD, _LONGEST_RUN = 2, 30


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


def as_own_name(
    text: str, phrase: Phrase, kind: str, resources: Resources, sightings: Callable[[str], float]
) -> tuple[float, Phrase]:
    """The chance that the phrase is one of the language's own names, and the phrase as one."""
    naming, core, model = own_naming(resources.source), phrase.core, resources.nativeness
    may_split = naming.has_surnames and resources.target.scripts == ("LATIN",)
    if not may_split or not core or not model.is_modelled or kind not in ("", "person"):
        return 0, phrase
    start, end = core[0].start, core[-1].end
    split = naming.split(" ".join([part.letters for part in core]))
    is_plain = all(part.role == Role.NAME and not part.rendering for part in core)
    if not split or not is_plain or any(dot in text[start:end] for dot in DOTS + "-"):
        return 0, phrase
    words = [split.surname, *naming.given_words(split.given)]
    is_person = kind == "person" or any(part.role == Role.TITLE for part in phrase.parts)
    log_odds = (
        SPLITTING.commonest_surname
        + SPLITTING.per_log_rank * math.log(split.rank)
        + SPLITTING.per_native_log_odds * model.log_odds(words)
        + SPLITTING.per_log_sighting * math.log1p(sightings(split.surname + split.given))
        + SPLITTING.if_spaced * (len(core) > 1)
        + SPLITTING.if_person * is_person
    )
    own = _with_words(phrase, words)._replace(is_own=True)
    return (1 + math.tanh(log_odds / 2)) / 2, own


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
        _with_words(phrase, way) for way in sorted(likely, key=likelihood)[-SPLITTING.ways_kept :]
    ]


def _with_words(phrase: Phrase, words: Sequence[str]) -> Phrase:
    """With these in place of its core."""
    start, end = phrase.core[0].start, phrase.core[-1].end
    parts = [part for part in phrase.parts if wraps(part)]
    for number, word in enumerate(words, 1):
        parts.append(
            Part(Role.NAME, word, start, end if number == len(words) else start + len(word))
        )
        start += len(word)
    return Phrase(sorted(parts, key=lambda part: part.start))
