"""Find the words in a name that is written with nothing between them.

马云 is Ma Yun but 马丁 is Martin, and ジョンスミス is John Smith.
"""

import math
from collections.abc import Callable, Sequence

from onoma.language.own_names import own_naming
from onoma.language.parts import DOTS, Part, Role
from onoma.language.profile import Profile
from onoma.rerank.resources import Resources
from onoma.spelling.layout import Phrase, wraps

# All in log-odds, and fitted on dev names of both kinds.
_FOR_COMMONEST_SURNAME = -1.0
_PER_LOG_RANK = -0.45
_PER_NATIVE_LOG_ODDS = 1.2
_PER_LOG_SIGHTING = -4.0
_FOR_SPACES = -1.5
_FOR_PERSON = 1.5

_SHORTEST_WORD, _LONGEST_RUN = 2, 30
_WAYS_KEPT = 2
# In log counts. One word may be new to the pairs if the other is common.
_UNSEEN, _PER_WORD, _LEAST_LIKELIHOOD = 0.05, 2.0, -6.0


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
        _FOR_COMMONEST_SURNAME
        + _PER_LOG_RANK * math.log(split.rank)
        + _PER_NATIVE_LOG_ODDS * model.log_odds(words)
        + _PER_LOG_SIGHTING * math.log1p(sightings(split.surname + split.given))
        + _FOR_SPACES * (len(core) > 1)
        + _FOR_PERSON * is_person
    )
    own = _with_words(phrase, words)._replace(is_own=True)
    return (1 + math.tanh(log_odds / 2)) / 2, own


def parted(phrase: Phrase, source: Profile, sightings: Callable[[str], float]) -> list[Phrase]:
    """The likeliest ways to read an unknown word as two or three, in a language of dots."""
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
        return sum(math.log(sightings(word) + _UNSEEN) - _PER_WORD for word in words)

    likely = [way for way in ways if likelihood(way) > _LEAST_LIKELIHOOD]
    return [_with_words(phrase, way) for way in sorted(likely, key=likelihood)[-_WAYS_KEPT:]]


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
