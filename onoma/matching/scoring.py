"""How likely two spellings in different scripts are the same name."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from onoma.language.profile import TextPair
from onoma.lexicon.arrays import Floats
from onoma.neural.decoder import Prompt
from onoma.neural.vocabulary import task_token
from onoma.rerank.log_linear import logistic
from onoma.rerank.resources import Resources
from onoma.rerank.weights import as_vector

FEATURES = (
    "bias",
    "rule_cost",
    "source_length",
    "target_length",
    "letter_model",
    "network",
    "channel",
)
# How many source and target words one link may cover.
_SHAPES = ((1, 1), (1, 2), (1, 3), (2, 1))
_UNMATCHED_WORD = 0.25
_OUT_OF_ORDER = 0.8
_LINKINGS_KEPT = 20
# For each source word, the network judges only this many of a long list's cheapest words.
_JUDGED = 200
_COSTED_AT_ONCE = 2000
_FLOOR = -40.0


def match_names(
    resources: Resources, weights: Mapping[str, float], source: str, targets: Sequence[str]
) -> list[float]:
    """The probability for each target. Words may be joined, split, missing or in another order."""
    units = [unit.replace(" ", "") for unit in resources.source.units(source)]
    owns = resources.target.owns
    names = [[w for w in resources.target.letters(t).split() if any(map(owns, w))] for t in targets]
    wanted: dict[str, dict[str, None]] = defaultdict(dict)
    for words in names:
        for _, _, pair in _spans(units, words):
            wanted[pair[0]][pair[1]] = None
    pairs = [
        (word, other)
        for word in wanted
        for other in _plausible(resources, word, list(wanted[word]))
    ]
    chances = logistic(measure_pairs(resources, pairs) @ as_vector(weights, FEATURES))
    chance = dict(zip(pairs, chances.tolist(), strict=True))
    return [_best_linking(units, words, chance) for words in names]


def _spans(units: Sequence[str], words: Sequence[str]) -> Iterator[tuple[range, range, TextPair]]:
    for m, n in _SHAPES:
        for i in range(len(units) - m + 1):
            for j in range(len(words) - n + 1):
                yield (
                    range(i, i + m),
                    range(j, j + n),
                    ("".join(units[i : i + m]), " ".join(words[j : j + n])),
                )


def _plausible(resources: Resources, letters: str, targets: list[str]) -> list[str]:
    if len(targets) <= _JUDGED:
        return targets
    key, keys = resources.source.key(letters), [*map(resources.target.key, targets)]
    chunks = (
        keys[start : start + _COSTED_AT_ONCE] for start in range(0, len(keys), _COSTED_AT_ONCE)
    )
    costs = np.concatenate([resources.rules.costs(key, chunk, styles=False) for chunk in chunks])
    return [targets[row] for row in costs.argsort(kind="stable")[:_JUDGED]]


def measure_pairs(resources: Resources, pairs: Sequence[TextPair]) -> Floats:
    source, target, model = resources.source, resources.target, resources.letter_model
    values = np.zeros((len(pairs), len(FEATURES)))
    rows_of = defaultdict(list)
    for row, (letters, _) in enumerate(pairs):
        rows_of[source.key(letters)].append(row)
    for key, rows in rows_of.items():
        keys = [target.key(pairs[row][1]) for row in rows]
        values[rows, 0], values[rows, 2] = 1, len(key)
        values[rows, 1] = resources.rules.costs(key, keys)
        values[rows, 3] = [*map(len, keys)]
        # A rare spelling that fits is strong evidence, but gibberish is not rarer than chance.
        values[rows, 4] = np.maximum(model.log_probabilities(keys), model.by_chance(keys))
    forward, channel = task_token("spelling", target), task_token("key", source)
    if "forward" in resources.tasks:
        values[:, 5] = resources.decoder.score(
            [(Prompt(s, forward), target.spell(t)) for s, t in pairs]
        )
    if "channel" in resources.tasks:
        values[:, 6] = resources.decoder.score(
            [(Prompt(t, channel), source.key(s)) for s, t in pairs]
        )
    values[:, 5:] = np.maximum(values[:, 5:], _FLOOR)
    return values


def _best_linking(
    units: Sequence[str], words: Sequence[str], chance: Mapping[TextPair, float]
) -> float:
    """The likeliest set of links, by a beam search along the source."""
    starting = defaultdict(list)
    for own, other, pair in _spans(units, words):
        if pair in chance:
            starting[own.start].append((own.stop, other, chance[pair]))
    if not starting:
        return 0.0
    # Every word starts out unmatched, and a link lifts that penalty from the words that it covers.
    unlinked = _UNMATCHED_WORD ** (len(units) + len(words))
    beams: list[list[tuple[float, tuple[int, ...]]]] = [[] for _ in range(len(units) + 1)]
    beams[0].append((unlinked, ()))
    for start in range(len(units)):
        for score, used in sorted(beams[start], reverse=True)[:_LINKINGS_KEPT]:
            beams[start + 1].append((score, used))
            for stop, other, probability in starting[start]:
                if not set(other) & set(used):
                    order = _OUT_OF_ORDER if used and other.start < used[-1] else 1
                    lifted = _UNMATCHED_WORD ** (stop - start + len(other))
                    beams[stop].append((score * probability * order / lifted, (*used, *other)))
    return max((score for score, used in beams[-1] if used), default=0.0)
