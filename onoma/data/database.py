"""The names database: aligned word pairs with counts and origins, in one SQLite file."""

import json
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import msgspec

from onoma.errors import BundleError
from onoma.files.storage import atomic, require_format
from onoma.language.profile import Profile

FORMAT = 1
MADE = "made"
_SCHEMA = """
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT);
CREATE TABLE words (source TEXT, target TEXT, count REAL, country TEXT, projected TEXT,
                    folded TEXT, ship INTEGER, reading TEXT, score REAL);
CREATE TABLE names (source TEXT, target TEXT, count REAL, country TEXT);
"""


class WordPair(NamedTuple):
    source: str
    target: str
    weight: float
    country: str
    """As its file gave it."""
    projected: dict[str, float]
    """Where there is no country: the share of each among the listed bearers of the name."""
    folded: str
    """The side that is folded, if any; `MADE` for a source that a model made from the target;
    `ASIDE` for a pair of another convention."""
    ship: bool
    reading: str
    score: float

    @property
    def origins(self) -> dict[str, float]:
        return {self.country: 1.0} if self.country else self.projected


class WholeName(NamedTuple):
    """A row that may ship, with its target as written."""

    source: str
    target: str
    weight: float
    country: str


@dataclass
class NamesDatabase:
    source: Profile
    target: Profile
    clusters: dict[str, str]
    """The origin cluster of each country."""
    words: list[WordPair]
    names: list[WholeName]

    def save(self, path: Path) -> None:
        meta = {"source": self.source, "target": self.target, "clusters": self.clusters}
        with atomic(path) as draft, closing(sqlite3.connect(draft)) as db, db:
            db.executescript(f"{_SCHEMA} PRAGMA user_version = {FORMAT};")
            db.executemany(
                "INSERT INTO meta VALUES (?, ?)",
                [(key, msgspec.json.encode(value).decode()) for key, value in meta.items()],
            )
            db.executemany(
                "INSERT INTO words VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                [(*word[:4], json.dumps(word.projected), *word[5:]) for word in self.words],
            )
            db.executemany("INSERT INTO names VALUES (?, ?, ?, ?)", self.names)

    @classmethod
    def load(cls, path: Path) -> "NamesDatabase":
        try:
            with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as db:
                require_format(str(path), db.execute("PRAGMA user_version").fetchone()[0], FORMAT)
                meta = dict(db.execute("SELECT key, value FROM meta"))
                return cls(
                    msgspec.json.decode(meta["source"], type=Profile),
                    msgspec.json.decode(meta["target"], type=Profile),
                    json.loads(meta["clusters"]),
                    [
                        WordPair._make(
                            (*row[:4], json.loads(row[4]), row[5], bool(row[6]), *row[7:])
                        )
                        for row in db.execute("SELECT * FROM words")
                    ],
                    [WholeName(*row) for row in db.execute("SELECT * FROM names")],
                )
        except (sqlite3.Error, KeyError, msgspec.DecodeError) as error:
            raise BundleError(f"{path} is not a readable names database: {error}") from error
