"""Weigh a word's choices under the origins that the rest of its name suggests.

A common word turns up under dozens of estimated origins, and they change only two of its features.
So it is ranked once, with none, and the choices that it keeps are scored again for each name.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Floats, Ids
from onoma.rerank.choices import ChoiceTable
from onoma.rerank.pool import Pool, Ranking, Word
from onoma.rerank.recent import Recent
from onoma.rerank.table_features import attested_in_origin, origin_fit
from onoma.rerank.words import WordRanker

_ANYWHERE = _ANY_SPELLING = None

_Attested = dict[str | None, dict[str | None, float]]
"""A source's weight in the pairs, by origin and then by spelling."""


class EstimatedOrigins:
    def __init__(self, words: WordRanker) -> None:
        self._words, search = words, words.resources.search
        self._reach_the_network = bool(search.origin_beam or search.score_likely_origins)
        self._attested = Recent[str, _Attested]()

    def as_ranked(self, word: Word) -> Word:
        """Without its origins, unless the network spells it under them."""
        origins = word.origins
        if not origins or word.origin_given or self._reach_the_network:
            return word
        if any(origin in word.conditions for origin in origins):
            return word
        return word.under(())

    def weigh(self, table: ChoiceTable, rankings: Mapping[Word, Ranking]) -> None:
        """Change the rows of the words that were ranked without their origins."""
        pools = {w: own.pool for w, own in rankings.items() if w.origins != own.pool.word.origins}
        if not pools:
            return
        ranker, numbers = self._words, np.full(len(table.sizes) + 1, -1)
        numbers[[table.numbers[word] for word in pools]] = np.arange(len(pools))
        rows = np.flatnonzero(numbers[table.owners] >= 0)
        owners, before = numbers[table.owners[rows]], table.values[rows]
        is_outsider, values = table.outsiders[rows], before.copy()
        attested, fit = map(
            ranker.feature_names.index, ("attested_in_likely_origin", "likely_origin_fit")
        )
        values[:, attested] = self._attested_in(pools, owners, table.keys[rows].tolist())
        clusters = ranker.resources.lexicon.header.clusters
        fits = origin_fit(table.origin_lift[rows], _chosen([*pools], clusters)[owners])
        values[:, fit] = np.where(is_outsider, 0, fits)
        table.values[rows] = values
        scores = ranker.scorer.scores(values[~is_outsider])
        table.scores[rows[~is_outsider]] = _among_the_shortlist(
            scores, owners[~is_outsider], rows[~is_outsider] < table.first_added
        )
        if (moved := is_outsider & (values[:, attested] != before[:, attested])).any():
            cheap, score = slice(len(ranker.cheap_names)), ranker.shortlist_scorer.scores
            table.scores[rows[moved]] += score(values[moved, cheap]) - score(before[moved, cheap])

    def _attested_in(self, pools: Mapping[Word, Pool], owners: Ids, keys: list[str]) -> Floats:
        seen = {word.key: pool for word, pool in pools.items() if pool.attestations}
        known = self._attested.among(seen)
        known |= {key: _by_origin(pool) for key, pool in seen.items() if key not in known}
        self._attested.keep(known.items(), self._words.cache_size // 2)
        nothing: dict[str | None, float] = {}
        tables = [known.get(word.key, {}) for word in pools]

        def weights(origins: Sequence[str | None]) -> Floats:
            """Of each row's spelling, and of any, in its word's origin."""
            own = [table.get(o, nothing) for table, o in zip(tables, origins, strict=True)]
            rows = [own[n].get(key, 0) for n, key in zip(owners.tolist(), keys, strict=True)]
            return np.array([rows, np.array([t.get(_ANY_SPELLING, 0) for t in own])[owners]], float)

        most = max(len(word.origins) for word in pools)
        padded = ((*word.origins, *["none"] * (most - len(word.origins))) for word in pools)
        in_origins = np.sum([*map(weights, zip(*padded, strict=True))], axis=0)
        return attested_in_origin(*weights([_ANYWHERE] * len(pools)), *in_origins)


def _by_origin(pool: Pool) -> _Attested:
    weights: _Attested = defaultdict(lambda: defaultdict(float))
    for row in pool.attestations:
        for origin in (_ANYWHERE, row.cluster):
            weights[origin][row.target] += row.weight
            weights[origin][_ANY_SPELLING] += row.weight
    return weights


def _chosen(words: Sequence[Word], clusters: Sequence[str]) -> Floats:
    distinct = {origins: n for n, origins in enumerate({word.origins for word in words})}
    chosen = np.array([[cluster in origins for cluster in clusters] for origins in distinct], float)
    return chosen[[distinct[word.origins] for word in words]]


def _among_the_shortlist(scores: Floats, owners: Ids, is_shortlisted: NDArray[np.bool_]) -> Floats:
    """As log-probabilities. Each owner has some shortlisted rows, and they stand together."""
    starts = np.flatnonzero(np.diff(owners[is_shortlisted], prepend=-1))
    normalised: Floats = scores - np.logaddexp.reduceat(scores[is_shortlisted], starts)[owners]
    return normalised
