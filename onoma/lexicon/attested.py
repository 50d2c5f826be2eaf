"""Word pairs that the names database attests, for the rows that a bundle may hold."""

from collections import defaultdict
from typing import NamedTuple

from onoma.data.database import NamesDatabase
from onoma.lexicon.arrays import Arrays, Strings, pack_strings


class Attestation(NamedTuple):
    target: str
    cluster: str
    weight: float
    source: str
    """Empty unless it is spelled with more distinctions than its key."""
    writable: bool
    """False for a folded target, which is evidence but no spelling to offer."""


class AttestedPairs:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self._keys, self._rows = Strings("keys", arrays), Strings("rows", arrays)

    @classmethod
    def build(cls, database: NamesDatabase, base: "AttestedPairs | None" = None) -> "AttestedPairs":
        """A source that the database has replaces what `base` says of it."""
        rows: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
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
        packed = {base._keys[i]: base._rows[i] for i in range(len(base._keys))} if base else {}
        for key, counts in rows.items():
            packed[key] = ";".join(f"{row},{count:g}" for row, count in counts.items())
        keys = sorted(packed)
        return cls(
            {**pack_strings("keys", keys), **pack_strings("rows", map(packed.__getitem__, keys))}
        )

    def __contains__(self, key: str) -> bool:
        return self._keys.find(key) >= 0

    def of(self, key: str) -> list[Attestation]:
        index = self._keys.find(key)
        rows = [row.split(",") for row in self._rows[index].split(";")] if index >= 0 else []
        return [
            Attestation(target, cluster, float(count), source, not folded)
            for target, cluster, source, folded, count in rows
        ]
