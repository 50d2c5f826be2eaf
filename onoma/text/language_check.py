"""Notice text that is in another language than a model expects, by its script and small words."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

from onoma.bundle.manifest import Manifest, shipped_bundles
from onoma.language.profile import Profile, load_profile, script_of, shipped_profiles
from onoma.language.text_grammar import grammar_of

# So much of the start of a text is read.
_SAMPLE = 20_000
_SHORT_TEXT = 100
# Any text has some letters of another script, and any language a few words that look like a
# neighbour's.
_LEAST_SHARE_OF_SCRIPT = 0.1
_LEAD, _LEAST_SIGNS = 3, 2
# A text of so many words has at least this share of its language's stop words.
_MANY_WORDS, _LEAST_SHARE_OF_STOP_WORDS = 60, 0.1
_WORD = re.compile(r"[\w\u200c]+")


def wrong_source_notice(model: Manifest, sources: Sequence[str]) -> str:
    if not (seen := other_language(sources, model.source)):
        return ""
    better = f"{seen}-{model.target.code}"
    advice = f": try --model {better}" if better in shipped_bundles() else ""
    return f"the text seems to be in {seen}, and {model.name} reads {model.source.code}{advice}"


def wrong_pair_notice(model: Manifest, sources: Sequence[str], translations: Sequence[str]) -> str:
    source, target = model.source, model.target
    notice, seen = wrong_source_notice(model, sources), other_language(translations, target)
    is_like_source = not other_language(translations, source)
    if notice and is_like_source and not other_language(sources, target):
        notice = f"the source and the translation seem swapped: {model.name} reads {source.code}"
    # A system may have copied every word of a short text.
    elif seen and not notice and not (is_like_source and len("".join(sources)) < _SHORT_TEXT):
        notice = f"the translation seems to be in {seen}, and {model.name} writes {target.code}"
    return notice and f"{notice}; nothing is changed"


def other_language(texts: Sequence[str], profile: Profile) -> str:
    """What the texts seem to be in, such as `uk` or `Latin letters`. Empty if it may be this."""
    sample = " ".join(texts)[:_SAMPLE]
    scripts: Counter[str] = Counter()
    for character, count in Counter(filter(str.isalpha, sample)).items():
        scripts[script_of(character)] += count
    own = sum(scripts[script] for script in _scripts_of(profile))
    if not scripts or not profile.scripts:
        return ""
    if own < _LEAST_SHARE_OF_SCRIPT * scripts.total():
        name = scripts.most_common(1)[0][0]
        return "Han characters" if name == "CJK" else f"{name.title()} letters"
    if profile.code not in shipped_profiles():
        return ""
    words = _WORD.findall(sample.lower())
    signs = {other.code: _signs(words, other, profile) for other in _neighbours(profile.code)}
    for code, count in sorted(signs.items(), key=lambda item: -item[1]):
        if count >= _LEAST_SIGNS and count > _LEAD * _signs(words, profile, _profile(code)):
            return code
    stop_words = set(grammar_of(profile.code).stop_words.split())
    if stop_words and not signs:
        # A list of bare names has no stop words either, and hardly a word in lower case.
        plain = [word for word in _WORD.findall(sample) if word.islower()]
        found = sum(word in stop_words for word in plain)
        if len(plain) >= _MANY_WORDS and found < _LEAST_SHARE_OF_STOP_WORDS * len(plain):
            return "another language of that script"
    return ""


def _signs(words: Sequence[str], profile: Profile, rival: Profile) -> int:
    """The stop words and the letters that this language has, and its rival lacks."""
    grammar = grammar_of(profile.code)
    rivals = {profile.key(word) for word in grammar_of(rival.code).stop_words.split()}
    stop_words = set(grammar.stop_words.split()) - rivals
    letters = re.compile(grammar.own_letters)
    return sum(
        count * max(len(letters.findall(word)), profile.key(word) in stop_words)
        for word, count in Counter(words).items()
    )


def _scripts_of(profile: Profile) -> set[str]:
    return {*profile.scripts, *profile.unread_scripts}


_profile = cache(load_profile)


@cache
def _neighbours(code: str) -> list[Profile]:
    """The other shipped languages that share a script with this one."""
    others = (_profile(other) for other in shipped_profiles() if other != code)
    return [other for other in others if _scripts_of(other) & _scripts_of(_profile(code))]
