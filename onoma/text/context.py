"""Choose a name's spelling in running text (Hermjakob and others 2008, section 5.1).

A name in a text is likelier to be famous than one in a list, and its neighbours resemble it.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from onoma.lexicon.arrays import Floats
from onoma.lexicon.lexicon import WORD_COUNTS
from onoma.lexicon.priors import PRIORS
from onoma.rerank.names import RankedName
from onoma.rerank.resources import Resources
from onoma.rerank.table_features import origin_lift
from onoma.rerank.weights import as_vector

CONTEXT_FEATURES = (
    *("score", "score_of_several"),
    *(f"{kind}_count" for kind in WORD_COUNTS),
    *("on_web", "web_of_several", "famous_neighbours", "neighbours_origin", "named_in_full"),
    *("notable_on_web", "rule_cost", "neighbours_role", "web_beyond_fame"),
)
CONTEXT_PRIOR = {"score": 1.0, "score_of_several": 0.0}
_WEB, _NOTABLE, _FIRST = map(WORD_COUNTS.index, ("web", "notable", "first"))
_NEIGHBOURS = 3


class _Profile(NamedTuple):
    """Of each spelling of a name."""

    counts: Floats
    origins: Floats
    shares: Floats
    as_given_name: Floats
    """How often its bearers have it first."""


def measure_in_context(resources: Resources, names: Sequence[RankedName]) -> list[Floats]:
    """For each name of one text, a row of `CONTEXT_FEATURES` for each of its spellings."""
    profiles = [_profile(resources, name) for name in names]
    sizes = np.array(resources.lexicon.header.cluster_sizes) + 1
    in_full: Counter[str] = Counter()
    for name, profile in zip(names, profiles, strict=True):
        for path, share in zip(name.paths, profile.shares, strict=True):
            in_full.update(dict.fromkeys(path.keys if len(path.keys) > 1 else (), share))
    values = []
    for i, (name, own) in enumerate(zip(names, profiles, strict=True)):
        near = range(max(0, i - _NEIGHBOURS), min(len(names), i + _NEIGHBOURS + 1))
        others = [profiles[j] for j in near if names[j].query.name != name.query.name]
        several = len(name.query.name) > 1
        web = own.counts[:, _WEB]
        fame = agreement = np.zeros(len(web))
        if others:
            fame = (
                web
                * (np.mean([p.shares @ p.counts[:, _WEB] for p in others]) - PRIORS.famous_mentions)
                / 5
            )
        if others and len(sizes):
            belief = np.mean([p.shares @ p.origins for p in others], axis=0) * sizes
            agreement = np.log(own.origins @ belief / belief.sum())
        repeated = [0 if several else min(1, in_full[path.keys[0]]) for path in name.paths]
        # Names that stand alone in one text are all surnames and places, or all given names.
        alone = [profiles[j] for j in near if j != i and len(names[j].query.name) == 1]
        role = 0 * web
        if alone and not several:
            role = abs(own.as_given_name - np.mean([p.shares @ p.as_given_name for p in alone]))
        lone = not several and not name.query.name[0].fixed
        keys = [path.keys[0] for path in name.paths]
        costs = resources.rules.costs(name.query.words[0].key, keys) if lone else 0 * web
        notable = web * (own.counts[:, _NOTABLE] > 1) * (not several)
        columns = [name.scores, name.scores * several, *(own.counts.T * (not several))]
        values.append(
            np.array(
                [
                    *columns,
                    (web > 0) * (not several),
                    web * several,
                    fame,
                    agreement,
                    repeated,
                    notable,
                    costs,
                    role,
                    np.maximum(web - PRIORS.famous_mentions, 0) * (not several),
                ]
            ).T
        )
    return values


def rank_in_context(
    resources: Resources,
    names: Sequence[RankedName],
    weights: Mapping[str, float],
    natives: Sequence[bool],
) -> list[RankedName]:
    """The weights come from translated text, whose names are foreign and famous.

    A name of the text's own language is neither, and so only follows its full form.
    """
    in_full = {"named_in_full": weights.get("named_in_full", 0)}
    vectors = [
        as_vector(w, CONTEXT_FEATURES) for w in (weights or CONTEXT_PRIOR, CONTEXT_PRIOR | in_full)
    ]
    ranked = []
    for name, values, is_native in zip(
        names, measure_in_context(resources, names), natives, strict=True
    ):
        scores = values @ vectors[is_native]
        order = (-scores).argsort(kind="stable")
        scores = scores[order] - np.logaddexp.reduce(scores)
        ranked.append(
            name._replace(
                paths=[name.paths[r] for r in order], values=name.values[order], scores=scores
            )
        )
    return ranked


def _profile(resources: Resources, name: RankedName) -> _Profile:
    """A name is known by its last word."""
    entries = np.array([path.choices[-1].option.entry for path in name.paths], np.int64)
    lexicon = resources.lexicon
    counts = lexicon.log_counts(entries)
    as_given_name = (np.expm1(counts[:, _FIRST]) + 0.3) / (lexicon.bearers(entries) + 1)
    return _Profile(
        counts, origin_lift(lexicon, entries), np.exp(name.scores), np.minimum(as_given_name, 1)
    )
