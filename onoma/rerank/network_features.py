"""Features that run the network on a candidate, and so are kept for the few that may win."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from onoma.lexicon.tables import reading_of
from onoma.neural.decoder import Prompt
from onoma.neural.vocabulary import task_token
from onoma.rerank.findings import recalled
from onoma.rerank.pool import Batch, Option, Pool, Word
from onoma.rerank.resources import Resources
from onoma.rerank.settings import (
    FEATURE_LIMITS,
)


class NetworkScore:
    """log P(spelling | word), and how far the word's origins move it."""

    names: tuple[str, ...] = (
        "network",
        "network_given_origin",
        "network_likely_origin",
        "network_native",
    )

    def __init__(self, resources: Resources) -> None:
        self._decoder, self._task = resources.decoder, task_token("spelling", resources.target)
        self._scores_likely_origins = resources.search.score_likely_origins

    def measure(self, batch: Batch) -> Sequence[ArrayLike]:
        pairs = [(pool, option) for pool in batch.pools for option in pool.options.values()]
        unscored = [
            (pool.found.network_scores, (Prompt(pool.word.letters, self._task, cluster), spelling))
            for pool, option in pairs
            for cluster in self._clusters(pool.word)
            if (spelling := option.spelling) not in pool.beams.get(cluster, ())
        ]
        forced = iter(recalled(unscored, self._decoder.score))

        def row(pool: Pool, option: Option) -> list[float]:
            scores = [
                pool.beams[cluster][option.spelling]
                if option.spelling in pool.beams.get(cluster, ())
                else next(forced)
                for cluster in self._clusters(pool.word)
            ]
            main, by_origin = (
                scores[: len(pool.word.conditions)],
                scores[len(pool.word.conditions) :],
            )
            plain = (
                float(np.logaddexp(main[0], main[1])) - math.log(2) if len(main) > 1 else main[0]
            )
            shift = (
                np.logaddexp.reduce(by_origin) - np.log(len(by_origin)) - plain if by_origin else 0
            )
            given, most = pool.word.origin_given, FEATURE_LIMITS.native_shift
            score = max(pool.guesses.get(option.key, plain), plain, FEATURE_LIMITS.network_floor)
            return [
                score,
                shift * given,
                shift * (not given),
                max(-most, min(main[-1] - main[0], most)),
            ]

        return list(np.array([row(*pair) for pair in pairs]).T)

    def _clusters(self, word: Word) -> tuple[str, ...]:
        origins = word.origins if word.origin_given or self._scores_likely_origins else ()
        return (*word.conditions, *(token for token in origins if token not in word.conditions))


class _ForcedScore(ABC):
    names: tuple[str, ...]

    def __init__(self, resources: Resources) -> None:
        self.resources = resources

    def measure(self, batch: Batch) -> Sequence[ArrayLike]:
        asked = [
            (pool.found.network_scores, self.request(pool, option))
            for pool in batch.pools
            for option in pool.options.values()
        ]
        scores = recalled(asked, self.resources.decoder.score)
        return [np.maximum(scores, FEATURE_LIMITS.network_floor)]

    @abstractmethod
    def request(self, pool: Pool, option: Option) -> tuple[Prompt, str]: ...


class ChannelScore(_ForcedScore):
    """log P(word | spelling). The spelling has its accents, as ć and c are different sounds."""

    names = ("channel",)

    def request(self, pool: Pool, option: Option) -> tuple[Prompt, str]:
        resources, letters = self.resources, option.spelling
        if option.entry is not None and option.entry >= 0 and not resources.target.write_accents:
            letters = resources.target.letters(resources.lexicon.written_word(option.entry))
        return Prompt(letters, task_token("key", resources.source)), pool.word.key


class BackwardsScore(_ForcedScore):
    """The spelling's probability when it is written from its last letter to its first."""

    names = ("backwards",)

    def request(self, pool: Pool, option: Option) -> tuple[Prompt, str]:
        task = task_token("backwards", self.resources.target)
        return Prompt(pool.word.letters, task), option.spelling


class ReadingScore(_ForcedScore):
    """The probability of the spelling's pronunciation, which homophones share."""

    names = ("reading",)

    def request(self, pool: Pool, option: Option) -> tuple[Prompt, str]:
        task = task_token("reading", self.resources.target)
        return Prompt(pool.word.letters, task), reading_of(option.key, self.resources.readings)
