"""Choose a name's spelling in running text (Hermjakob and others 2008, section 5.1).

A name in a text is likelier to be famous than one in a list, and its neighbours resemble it.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from onoma.lexicon import priors
from onoma.lexicon.arrays import Floats
from onoma.lexicon.lexicon import WORD_COUNTS, WordCounts
from onoma.rerank.names import RankedName
from onoma.rerank.resources import Resources
from onoma.rerank.table_features import origin_lift
from onoma.rerank.weights import as_vector
from onoma.text.settings import MENTIONS

CONTEXT_FEATURES = (
    *("score", "score_of_several"),
    *(f"{kind}_count" for kind in WORD_COUNTS),
    *("on_web", "web_of_several", "famous_neighbours", "neighbours_origin", "named_in_full"),
    *("notable_on_web", "rule_cost", "neighbours_role", "web_beyond_fame"),
)
CONTEXT_PRIOR = {"score": 1.0, "score_of_several": 0.0}


class _SpellingFacts(NamedTuple):
    """Of each spelling of a name, by its last word."""

    counts: WordCounts
    origins: Floats
    shares: Floats
    as_given_name: Floats
    """The share of its bearers who have it first."""


def measure_in_context(resources: Resources, names: Sequence[RankedName]) -> list[Floats]:
    """For each name of one text, a row of `CONTEXT_FEATURES` for each of its spellings."""
    spellings = [_spellings(resources, name) for name in names]
    sizes = np.array(resources.lexicon.header.cluster_sizes) + 1
    in_full: Counter[str] = Counter()
    for name, own in zip(names, spellings, strict=True):
        for path, share in zip(name.paths, own.shares, strict=True):
            in_full.update(dict.fromkeys(path.keys if len(path.keys) > 1 else (), share))
    values = []
    for i, (name, own) in enumerate(zip(names, spellings, strict=True)):
        near = range(max(0, i - MENTIONS.neighbours), min(len(names), i + MENTIONS.neighbours + 1))
        others = [spellings[j] for j in near if names[j].query.name != name.query.name]
        web, keys = own.counts.web, [path.keys[0] for path in name.paths]
        columns = {"score": name.scores}
        if others:
            lead = np.mean([o.shares @ priors.lead_over_famous(o.counts) for o in others])
            columns["famous_neighbours"] = web * lead / 5
        if others and len(sizes):
            belief = np.mean([o.shares @ o.origins for o in others], axis=0) * sizes
            columns["neighbours_origin"] = np.log(own.origins @ belief / belief.sum())
        if len(name.query.name) > 1:
            columns |= {"score_of_several": name.scores, "web_of_several": web}
        else:
            columns |= {f"{kind}_count": count for kind, count in own.counts._asdict().items()}
            columns["on_web"] = (web > 0).astype(float)
            columns["notable_on_web"] = web * (own.counts.notable > 1)
            columns["web_beyond_fame"] = np.maximum(priors.lead_over_famous(own.counts), 0)
            columns["named_in_full"] = np.minimum(1, [in_full[key] for key in keys])
            if not name.query.name[0].fixed:
                columns["rule_cost"] = resources.rules.costs(name.query.words[0].key, keys)
            # Names that stand alone in one text are all surnames and places, or all given names.
            if alone := [spellings[j] for j in near if j != i and len(names[j].query.name) == 1]:
                usual = np.mean([o.shares @ o.as_given_name for o in alone])
                columns["neighbours_role"] = abs(own.as_given_name - usual)
        values.append(np.array([columns.get(feature, 0 * web) for feature in CONTEXT_FEATURES]).T)
    return values


def rank_in_context(
    resources: Resources,
    names: Sequence[RankedName],
    weights: Mapping[str, float],
    native_chances: Sequence[float],
) -> list[RankedName]:
    """The names with their spellings reordered.

    The weights were tuned on translated text, whose names are foreign and famous. So they count
    for less as a name is likelier a native's, and from even odds on it only follows its full form.
    """
    in_full = {"named_in_full": max(weights.get("named_in_full", 0), 0)}
    if_foreign = as_vector(weights or CONTEXT_PRIOR, CONTEXT_FEATURES)
    if_native = as_vector(CONTEXT_PRIOR | in_full, CONTEXT_FEATURES)
    ranked = []
    for name, values, chance in zip(
        names, measure_in_context(resources, names), native_chances, strict=True
    ):
        share = min(2 * chance, 1)
        scores = values @ (share * if_native + (1 - share) * if_foreign)
        order = (-scores).argsort(kind="stable")
        scores = scores[order] - np.logaddexp.reduce(scores)
        paths, keys = [name.paths[r] for r in order.tolist()], name.word_keys[order]
        ranked.append(
            name._replace(paths=paths, word_keys=keys, values=name.values[order], scores=scores)
        )
    return ranked


def _spellings(resources: Resources, name: RankedName) -> _SpellingFacts:
    entries = np.array([path.choices[-1].option.entry for path in name.paths], np.int64)
    lexicon = resources.lexicon
    counts = lexicon.counts(entries)
    # Smoothed, so that a word with no bearers has a middling share.
    as_given_name = (np.expm1(counts.first) + 0.3) / (lexicon.bearers(entries) + 1)
    return _SpellingFacts(
        counts, origin_lift(lexicon, entries), np.exp(name.scores), np.minimum(as_given_name, 1)
    )
