"""Consonant skeletons, and the index from them to words (Hermjakob and others 2008, 3.1)."""

import re
import unicodedata
import zlib
from array import array
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property, lru_cache

import numpy as np

from onoma.language.profile import Profile
from onoma.lexicon.arrays import Arrays, Ids, find_one, without_repeats

Classes = Mapping[str, Sequence[str]]

_SKELETONS_PER_WORD = 12
_CACHED_WORDS = 10_000


class Skeletons:
    """Maps a spelling to its skeletons by a table of letter patterns and their classes."""

    def __init__(self, classes: Classes, profile: Profile) -> None:
        self._classes, self._profile = classes, profile
        letters = set("".join(classes))
        self._reads_sounds = profile.syllabic and "".join(classes).isascii()
        self._as_read = cache(lambda own: own if own in letters else profile.folded(own))
        self.likeliest = lru_cache(_CACHED_WORDS)(self._likeliest)

    def _likeliest(self, letters: str) -> str:
        skeleton = previous = ""
        for pattern in self._patterns_in(letters):
            choices = self._classes[pattern]
            if (choice := choices[0]) and (pattern != previous or not all(choices)):
                skeleton += choice[1:] if skeleton[-1:] == choice[0] else choice
            previous = pattern
        return skeleton

    def of(self, letters: str, limit: int = _SKELETONS_PER_WORD) -> list[str]:
        """The likeliest first. A class never repeats, since doubling is rarely written alike."""
        if limit == 1:
            return [self.likeliest(letters)]
        # Each skeleton with the number of unlikely choices that it took.
        skeletons = {"": 0}
        previous = ""
        for pattern in self._patterns_in(letters):
            choices = self._classes[pattern]
            if pattern == previous and all(choices):
                continue
            previous = pattern
            if len(skeletons) == 1 and len(choices) == 1:
                ((start, cost),), choice = skeletons.items(), choices[0]
                skeletons = {start + (choice[1:] if start[-1:] == choice[:1] else choice): cost}
                continue
            grown: dict[str, int] = {}
            for rank, choice in enumerate(choices):
                for start, cost in skeletons.items():
                    skeleton = start + (choice[1:] if start[-1:] == choice[:1] else choice)
                    if grown.get(skeleton, 99) > cost + rank:
                        grown[skeleton] = cost + rank
            if len(grown) > limit:
                grown = dict(sorted(grown.items(), key=lambda item: item[1])[:limit])
            skeletons = grown
        return sorted(skeletons, key=skeletons.__getitem__)

    def consonants(self, letters: str) -> list[tuple[str, int, int]]:
        """The likeliest class and the offsets of each consonant. A doubled letter is one."""
        found: list[tuple[str, int, int]] = []
        for match in self._pattern.finditer(f"^{letters}$"):
            start, end = max(match.start() - 1, 0), min(match.end() - 1, len(letters))
            # In ce, ci and er$, the vowel is context.
            while end - start > 1 and letters[end - 1] in "aeiou":
                end -= 1
            while (
                end - start > 1
                and letters[start] not in self._classes
                and letters[start:end] not in self._classes
            ):
                start += 1
            if likeliest := self._classes[match[0]][0]:
                if (
                    found
                    and found[-1][2] == start
                    and letters[start - 1] == letters[start] < "\x7f"
                ):
                    start = found.pop()[1]
                found.append((likeliest, start, end))
        return found

    def _patterns_in(self, letters: str) -> list[str]:
        if self._reads_sounds:
            letters = self._profile.sounds(letters)
        if not letters.isascii():
            letters = unicodedata.normalize("NFC", "".join(map(self._as_read, letters)))
        return self._pattern.findall("^" + letters.replace(" ", "$^") + "$")

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        patterns = sorted(self._classes, key=lambda own: (-len(own.strip("^$")), -len(own), own))
        return re.compile("|".join(map(re.escape, patterns)) or "(?!)")


def pack_skeleton_index(spellings: Iterable[Iterable[str]], skeletons: Skeletons) -> Arrays:
    """Index word number n under the skeletons of each of the n-th spellings."""
    entries = array("Q")
    for word, forms in enumerate(spellings):
        found = {skeleton for form in forms for skeleton in skeletons.of(form)}
        entries.extend(_hash(skeleton) << 32 | word for skeleton in found)
    ordered = np.sort(np.array(entries, np.uint64))
    hashes, starts = np.unique((ordered >> 32).astype(np.uint32), return_index=True)
    high = ordered >> 16 & 0xFFFF
    return {
        "skeleton-hashes": hashes,
        "skeleton-starts": np.append(starts, len(ordered)).astype(np.uint32),
        # In two halves, since the upper one fits in a byte for any usual lexicon.
        "skeleton-words-low": ordered.astype(np.uint16),
        "skeleton-words-high": high.astype(np.min_scalar_type(high.max(initial=0))),
    }


def look_up_skeletons(arrays: Arrays, skeletons: Iterable[str]) -> Ids:
    """The words under any of the skeletons, in order."""
    starts = arrays["skeleton-starts"].data
    buckets = (find_one(arrays["skeleton-hashes"], _hash(skeleton)) for skeleton in skeletons)
    spans = [slice(starts[bucket], starts[bucket + 1]) for bucket in buckets if bucket >= 0]
    if not spans:
        return np.zeros(0, np.int64)
    high, low = (
        np.concatenate([half[span] for span in spans], dtype=np.uint32)
        for half in (arrays["skeleton-words-high"], arrays["skeleton-words-low"])
    )
    words = high << 16 | low
    if len(spans) == 1:
        return words.astype(np.int64)
    return without_repeats(np.sort(words).astype(np.int64))


def count_under(arrays: Arrays, skeleton: str) -> int:
    starts, bucket = arrays["skeleton-starts"], find_one(arrays["skeleton-hashes"], _hash(skeleton))
    return int(starts[bucket + 1] - starts[bucket]) if bucket >= 0 else 0


def _hash(skeleton: str) -> int:
    # A collision only adds candidates, which scoring then rejects.
    return zlib.crc32(skeleton.encode())
