"""Check language codes, and tell whether a text is in a language's script."""

from collections.abc import Callable
from functools import cache

from onoma.errors import InputError

# Codes of Wikidata whose script the standard does not know, or gives otherwise.
_WIKIDATA_SCRIPTS = {"simple": "Latn", "sr-ec": "Cyrl", "sr-el": "Latn", "azb": "Arab"}
# ISO 15924 codes that stand for a variety of a Unicode script, or for several.
_UNICODE_SCRIPTS = {"Hans": "Hani", "Hant": "Hani", "Jpan": "Hani Kana Hira", "Kore": "Hang Hani"}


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
