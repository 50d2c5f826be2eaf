"""What the network makes of any spelling of a word, the system's own included."""

from collections.abc import Iterable

from onoma.neural.decoder import Prompt
from onoma.neural.vocabulary import task_token
from onoma.rerank.resources import Resources

_CACHED = 100_000
_FLOOR = -25.0


class NetworkScores:
    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self._known: dict[tuple[str, str], tuple[float, float]] = {}

    def of(self, source: str, spelling: str) -> tuple[float, float]:
        """log P(spelling | source) and log P(source | spelling), of a pair that was prepared.

        A task that the bundle's network lacks gives 0.
        """
        return self._known[source, spelling]

    def prepare(self, pairs: Iterable[tuple[str, str]]) -> None:
        if len(self._known) > _CACHED:
            self._known.clear()
        new = [pair for pair in dict.fromkeys(pairs) if pair not in self._known]
        source, target = self._resources.source, self._resources.target
        forward, channel = task_token("spelling", target), task_token("key", source)
        scores = (
            self._scores("forward", [(Prompt(s, forward), target.spell(t)) for s, t in new]),
            self._scores(
                "channel", [(Prompt(target.letters(t), channel), source.key(s)) for s, t in new]
            ),
        )
        self._known.update(zip(new, zip(*scores, strict=True), strict=True))

    def _scores(self, task: str, requests: list[tuple[Prompt, str]]) -> list[float]:
        if task not in self._resources.tasks or not requests:
            return [0.0] * len(requests)
        return [max(score, _FLOOR) for score in self._resources.decoder.score(requests)]
