"""Find what parts the words of a name, for a language whose profile does not say."""

from collections import Counter
from collections.abc import Iterable

from msgspec.structs import replace

from onoma.language.profile import Profile, shipped_profiles

_DOTS = "・·･‧•"
# For when the pairs are all single words.
_USUAL_DOTS = {"KATAKANA": "・", "CJK": "·"}


def with_word_separator(
    profile: Profile, language: str, names: Iterable[str], *, is_written: bool
) -> Profile:
    """The profile, with the dot that these names have between their words, if they have one.

    A space is read as a separator in any case. So only a language that `is_written` by the model
    needs more dots than spaces.
    """
    if language.endswith(".toml") or profile.code in shipped_profiles():
        return profile
    counts = Counter(mark for name in names for mark in _DOTS + " " if mark in name.strip(mark))
    usual = next((dot for script, dot in _USUAL_DOTS.items() if script in profile.scripts), "")
    dot = max(_DOTS, key=counts.__getitem__) if any(map(counts.get, _DOTS)) else usual
    if not dot or (is_written and counts[" "] > counts[dot]):
        return profile
    return replace(profile, word_separator=dot)
