"""Find what parts the words of a name, for a language whose profile does not say."""

from collections import Counter
from collections.abc import Iterable

from msgspec.structs import replace

from onoma.language.parts import DOTS
from onoma.language.profile import Profile, load_profile, shipped_profiles

# For when the pairs are all single words.
_USUAL_DOTS = {"KATAKANA": "・", "CJK": "·"}


def with_word_separator(
    profile: Profile, language: str, names: Iterable[str], *, is_written: bool
) -> Profile:
    """The profile, with the dot that these names have between their words, if they have one.

    A space is read as a separator in any case. So only a language that `is_written` by the model
    needs more dots than spaces.
    """
    if language.endswith(".toml") or _is_shipped(profile):
        return profile
    counts = Counter(mark for name in names for mark in DOTS + " " if mark in name.strip(mark))
    usual = next((dot for script, dot in _USUAL_DOTS.items() if script in profile.scripts), "")
    dot = max(DOTS, key=counts.__getitem__) if any(map(counts.get, DOTS)) else usual
    if not dot or (is_written and counts[" "] > counts[dot]):
        return profile
    return replace(profile, word_separator=dot)


def _is_shipped(profile: Profile) -> bool:
    return profile.code in shipped_profiles() and profile == load_profile(profile.code)
