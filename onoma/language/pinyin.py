"""The Mandarin readings of Chinese words, as toneless pinyin with hyphens between the syllables."""

import re
from collections import Counter
from functools import cache
from itertools import product
from math import prod

from onoma.language.own_names import OwnNaming
from onoma.language.parts import SURNAME

# A character's other reading is offered from this share on.
_LEAST_SHARE = 0.08
_MOST_DOUBTFUL = 4
# The dictionary lists words for their unusual readings, so the usual one counts so many times more.
_TRUST_IN_USUAL = 3
_DIVISION = re.compile("(?<=..)(特别行政区|自治[区州县]|[省市县区镇乡])$")


def pinyin_readings(word: str, role: str, naming: OwnNaming) -> list[tuple[float, str]]:
    """Each with its chance, likeliest first. A character with no reading stays."""
    # Its dictionaries take a quarter of a second to load.
    from pypinyin import lazy_pinyin
    from pypinyin.constants import PHRASES_DICT
    from pypinyin.seg.simpleseg import seg

    if role == SURNAME:
        own = naming.standard.spelled(word, SURNAME).replace("'", "")
        ways = (way for way in product(*map(_every_reading, word)) if "".join(way) == own)
        return [(1.0, "-".join(next(ways, ()) or lazy_pinyin(word, v_to_u=True)))]
    name, *division = [word] if role else _DIVISION.split(word)[:2]
    choices: list[list[tuple[float, str]]] = []
    # A given name's characters are chosen one by one, and any word that they make is chance.
    for part in name if role else seg(name):
        if len(part) > 1 and part in PHRASES_DICT:
            choices += [[(1.0, own)] for own in lazy_pinyin(part, v_to_u=True)]
        else:
            choices += [_shares(character, naming) for character in part]
    for place in [n for n, own in enumerate(choices) if own[1:]][_MOST_DOUBTFUL:]:
        choices[place] = choices[place][:1]
    ending = "".join(" " + "-".join(lazy_pinyin(own)) for own in division)
    readings = (
        (prod(share for share, _ in way), "-".join(own for _, own in way) + ending)
        for way in product(*choices)
    )
    return sorted(readings, key=lambda reading: -reading[0])


def has_reading(character: str) -> bool:
    return bool(character) and _every_reading(character) != [character]


def _every_reading(character: str) -> list[str]:
    from pypinyin import NORMAL, pinyin

    readings: list[str] = pinyin(character, NORMAL, heteronym=True, v_to_u=True)[0]
    return readings


@cache
def _shares(character: str, naming: OwnNaming) -> list[tuple[float, str]]:
    """The reading that names usually have, and those of the dictionary's words."""
    from pypinyin.constants import PHRASES_DICT
    from pypinyin.contrib.tone_convert import to_normal

    first, *others = _every_reading(character)
    if not others:
        return [(1.0, first)]
    in_names = naming.standard.spelled(character)
    counts = Counter(
        to_normal(readings[phrase.index(character)][0], v_to_u=True)
        for phrase, readings in PHRASES_DICT.items()
        if character in phrase
    )
    counts[in_names if naming.has_own_reading(character) else first] += (
        _TRUST_IN_USUAL * counts.total() + 1
    )
    kept = [(n, own) for own, n in counts.most_common() if n >= _LEAST_SHARE * counts.total()]
    return [(n / sum(n for n, _ in kept), own) for n, own in kept]
