"""Lay out the evidence for one spelling of a line."""

from collections.abc import Iterator, Sequence

import numpy as np

from onoma.lexicon.arrays import Floats
from onoma.rerank.name_features import NAME_FEATURES
from onoma.rerank.names import NameRanker, RankedName
from onoma.rerank.paths import NamePath
from onoma.rerank.pool import GLOSSARY
from onoma.rerank.resources import Resources
from onoma.rerank.weights import Scorer
from onoma.results import Evidence, Explanation
from onoma.spelling.layout import ESTABLISHED_TABLE, Layout
from onoma.spelling.words import written_words

# So many bearers say little of where a word is at home.
_FEW_BEARERS = 3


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
            taken_for = "as an established name" * (slot.table == ESTABLISHED_TABLE)
            yield Explanation(source, slot.text.strip(), (slot.table,), (), (), (), taken_for)


def _of_name(ranker: NameRanker, ranked: RankedName, rank: int) -> Iterator[Explanation]:
    path, words, resources = ranked.paths[rank], ranker.words, ranker.resources
    origins, taken_for = _origins(resources, path), _taken_for(ranker, ranked, rank)
    has_whole = len(ranked.query.words) > 1 or ranked.values[rank, 1:].any()
    for word, choice in zip(path.words, path.choices, strict=True):
        option = choice.option
        fixed = GLOSSARY in option.generators
        is_scored = not (fixed or path.convention or path.is_house)
        scorer = words.shortlist_scorer if choice.outsider else words.scorer
        match = resources.rules.match(word.key, option.key) if is_scored else None
        yield Explanation(
            word.letters,
            option.spelling if fixed or path.is_house else words.written(option),
            option.generators,
            () if fixed else origins,
            _scored(scorer, choice.values) if is_scored else (),
            tuple(" ".join(str(rule).split()) for rule in match.rules) if match else (),
            "" if has_whole or fixed else taken_for,
        )
    if has_whole:
        yield Explanation(
            " ".join(word.letters for word in ranked.query.words),
            written_words(words, ranked.query.name, path).text,
            ("whole-name look-up" if path.looked_up else "its words",),
            origins,
            () if path.is_house else _scored(ranker.scorer, ranked.values[rank]),
            taken_for=taken_for,
        )


def _taken_for(ranker: NameRanker, ranked: RankedName, rank: int) -> str:
    path = ranked.paths[rank]
    if path.is_house:
        return "as a name like those of the fine-tuning"
    if path.convention:
        return f"as a native name, by {path.convention.name}"
    if ranked.values[rank, NAME_FEATURES.index("known_name")]:
        return "as the name of a listed person or place"
    nativeness = path.words[0].nativeness * ranker.resources.nativeness.is_modelled
    return f"as a {'native' if nativeness > 0 else 'foreign'} name" if nativeness else ""


def _origins(resources: Resources, path: NamePath) -> tuple[str, ...]:
    """The given one, or those estimated from the letters that the spelling bears out."""
    word, lexicon = path.words[0], resources.lexicon
    if word.origin_given or path.convention or path.is_house:
        return word.origins * word.origin_given
    if word.nativeness > 0:
        return tuple(origin for origin in word.origins if origin in resources.natives)
    entries = np.array([choice.option.entry for choice in path.choices], np.int64)
    bearers = lexicon.origin_counts(entries)
    shares = (bearers / (bearers.sum(axis=1, keepdims=True) + _FEW_BEARERS)).min(axis=0)
    borne_out = {c for c, share in zip(lexicon.header.clusters, shares, strict=True) if share > 0.5}
    return tuple(origin for origin in word.origins if origin in borne_out)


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
