"""Split a name in Latin letters into syllables, by the seven rules of Jiang and others (2009)."""

import re

# Rule 1. A y is a vowel where no vowel follows it.
_VOWEL = "(?:[aeiou]|y(?![aeiou]))"
# Rule 6: consonants that are said as one. A doubled consonant is one too.
_CONSONANT = r"(?:sch|tch|ch|ck|gh|kh|ph|sh|th|ts|tz|wh|zh|(?P<twin>[^aeiou])(?P=twin)|[^aeiou])"
# Rules 3 and 4: a run of vowels is one vowel, but for these, which are said as two.
_VOWELS = rf"{_VOWEL}(?:(?<!o(?=i))(?<![ie](?=o)){_VOWEL})*"
# Rule 7: these close a syllable when no vowel follows.
_CLOSING = rf"(?:(?:ng|n|(?<=[aeo])r(?!r))(?!{_VOWEL}))?"
# Rule 5: of several consonants, only the last joins the vowel.
_SYLLABLE = re.compile(rf"{_VOWELS}{_CLOSING}|{_CONSONANT}(?:{_VOWELS}{_CLOSING})?")
# Rule 7 again: before a vowel, their last letter serves both syllables.
_SHARED_LETTER = re.compile(rf"(?:(?<=in)g|(?<=e)r|(?<=a)n)(?={_VOWEL})")


def syllabify(name: str) -> list[str]:
    # Rule 2: x is always said as ks.
    parts = _SHARED_LETTER.sub(r"\g<0> \g<0>", name.lower().replace("x", "ks")).split()
    return [syllable[0] for part in parts for syllable in _SYLLABLE.finditer(part)]
