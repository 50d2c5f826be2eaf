"""What is known of a language that has no profile: its code, script and word separator."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache

from msgspec.structs import replace

from onoma.errors import InputError
from onoma.language.parts import DOTS
from onoma.language.profile import Profile, load_profile, shipped_profiles

# Codes of Wikidata whose script the standard does not know, or gives otherwise.
_WIKIDATA_SCRIPTS = {"simple": "Latn", "sr-ec": "Cyrl", "sr-el": "Latn", "azb": "Arab"}
# ISO 15924 codes that stand for a variety of a Unicode script, or for several.
_UNICODE_SCRIPTS = {"Hans": "Hani", "Hant": "Hani", "Jpan": "Hani Kana Hira", "Kore": "Hang Hani"}


# For when the pairs are all single words.
_USUAL_DOTS = {"KATAKANA": "・", "CJK": "·"}


def require_language(code: str, otherwise: str = "") -> None:
    """Any ISO 639 code, with any subtags. `otherwise` ends the error's message."""
    from langcodes import tag_is_valid

    if code not in _WIKIDATA_SCRIPTS and not tag_is_valid(_language_of(code)):
        raise InputError(
            f"unknown language code {code!r}: give an ISO 639 code such as ka, el, ja or zh"
            + otherwise
        )


@cache
def script_test(code: str) -> Callable[[str], bool]:
    """Whether a text has letters of the language's usual script, and of no other."""
    import regex  # type: ignore[import-untyped]
    from langcodes import Language, tag_is_valid

    tag = code if tag_is_valid(code) else _language_of(code)
    script = _WIKIDATA_SCRIPTS.get(code) or Language.get(tag).maximize().script or "Latn"
    own = "".join(rf"\p{{sc={name}}}" for name in _UNICODE_SCRIPTS.get(script, script).split())
    # Apostrophes and length marks are letters of no script in particular.
    neutral = r"\P{L}\p{sc=Common}"
    try:
        pattern = regex.compile(f"[{neutral}]*+[{own}][{own}{neutral}]*+")
    except regex.error as error:
        raise InputError(f"the script {script} of {code!r} is not in Unicode") from error
    return lambda text: pattern.fullmatch(text) is not None


def _language_of(code: str) -> str:
    return code.replace("_", "-").partition("-")[0]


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
