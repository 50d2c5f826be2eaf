"""Lay out the evidence for one spelling of a name."""

from collections.abc import Iterator, Sequence

from onoma.lexicon.arrays import Floats
from onoma.rerank.name_features import NAME_FEATURES
from onoma.rerank.names import NameRanker, RankedName
from onoma.rerank.pool import GLOSSARY
from onoma.rerank.written import written_words
from onoma.results import Evidence, Explanation


def explain_path(ranker: NameRanker, ranked: RankedName, rank: int) -> Iterator[Explanation]:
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
            _evidence(words.cheap_names, choice.values, words.shortlist_vector)
            if choice.outsider
            else _evidence(words.feature_names, choice.values, words.vector),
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


def _evidence(names: Sequence[str], values: Floats, weights: Floats) -> tuple[Evidence, ...]:
    return tuple(
        Evidence(name, round(value, 4), weight)
        for name, value, weight in zip(
            names, values[: len(names)].tolist(), weights.tolist(), strict=True
        )
        if value and weight
    )
