"""Decide whether a name with no spaces is a surname and a given name, or one foreign word.

马云 is Ma Yun, and 马丁 is Martin.
"""

import math
from collections.abc import Callable

from onoma.language.own_names import own_naming
from onoma.language.parts import DOTS, Part, Role
from onoma.model.layout import Phrase, wraps
from onoma.rerank.resources import Resources

# All in log-odds, and fitted on dev names of both kinds.
_FOR_COMMONEST_SURNAME = 2.0
_PER_LOG_RANK = -0.5
_PER_NATIVE_LOG_ODDS = 0.8
_PER_LOG_SIGHTING = -4.0
_FOR_SPACES = -1.5
_FOR_PERSON = 1.5


def as_own_name(
    text: str, phrase: Phrase, kind: str, resources: Resources, sightings: Callable[[str], float]
) -> tuple[float, Phrase]:
    """The chance that the phrase is one of the language's own names, and the phrase as one."""
    naming, core, model = own_naming(resources.source), phrase.core, resources.native_model
    if not core or model is None or kind not in ("", "person"):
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
    parts, before = list[Part](), start + len(split.surname)
    for word in reversed(words[1:]):
        parts.insert(0, Part(Role.NAME, word, max(before, end - len(word)), end))
        end = parts[0].start
    outer = [part for part in phrase.parts if wraps(part)]
    parts = [*outer, Part(Role.NAME, split.surname, start, before), *parts]
    own = Phrase(sorted(parts, key=lambda part: part.start), is_own=True)
    return (1 + math.tanh(log_odds / 2)) / 2, own
