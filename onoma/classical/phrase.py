"""Tavernier and others (2008): character phrase models by origin, and selection by frequency."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from onoma.classical.engine import BundleTables, Engine, Learned, Proposals, SubstringEntry, Table
from onoma.classical.language_models import NGrams
from onoma.classical.monotone import decode, lattice_of
from onoma.language.profile import Profile

PHRASE_FEATURES = {"language": 1.0, "channel": 1.0, "direct": 0.5, "phrases": 0.0, "length": 0.5}
ORDER = 5
# Of a name that no list has: a quarter of the least that a listed one can have.
_UNLISTED = 0.25


class PhraseEngine(Engine):
    features: ClassVar = PHRASE_FEATURES | {"frequency": 1.0, "listed": 0.0, "own_origin": 0.0}
    variants = 1000
    origins = "compete"
    """Or `generic` for the one model of all names, or `specific` for the origin's own alone."""

    def __init__(self, tables: BundleTables, learned: Learned) -> None:
        super().__init__(tables, learned)
        self._languages = {"": NGrams(tables.letter_model, ORDER)}
        self._sources = {}
        self._tables = dict(learned.tables)
        for cluster in filter(None, learned.tables):
            self._languages[cluster] = NGrams(learned.models[f"target {cluster}"], ORDER)
            self._sources[cluster] = NGrams(learned.models[f"source {cluster}"], 3)
            # A small cluster may never have met a letter.
            letters = {s: entries for s, entries in learned.tables[""].items() if len(s) == 1}
            self._tables[cluster] = letters | learned.tables[cluster]

    def classify(self, key: str) -> str:
        """The cluster whose letter n-grams and size explain the source best."""

        def likelihood(cluster: str) -> float:
            model = self._sources[cluster]
            score, state = model.extend(model.start, key)
            return score + model.finish(state) + self.learned.priors[cluster]

        return max(self._sources, key=likelihood, default="")

    def propose(self, key: str, cluster: str) -> Proposals:
        own = cluster if cluster in self._sources else self.classify(key)
        models = {"generic": [""], "specific": [own], "compete": list(dict.fromkeys([own, ""]))}
        rows: dict[str, list[float]] = {}
        by_origin: set[str] = set()
        for name in models[self.origins]:
            table, language = self._tables[name], self._languages[name]
            nbest = max(1, self.variants // len(models[self.origins]))
            found = translate(key, table, language, self.tables.target, self.weights, nbest)
            rows.update(found)
            by_origin.update(found if name else ())
        lexicon, fold = self.tables.lexicon, self.tables.target.folded
        bearers = lexicon.bearers(lexicon.find(map(fold, rows)))
        frequencies = np.log(np.maximum(bearers, _UNLISTED)).tolist()
        return {
            text: [*row, frequency, frequency > math.log(_UNLISTED), text in by_origin]
            for (text, row), frequency in zip(rows.items(), frequencies, strict=True)
        }


def translate(
    source: str,
    table: Table,
    language: NGrams,
    target: Profile,
    weights: Mapping[str, float],
    nbest: int,
) -> dict[str, list[float]]:
    """The n-best of a log-linear phrase model, each with its `PHRASE_FEATURES`."""
    weight, channel, direct, phrases, length = (weights[name] for name in PHRASE_FEATURES)

    def score(entry: SubstringEntry) -> float:
        return (
            channel * entry.channel + direct * entry.direct + phrases + length * len(entry.target)
        )

    lattice = lattice_of(source, table, target, score)
    beam = 10 + int(nbest**0.5)
    paths = decode(
        lattice, language, beam=beam, nbest=nbest, margin=9 + math.log(nbest), weight=weight
    )
    return {
        path.text: [
            path.language,
            sum(entry.channel for entry in path.entries),
            sum(entry.direct for entry in path.entries),
            len(path.entries),
            len(path.text),
        ]
        for path in paths
    }
