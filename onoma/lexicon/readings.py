"""How each target character is read, such as its pinyin."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from onoma.data.database import NamesDatabase


def learn_readings(database: NamesDatabase) -> dict[str, str]:
    """Each character's commonest reading, from pairs that give one syllable a character."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for word in database.words:
        syllables = word.reading.split()
        if len(syllables) == len(word.target):
            for character, syllable in zip(word.target, syllables, strict=True):
                votes[character][syllable] += 1
    return {character: counts.most_common(1)[0][0] for character, counts in sorted(votes.items())}


def reading_of(text: str, readings: Mapping[str, str]) -> str:
    """Characters without a reading are copied."""
    return " ".join("".join(f" {readings[c]} " if c in readings else c for c in text).split())
