"""Let the dots of scholarly romanisation decide between letters that sound alike."""

import re
from collections.abc import Mapping, Sequence

from onoma.rerank.pool import Batch, Pool
from onoma.rerank.resources import Resources
from onoma.rerank.table_features import Columns, TableFeature

_LOG_ODDS_OF_A_MISS = -6.0
_RESPELLED = 2


class MarkedLetters(TableFeature):
    names = ("marked_letters",)

    def __init__(self, resources: Resources, meanings: Mapping[str, str]) -> None:
        super().__init__(resources)
        self._meanings = meanings

    def propose(self, pools: Sequence[Pool]) -> None:
        """The network's guesses, with a look-alike changed for each letter that they lack."""
        for pool in pools:
            for key in list(pool.guesses)[:_RESPELLED] if not pool.word.letters.isascii() else ():
                text = pool.options[key].spelling
                for meant in self._missing(pool.word.letters, key):
                    text = re.sub(f"[{meant}]", meant[0], text, count=1)
                if text != pool.options[key].spelling:
                    pool.add(self.resources.target.key(text), "marked letters", spelling=text)

    def measure(self, batch: Batch) -> Columns:
        words = (pool.word.letters for pool in batch.pools for _ in pool.options)
        return [[_LOG_ODDS_OF_A_MISS * len(m) for m in map(self._missing, words, batch.keys)]]

    def _missing(self, letters: str, key: str) -> list[str]:
        if letters.isascii():
            return []
        meanings = self._meanings.items()
        return [meant for marked, meant in meanings if marked in letters and meant[0] not in key]
