"""Lay out the evidence for one spelling of a line."""

from collections.abc import Iterator, Sequence

import numpy as np

from onoma.lexicon.arrays import Floats
from onoma.rerank.name_features import NAME_FEATURES
from onoma.rerank.names import NameRanker, RankedName
from onoma.rerank.pool import GLOSSARY
from onoma.rerank.weights import Scorer
from onoma.results import Evidence, Explanation
from onoma.spelling.layout import Layout
from onoma.spelling.words import written_words


def explain(
    ranker: NameRanker,
    text: str,
    layout: Layout,
    ranked: Sequence[RankedName],
    ranks: Sequence[int],
) -> Iterator[Explanation]:
    """For each name's spelling of that rank, and then for each slot that a table filled."""
    for name, rank in zip(ranked, ranks, strict=True):
        yield from _of_name(ranker, name, rank)
    for slot in layout.slots:
        if slot.table:
            source = text[slot.start : slot.end]
            yield Explanation(source, slot.text.strip(), (slot.table,), (), ())


def _of_name(ranker: NameRanker, ranked: RankedName, rank: int) -> Iterator[Explanation]:
    path, words = ranked.paths[rank], ranker.words
    for word, choice in zip(path.words, path.choices, strict=True):
        option = choice.option
        fixed = GLOSSARY in option.generators
        match = None if fixed else ranker.resources.rules.match(word.key, option.key)
        yield Explanation(
            word.letters,
            option.spelling if fixed else words.written(option),
            option.generators,
            word.origins,
            ()
            if fixed
            else _scored(
                words.shortlist_scorer if choice.outsider else words.scorer, choice.values
            ),
            tuple(" ".join(str(rule).split()) for rule in match.rules) if match else (),
        )
    if len(ranked.query.words) > 1:
        yield Explanation(
            " ".join(word.letters for word in ranked.query.words),
            written_words(words, ranked.query.name, path).text,
            ("whole-name look-up" if path.looked_up else "its words",),
            ranked.query.words[0].origins,
            _evidence(NAME_FEATURES, ranked.values[rank], ranker.vector),
        )


def _scored(scorer: Scorer, values: Floats) -> tuple[Evidence, ...]:
    weights, constant = scorer.weights_at(values[: len(scorer.names)])
    return _evidence(
        [*scorer.names, "constant"],
        np.append(values[: len(weights)], 1),
        np.append(weights, constant),
    )


def _evidence(names: Sequence[str], values: Floats, weights: Floats) -> tuple[Evidence, ...]:
    return tuple(
        Evidence(name, round(value, 4), round(weight, 4))
        for name, value, weight in zip(
            names, values[: len(names)].tolist(), weights.tolist(), strict=True
        )
        if value and weight
    )
