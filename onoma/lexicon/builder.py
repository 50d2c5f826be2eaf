"""Compile lists of names into a lexicon."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from onoma.files.name_lists import ListedName
from onoma.language.profile import APOSTROPHES, Profile
from onoma.language.styles import styled
from onoma.lexicon.arrays import Arrays, pack_rows, pack_strings
from onoma.lexicon.lexicon import (
    COUNT_SCALE,
    FORMAT,
    NAME_COUNTS,
    WORD_COUNTS,
    Lexicon,
    LexiconHeader,
)
from onoma.lexicon.name_index import ID_BITS, pack_names
from onoma.lexicon.skeleton import Skeletons, pack_skeleton_index

logger = logging.getLogger(__name__)

_PEOPLE = ("people", "notable", "pairs")
_NAME_COLUMN = {"people": "people", "pairs": "people", "notable": "notable"}
_WORD = re.compile(r"[^\s\-‐–,/()·・]+")
_MAX_KEY_LENGTH = 40
# The vote of a form with no capitals, which shows accents and hyphens but not case.
_UNCASED_VOTE = 0.001

Span = tuple[int, int, str]


def build_lexicon(
    names: Iterable[ListedName],
    profile: Profile,
    classes: Mapping[str, tuple[str, ...]],
    clusters: Mapping[str, str],
) -> Lexicon:
    builder = _Builder(profile, clusters)
    for name in names:
        builder.add(name)
    return builder.finish(dict(classes))


class _Builder:
    def __init__(self, profile: Profile, clusters: Mapping[str, str]) -> None:
        self._profile, self._clusters = profile, clusters
        self._key = cache(self._own_key)
        self._small = {*profile.articles, *profile.particles}
        self._counts: dict[str, dict[str, float]] = {c: defaultdict(float) for c in WORD_COUNTS}
        self._votes: dict[str, dict[str, float]] = defaultdict(dict)
        self._origins: dict[tuple[str, str], float] = defaultdict(float)
        self._name_counts: dict[str, dict[tuple[str, ...], float]] = {
            column: defaultdict(float) for column in NAME_COUNTS
        }
        self._name_texts: dict[tuple[str, ...], str] = {}

    def add(self, name: ListedName) -> None:
        # The census is in capitals throughout, which says nothing of how a name is written.
        text = " ".join((name.text.lower() if name.kind == "census" else name.text).split())
        words = [(*word.span(), self._key(word[0])) for word in _WORD.finditer(text)]
        complete = all(key for _, _, key in words)
        words = [word for word in words if word[2]]
        if name.kind == "ordinary" or (name.kind == "web" and len(words) > 1):
            self._add_evidence(name, tuple(key for _, _, key in words))
            return
        compounds = self._join_compounds(words, text) if len(words) > 1 else words
        entries = dict.fromkeys(words + compounds)
        if name.kind == "places" and complete and len(words) in (2, 3):
            # Often one word in another script.
            entries[0, len(text), "".join(key for _, _, key in words)] = None
        for start, end, key in entries:
            self._add_word(key, text[start:end], name, first=start == 0 and end < len(text))
        for keys in {tuple(key for _, _, key in split) for split in (words, compounds)}:
            if complete and len(keys) in (2, 3):
                self._name_counts[_NAME_COLUMN.get(name.kind, "other")][keys] += name.weight
                if self._name_texts.get(keys, "a").islower():
                    self._name_texts[keys] = text

    def finish(self, classes: dict[str, tuple[str, ...]]) -> Lexicon:
        profile, keys = self._profile, sorted(self._votes)
        numbers = {key: number for number, key in enumerate(keys)}
        written = [self._written(key) for key in keys]
        irregular = [n for n, key in enumerate(keys) if written[n] != styled(key, profile)]
        counts = [[self._counts[column].get(key, 0) for key in keys] for column in WORD_COUNTS]
        spellings = ({key, *map(profile.letters, self._varied(key))} for key in keys)
        clusters = sorted(set(self._clusters.values()))
        origins = sorted(
            (numbers[key] << 8 | clusters.index(cluster), count)
            for (key, cluster), count in self._origins.items()
        )
        origin_keys = np.array([key for key, _ in origins], np.int64)
        origin_counts = np.array([count for _, count in origins])
        sizes = np.bincount(origin_keys & 255, origin_counts, len(clusters))
        arrays = {
            **pack_strings("keys", keys),
            **pack_strings("words-written", (written[number] for number in irregular)),
            "words-irregular": np.array(irregular, np.uint32),
            **pack_rows("word-counts", _quantised(np.array(counts).T)),
            "origin-keys": origin_keys.astype(np.uint32 if len(keys) < 1 << 24 else np.int64),
            "origin-counts": _quantised(origin_counts),
            **pack_skeleton_index(spellings, Skeletons(classes, profile)),
            **self._pack_names(numbers, written),
        }
        logger.debug("lexicon: %d words, %d names", len(keys), len(arrays["names"]))
        header = LexiconHeader(FORMAT, profile, classes, tuple(clusters), tuple(map(float, sizes)))
        return Lexicon(header, arrays)

    def _own_key(self, word: str) -> str:
        key = self._profile.key(word)
        letters = filter(str.isalnum, key)
        return key if len(key) <= _MAX_KEY_LENGTH and all(map(self._profile.owns, letters)) else ""

    def _join_compounds(self, words: Sequence[Span], text: str) -> list[Span]:
        """From the right, so that `Abd al-Rahman` takes its article first."""
        joined = [words[-1]]
        for start, end, key in reversed(words[:-1]):
            next_start, next_end, next_key = joined[-1]
            if key in self._small or self._profile.binds(key, text[next_start:next_end].lower()):
                joined[-1] = (start, next_end, key + next_key)
            else:
                joined.append((start, end, key))
        return joined[::-1]

    def _add_word(self, key: str, written: str, name: ListedName, *, first: bool) -> None:
        self._counts[name.kind][key] += name.weight
        if first and name.kind in _PEOPLE:
            self._counts["first"][key] += name.weight
        votes = self._votes[key]
        uncased = name.text.islower() or name.kind == "census"
        if uncased or (written.isupper() and len(written) > 1):
            written, vote = styled(written.lower(), self._profile), _UNCASED_VOTE
        else:
            vote = 1.0 if name.kind in _PEOPLE else 0.5
        votes[written] = votes.get(written, 0) + vote
        for country in name.countries:
            if country in self._clusters:
                self._origins[key, self._clusters[country]] += 1 / len(name.countries)

    def _add_evidence(self, name: ListedName, keys: tuple[str, ...]) -> None:
        """Ordinary words and web phrases are no names: they only describe entries made before."""
        if len(keys) == 1:
            self._counts[name.kind][keys[0]] += name.weight
        elif keys in self._name_texts:
            self._name_counts["other"][keys] += name.weight

    def _written(self, key: str) -> str:
        votes = self._votes[key]
        return max(votes, key=votes.__getitem__)

    def _varied(self, key: str) -> list[str]:
        """Forms whose accents or spaces may give other skeletons than the key does."""
        return [form for form in self._votes[key] if form.lower().strip(APOSTROPHES) != key]

    def _pack_names(self, numbers: Mapping[str, int], written: Sequence[str]) -> Arrays:
        limit = (1 << ID_BITS) - 1
        names = [keys for keys in self._name_texts if all(numbers[key] < limit for key in keys)]
        if len(names) < len(self._name_texts):
            logger.warning(
                "lexicon: words after the first %d are not indexed in whole names", limit
            )
        rows = [[numbers[key] for key in keys] + [-1] * (3 - len(keys)) for keys in names]
        packed = pack_names(np.array(rows, np.int64).reshape(-1, 3))
        order = packed.argsort()
        names = [names[index] for index in order.tolist()]
        irregular = {}
        for number, keys in enumerate(names):
            text = self._name_texts[keys]
            regular = self._profile.word_separator.join(written[numbers[key]] for key in keys)
            if text != regular and not text.islower() and not text.isupper():
                irregular[number] = text
        counts = [[self._name_counts[c].get(keys, 0) for keys in names] for c in NAME_COUNTS]
        return {
            "names": packed[order],
            **pack_rows("name-counts", _quantised(np.array(counts).T)),
            "names-irregular": np.array(list(irregular), np.uint32),
            **pack_strings("names-written", irregular.values()),
        }


def _quantised(counts: NDArray[Any]) -> NDArray[np.uint8]:
    scaled = np.minimum(np.round(np.log1p(counts) * COUNT_SCALE), 255)
    # Large counts need less precision, and fewer distinct rows pack smaller.
    return np.ascontiguousarray(np.where(scaled > 50, np.round(scaled / 5) * 5, scaled), np.uint8)
