"""The names that the ranker is tuned on: split into words, and hidden from the lexicon."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from onoma.files.pairs import NamePair
from onoma.language.profile import Profile
from onoma.lexicon.lexicon import Lexicon
from onoma.rerank.readings import NameRequest
from onoma.rerank.resources import Resources
from onoma.spelling.reading import Reader
from onoma.text.linker import Linker
from onoma.text.links import whole_names
from onoma.text.mining import read_bitext

# A word with more bearers than this is in any lexicon, so hiding it would teach nothing real.
_RARE = 12
_MOST_WORDS = 8
_MOST_MINED = 1000
# A name counts as often as it was seen, up to so many times.
_MOST_WEIGHT = 8


class Case(NamedTuple):
    request: NameRequest
    references: tuple[str, ...]
    keys: frozenset[str]
    word_keys: tuple[frozenset[str], ...]
    """The correct keys of each word; empty where the reference does not line up."""
    text: str = ""
    variants: tuple[frozenset[str], ...] = ()
    """For each word, keys that are no wrong name, though this person does not use them."""
    is_native: bool = False
    is_made: bool = False
    """Whether it was put together from words that the tables know, and so cannot test those."""
    weight: float = 1.0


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
            request = NameRequest(name, pair.origin)
            weight = min(max(pair.weight, 1), _MOST_WEIGHT)
            cases.append(Case(request, pair.targets, keys, word_keys, pair.source, weight=weight))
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
    names = [
        NamePair(name, (counts.most_common(1)[0][0],), counts.total())
        for name, counts in spellings.items()
    ]
    return random.Random(0).sample(names, min(len(names), _MOST_MINED))
