"""Tell which of a model's two scripts a word is in, and deal with a third."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from anyascii import anyascii

from onoma.language.profile import APOSTROPHES, Profile, script_of

_CACHED_CHARACTERS = 1 << 14


class Scripts:
    def __init__(self, profiles: Sequence[Profile]) -> None:
        self._profiles = profiles
        self._reads_latin = any(profile.owns("a") for profile in profiles)
        self._sides = lru_cache(_CACHED_CHARACTERS)(self._sides_of)
        self._unknown = lru_cache(_CACHED_CHARACTERS)(self._unknown_script)

    def sides_in(self, text: str, usual: int) -> list[int]:
        """The sides whose letters it has. `usual` takes those that both sides have."""
        owners = filter(None, map(self._sides, set(text)))
        return sorted({usual if usual in sides else sides[0] for sides in owners})

    def readable(self, text: str) -> str:
        """With the letters of a third script romanised, if the model reads Latin ones."""
        if text.isascii() or not self._reads_latin or not any(map(self._unknown, text)):
            return text
        return re.sub(r"[^\s,.\-]+", lambda word: self._romanised(word[0]), text)

    def notices(self, names: Iterable[str]) -> tuple[str, ...]:
        counts, examples = Counter[str](), dict[str, str]()
        for name in names:
            if not (name.isascii() and self._reads_latin):
                for script in sorted(set(filter(None, map(self._unknown, name)))):
                    counts[script] += 1
                    examples.setdefault(script, name)
        known = " and ".join(script.title() for p in self._profiles for script in p.scripts)
        outcome = (
            "compared by a rough romanisation, so a low score may be a missed match"
            if self._reads_latin
            else "those words match only themselves"
        )
        return tuple(
            f"the model knows {known} letters, not the {script.title()} ones of "
            f"{examples[script]!r}{f' and {count - 1} more' if count > 1 else ''}: {outcome}"
            for script, count in counts.items()
        )

    def _romanised(self, word: str) -> str:
        # A whole word at a time, since the vowel signs of many scripts are not letters.
        return anyascii(word) if any(map(self._unknown, word)) else word

    def _sides_of(self, character: str) -> tuple[int, ...]:
        if character in APOSTROPHES:
            return ()
        return tuple(side for side, own in enumerate(self._profiles) if own.owns(character))

    def _unknown_script(self, character: str) -> str:
        if not character.isalpha() or character in APOSTROPHES or self._sides(character):
            return ""
        script = script_of(character)
        return "" if script == "MODIFIER" else script
