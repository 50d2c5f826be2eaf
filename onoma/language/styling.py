"""Capitals and hyphens for a spelling that no lexicon has shown in writing."""

import re

from onoma.language.profile import Profile

_WORD = re.compile(r"[^\s\-]+")


def styled(spelling: str, profile: Profile) -> str:
    """`al sisi` as al-Sisi, `van gogh` as van Gogh, `mcdonald` as McDonald."""
    if spelling.isalpha():
        return _capitalised(spelling, profile)
    small = profile.articles + profile.particles

    def write(word: re.Match[str]) -> str:
        leads = word.end() < len(spelling)
        return word[0] if leads and word[0] in small else _capitalised(word[0], profile)

    text = _WORD.sub(write, spelling)
    if profile.articles:
        text = re.sub(rf"\b({'|'.join(map(re.escape, profile.articles))}) ", r"\1-", text)
    return text.replace(" ", profile.word_separator)


def _capitalised(word: str, profile: Profile) -> str:
    for prefix in profile.capital_after:
        if word.startswith(prefix) and len(word) > len(prefix) + 1:
            return prefix.capitalize() + word[len(prefix) :].capitalize()
    return word.capitalize()
