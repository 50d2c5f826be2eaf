"""Whether a spelling stands for the whole of its input, whichever generator or table gave it.

A spelling is a list of pieces, each tied to a span of the line. `covers_line` checks the spans
before anything is ranked, and `Cover` checks each candidate for a piece against its word.
"""

import unicodedata
from collections.abc import Iterable
from functools import cache, cached_property, lru_cache

from anyascii import anyascii

from onoma.language.profile import Profile
from onoma.rerank.resources import Resources
from onoma.rerank.settings import COVERAGE

_CACHED = 20_000


def covers_line(text: str, spans: Iterable[tuple[int, int]], source: Profile) -> bool:
    """Whether every letter and digit lies in one of the spans."""
    reached = 0
    for start, end in (*sorted(spans), (len(text), len(text))):
        if (gap := text[reached:start].strip()) and any(map(str.isalnum, source.letters(gap))):
            return False
        reached = max(reached, end)
    return True


class Cover:
    def __init__(self, resources: Resources) -> None:
        self._resources, self._source, self._target = resources, resources.source, resources.target
        self._reads, self._stand_in = cache(self._is_read), cache(self._find_stand_in)
        self._wanted = lru_cache(_CACHED)(self._consonants_in_source)

    def holds(self, letters: str, spelling: str) -> bool:
        """Whether the two have about as many consonants. Silent letters need some slack."""
        return bool(self.among(letters, [spelling]))

    def among(self, letters: str, spellings: Iterable[str]) -> list[str]:
        """Those that the letters hold."""
        length, sounds = len(self._source.sounds(letters)), self._target.sounds
        is_short = length < COVERAGE.long_word
        usual = range(length - 2, 2 * length + 5) if is_short else range(0)
        return [
            spelling
            for spelling in spellings
            if spelling
            and (len(sounds(spelling)) in usual or self._has_consonants(letters, length, spelling))
        ]

    def readable(self, letters: str) -> str:
        """With each letter that the model has never seen replaced, if it has seen one like it."""
        if self.reads(letters):
            return letters
        return "".join([c if self._reads(c) else self._stand_in(c) for c in letters])

    def reads(self, letters: str) -> bool:
        """If not, the network and the skeletons would pass over some of them."""
        return all(map(self._reads, letters))

    @cached_property
    def _alphabet(self) -> list[str]:
        tokens = self._resources.decoder.vocabulary.tokens
        return sorted(token for token in tokens if len(token) == 1 and self._source.owns(token))

    def _has_consonants(self, letters: str, length: int, spelling: str) -> bool:
        if len(spelling) > COVERAGE.most_letters_for_one * length:
            return False
        (fewest, most), skeletons = self._wanted(letters), self._resources.lexicon.skeletons
        may_lose = 3 if length < COVERAGE.long_word else max(2, COVERAGE.share_lost * fewest)
        may_add = max(3, COVERAGE.share_added * most)
        # The likeliest skeleton nearly always settles it, and costs far less than all of them.
        likeliest = len(skeletons.likeliest(spelling))
        if fewest - likeliest < may_lose and likeliest - most < may_add:
            return True
        sizes = [*map(len, skeletons.of(spelling))]
        return fewest - max(sizes) < may_lose and min(sizes) - most < may_add

    def _is_read(self, letter: str) -> bool:
        # The network is trained to read a rare syllable, or a rare Latin letter, by its ASCII form.
        if self._source.syllabic or self._source.scripts == ("LATIN",) or not letter.isalpha():
            return True
        return (
            not self._resources.tasks or unicodedata.normalize("NFD", letter)[0] in self._alphabet
        )

    def _find_stand_in(self, letter: str) -> str:
        """Unicode names many a letter as another with a mark. Failing that, one with its sound."""
        plain, sound = unicodedata.name(letter, "").partition(" WITH ")[0], anyascii(letter).lower()
        alike = [own for own in self._alphabet if unicodedata.name(own, "") == plain]
        alike += [own for own in self._alphabet if sound and anyascii(own).lower() == sound]
        return alike[0] if alike else letter

    def _consonants_in_source(self, letters: str) -> tuple[int, int]:
        sizes = [*map(len, self._resources.skeletons.of(letters))]
        return min(sizes), max(sizes)
