"""Share out a run's minutes between the network and what comes after it."""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from onoma.files.pairs import NamePair

# Generous figures for one core: finishing early costs less than running over.
_SECONDS_TO_TUNE_A_WORD = 0.04
_SECONDS_TO_TEST_A_WORD = 0.02
_SECONDS_TO_PACK = 6.0
_SHARE_AFTER_NETWORK = 0.2
_LEAST_NETWORK_SHARE = 0.25
_FEWEST_HELD_OUT = 20


@dataclass(frozen=True)
class Budget:
    minutes: float | None

    @property
    def _seconds(self) -> float:
        return self.minutes * 60 if self.minutes else math.inf

    def affordable_names(self, wanted: int) -> int:
        """How many names to hold out for each of dev and test."""
        per_name = _SECONDS_TO_TUNE_A_WORD + _SECONDS_TO_TEST_A_WORD
        return int(
            min(wanted, max(_FEWEST_HELD_OUT, self._seconds * _SHARE_AFTER_NETWORK / per_name))
        )

    def affordable_dev(self, dev: Sequence[NamePair]) -> list[NamePair]:
        share = self._seconds * _SHARE_AFTER_NETWORK / (_SECONDS_TO_TUNE_A_WORD * _words(dev))
        if share >= 1 or len(dev) <= _FEWEST_HELD_OUT:
            return list(dev)
        return random.Random(0).sample(dev, max(_FEWEST_HELD_OUT, int(share * len(dev))))

    def affordable_tests(self, tests: Mapping[str, list[NamePair]]) -> dict[str, list[NamePair]]:
        """The same share of each of a base's tests, which are scored twice."""
        cost = 2 * _SECONDS_TO_TEST_A_WORD * sum(map(_words, tests.values()))
        share = min(1, self._seconds * _SHARE_AFTER_NETWORK / max(1, cost))
        return {name: pairs[:: math.ceil(1 / share)] for name, pairs in tests.items()}

    def for_network(self, spent: float, dev: Sequence[NamePair], test: Sequence[NamePair]) -> float:
        afterwards = _SECONDS_TO_TUNE_A_WORD * _words(dev) + _SECONDS_TO_TEST_A_WORD * _words(test)
        left = self._seconds - spent - afterwards - _SECONDS_TO_PACK
        return max(left, self._seconds * _LEAST_NETWORK_SHARE)


def _words(pairs: Sequence[NamePair]) -> int:
    return sum(len(pair.source.split()) for pair in pairs)
