"""Of the many characters that sound alike, names use few: 德 for de, and never 的."""

import math
from collections import Counter

from onoma.language.profile import Profile

# What a character that no name has counts for, and what is left for those of each sound.
_UNSEEN, _SMOOTHING = 0.1, 2.0


class NameCharacters:
    def __init__(self, names: str, profile: Profile) -> None:
        """`names` is the keys of many names, in one string."""
        self._counts, self._sounds = Counter(names), profile.sounds
        self._by_sound: Counter[str] = Counter()
        for character, count in self._counts.items():
            self._by_sound[self._sounds(character)] += count
        self._known: dict[str, float] = {}

    def log_chance(self, key: str) -> float:
        """That a name with these sounds is written in these very characters."""
        return sum([self._known.get(character) or self._of(character) for character in key])

    def _of(self, character: str) -> float:
        alike = self._by_sound[self._sounds(character)] + _SMOOTHING
        self._known[character] = math.log((self._counts[character] + _UNSEEN) / alike)
        return self._known[character]
