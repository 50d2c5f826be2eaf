"""Group countries whose names are spelled alike (Tavernier and others 2008, section 3.3)."""

import zlib
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

_BUCKETS = 4096


def cluster_origins(
    words: Iterable[tuple[str, Mapping[str, float]]], *, clusters: int, min_names: int = 50
) -> dict[str, str]:
    """Map each country to its cluster, which is named after its largest member.

    `words` are spellings with the share of each country in them. The two clusters whose letter
    n-grams lose the least likelihood by being pooled are merged until few enough remain.
    """
    ngrams: dict[str, NDArray[np.float64]] = {}
    sizes: dict[str, float] = {}
    for word, shares in words:
        buckets = _ngram_buckets(word)
        for country, share in shares.items():
            if country not in ngrams:
                ngrams[country], sizes[country] = np.zeros(_BUCKETS), 0.0
            ngrams[country][buckets] += share
            sizes[country] += share
    by_size = sorted(sizes, key=lambda country: (-sizes[country], country))
    members = {country: [country] for country in by_size if sizes[country] >= min_names}
    if len(members) < 2 or clusters < 2:
        return {}

    def loss(first: str, second: str) -> float:
        a, b = ngrams[first], ngrams[second]
        return _log_likelihood(a) + _log_likelihood(b) - _log_likelihood(a + b)

    losses = {(a, b): loss(a, b) for i, a in enumerate(members) for b in list(members)[i + 1 :]}
    while len(members) > clusters:
        kept, merged = min(losses, key=losses.__getitem__)
        members[kept] += members.pop(merged)
        ngrams[kept] += ngrams[merged]
        losses = {
            pair: loss(*pair) if kept in pair else value
            for pair, value in losses.items()
            if merged not in pair
        }
    cluster_of = {country: name for name, countries in members.items() for country in countries}
    models = {name: np.log(ngrams[name] / ngrams[name].sum() + 2e-5) for name in members}
    for country in by_size:
        # Too small to shape a cluster, but large enough to be placed in one.
        if country not in cluster_of and sizes[country] >= min_names / 10:
            cluster_of[country] = max(models, key=lambda name: models[name] @ ngrams[country])
    return cluster_of


def _ngram_buckets(word: str) -> list[int]:
    padded = f"^{word}$"
    return [
        zlib.crc32(padded[start : start + size].encode()) % _BUCKETS
        for size in (2, 3)
        for start in range(len(padded) - size + 1)
    ]


def _log_likelihood(counts: NDArray[np.float64]) -> float:
    seen = counts[counts > 0]
    return float(seen @ np.log(seen / seen.sum()))
