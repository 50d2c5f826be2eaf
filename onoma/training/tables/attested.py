"""Compile what the pairs show directly: attested spellings, and each character's reading."""

from collections import Counter, defaultdict

from onoma.data.database import NamesDatabase
from onoma.language.profile import TextPair
from onoma.lexicon.arrays import pack_strings
from onoma.lexicon.tables import AttestedPairs


def build_attested(database: NamesDatabase) -> AttestedPairs:
    rows: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    seen_elsewhere = _weights(database, ship=False)
    shipped = _weights(database, ship=True)
    for word in database.words:
        if word.ship:
            key, source = database.source.key(word.source), word.source.replace(" ", "")
            fields = (
                word.target,
                database.clusters.get(word.country, ""),
                "" if source == key else source,
                "folded" if word.folded == "target" else "",
            )
            rows[key][",".join(fields)] += word.weight
            # Rows that may not ship still say which of the others is the usual spelling.
            pair = key, database.target.key(word.target)
            if extra := seen_elsewhere.get(pair, 0) * word.weight / shipped[pair]:
                rows[key][",".join((fields[0], "", *fields[2:]))] += extra
    packed = {
        key: ";".join(f"{row},{count:.3g}" for row, count in counts.items())
        for key, counts in rows.items()
    }
    keys = sorted(packed)
    return AttestedPairs(
        {**pack_strings("keys", keys), **pack_strings("rows", map(packed.__getitem__, keys))}
    )


def _weights(database: NamesDatabase, *, ship: bool) -> dict[TextPair, float]:
    weights: dict[TextPair, float] = defaultdict(float)
    for word in database.words:
        if word.ship == ship:
            weights[database.source.key(word.source), database.target.key(word.target)] += (
                word.weight
            )
    return weights


def learn_readings(database: NamesDatabase) -> dict[str, str]:
    """Each character's commonest reading, from pairs that give one syllable a character."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for word in database.words:
        syllables = word.reading.split()
        if len(syllables) == len(word.target):
            for character, syllable in zip(word.target, syllables, strict=True):
                votes[character][syllable] += 1
    return {character: counts.most_common(1)[0][0] for character, counts in sorted(votes.items())}
