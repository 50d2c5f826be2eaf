"""The names that the ranker is tuned on: split into words, and mixed as users bring them."""

import random
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from onoma.files.pairs import NamePair
from onoma.language.profile import Profile
from onoma.lexicon.lexicon import Lexicon
from onoma.rerank.names import NameRequest
from onoma.rerank.resources import Resources
from onoma.spelling.reading import Reader
from onoma.text.linker import Linker
from onoma.text.links import whole_names
from onoma.text.mining import read_bitext

# A word with more bearers than this is in any lexicon, so hiding it would teach nothing real.
_RARE = 12
_MOST_WORDS = 8


_MOST_MINED = 1000


_ORIGIN_WITHHELD = 0.7
_NEEDED_ORIGIN_WITHHELD = 0.15
_ORIGIN_SUPPLIED = 0.15
# A list is given one origin, and some of its people are from elsewhere.
_ORIGIN_WRONG = 0.03
_WORDS_TAKEN_ALONE = 0.3


class Case(NamedTuple):
    request: NameRequest
    references: tuple[str, ...]
    keys: frozenset[str]
    word_keys: tuple[frozenset[str], ...]
    """The correct keys of each word; empty where the reference does not line up."""


def read_cases(pairs: Iterable[NamePair], resources: Resources) -> list[Case]:
    """Of the pairs whose source is one name and nothing else."""
    reader, cases = Reader(resources), []
    for pair in pairs:
        layout = reader.read(pair.source, "person").spelled
        if len(layout.names) == 1 and all(slot.name == 0 for slot in layout.slots):
            (name,) = layout.names
            sources = [resources.source.folded(unit.letters) for unit in name]
            splits = [s for text in pair.targets if (s := _line_up(sources, text, resources))]
            word_keys = tuple(frozenset(s[i] for s in splits) for i in range(len(name)))
            keys = frozenset(map(resources.target.key, pair.targets))
            cases.append(Case(NameRequest(name, pair.origin), pair.targets, keys, word_keys))
    return cases


def without_answers(
    lexicon: Lexicon, references: Sequence[str], profile: Profile, *, words: bool
) -> Lexicon:
    """The lexicon as if it lacked these whole names and, if `words`, their rare words too."""
    names: list[int] = []
    keys: set[str] = set()
    for reference in references:
        parts = profile.folded(profile.letters(reference)).split()[:_MOST_WORDS]
        for size in (1, 2, 3):
            for split in _splits(parts, size):
                keys.update(split)
                if size > 1:
                    names += lexicon.find_names(lexicon.find(split)[None]).tolist()
        keys.update(parts)
    entries = lexicon.find(keys if words else ())
    people, notable, trained = np.expm1(lexicon.log_counts(entries)[:, :3]).T
    rare = (np.maximum(people, notable) <= _RARE) & (trained == 0)
    return lexicon.hiding(entries[rare & (entries >= 0)].tolist(), (n for n in names if n >= 0))


def _line_up(
    sources: Sequence[str], reference: str, resources: Resources
) -> tuple[str, ...] | None:
    parts = resources.target.folded(resources.target.letters(reference)).split()
    if len(sources) == 1:
        return ("".join(parts),)
    splits = list(_splits(parts[:_MOST_WORDS], len(sources)))
    if not splits:
        return None
    costs = np.array(
        [resources.rules.costs(s, [p[i] for p in splits]) for i, s in enumerate(sources)]
    )
    best = costs.sum(axis=0).argmin()
    return splits[best] if costs[:, best].max() < resources.rules.limit * 0.7 else None


def _splits(parts: Sequence[str], size: int) -> Iterator[tuple[str, ...]]:
    for cuts in combinations(range(1, len(parts)), size - 1):
        yield tuple("".join(parts[a:b]) for a, b in pairwise((0, *cuts, len(parts))))


def mined_dev(paths: Sequence[str], resources: Resources, encoding: str | None) -> list[NamePair]:
    """Further dev names, from running text: single words that the training pairs attest.

    Held-out words are all rare, so by themselves they would teach that fame counts for nothing.
    """
    linker, source, target = Linker(resources), resources.source, resources.target
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for path in paths:
        for pair in read_bitext(Path(path), None, source, target, encoding):
            for link, *others in whole_names(
                linker.link(pair.source, pair.target), pair.source, pair.target
            ):
                if (
                    not others
                    and " " not in link.source
                    and resources.attested.of(source.key(link.source))
                ):
                    spellings[link.source][pair.target[link.target_start : link.target_end]] += 1
    names = [NamePair(name, (counts.most_common(1)[0][0],)) for name, counts in spellings.items()]
    return random.Random(0).sample(names, min(len(names), _MOST_MINED))


def users_mix(
    cases: Sequence[Case], resources: Resources, own_conventions: Collection[str]
) -> list[Case]:
    """The names as users bring them: alone and whole, with an origin, a wrong one or none."""
    rng, countries = random.Random(0), sorted(set(resources.clusters.values()))
    whole = [case for case in cases if len(case.word_keys) > 1]
    alone = _words_alone(rng.sample(whole, int(_WORDS_TAKEN_ALONE * len(whole))))
    mixed = []
    for case in (*cases, *alone):
        country, draw = case.request.country, rng.random()
        if country:
            needs_it = country in own_conventions and len(case.word_keys) == 1
            country = (
                ""
                if draw < (_NEEDED_ORIGIN_WITHHELD if needs_it else _ORIGIN_WITHHELD)
                else country
            )
        elif countries and draw < _ORIGIN_WRONG:
            country = rng.choice(countries)
        elif countries and draw < _ORIGIN_SUPPLIED:
            country = _origin_of_bearers(case, resources)
        mixed.append(case._replace(request=case.request._replace(country=country)))
    return mixed


def _words_alone(cases: Sequence[Case]) -> Iterator[Case]:
    for case in cases:
        for unit, keys in zip(case.request.name, case.word_keys, strict=True):
            if keys and len(unit.letters) > 2:
                request = NameRequest((unit._replace(separator=""),), case.request.country)
                yield Case(request, tuple(sorted(keys)), keys, (keys,))


def _origin_of_bearers(case: Case, resources: Resources) -> str:
    """Where most of the people with the name's last word are from, if the lexicon knows."""
    lexicon = resources.lexicon
    clusters = lexicon.header.clusters
    entries = lexicon.find(sorted(case.word_keys[-1]))
    counts = lexicon.origin_counts(entries, np.arange(len(clusters))).sum(axis=0)
    return clusters[counts.argmax()] if counts.any() else ""
