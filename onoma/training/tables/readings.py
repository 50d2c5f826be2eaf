"""Learn how each target character is read."""

from collections import Counter, defaultdict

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
