"""What hands and scanners do to a word: letters mistyped, digits for letters, and contractions."""

import re

from rapidfuzz.distance import OSA

NO_SLIP = -12.0
# The log-odds of a slip are the first number, less the second times the share changed.
_BEST, _PER_SHARE = 3.0, 16.0
_MOST_EDITS = 3
_SHORTEST = 3
_DIGIT = re.compile(
    "(?<=[A-Za-z])[01345](?=[a-z])|(?<=[a-z]{3})[01345](?![0-9])|(?<![\\w.])[0135](?=[a-z]{3})"
)
_LETTERS = dict(zip("01345", "oieas", strict=True))


def slip_odds(key: str, other: str) -> float:
    """That one of two keys is the other mistyped, given that one is no known word."""
    edits = OSA.distance(key, other, score_cutoff=_MOST_EDITS)
    if edits > _MOST_EDITS or min(len(key), len(other)) < _SHORTEST:
        return NO_SLIP
    return _BEST - _PER_SHARE * edits / max(len(key), len(other))


def is_contraction(short: str, full: str) -> bool:
    """Its start, or its first letter and some of its consonants: Mgmt, Invest."""
    if not _SHORTEST <= len(short) < len(full) - 1 or short[0] != full[0]:
        return False
    letters = iter(full)
    has_its_consonants = not re.search("[aeiou]", short[1:]) and all(c in letters for c in short)
    return full.startswith(short) or has_its_consonants


def with_digits_read(text: str) -> str:
    """Sm1th, but not B2B or Fund 1."""
    return _DIGIT.sub(lambda digit: _LETTERS[digit[0]], text)
