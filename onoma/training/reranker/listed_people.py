"""Make notable natives from the lists of people, and ordinary ones who resemble somebody listed.

A dev file's people are all listed, so by itself it teaches that a listed name is always the one
meant. These show what tells a known person from a stranger with a similar name.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, cached_property
from heapq import nlargest, nsmallest

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extract

from onoma.data.name_stock import NameStock
from onoma.language.parts import GIVEN, SURNAME
from onoma.lexicon import priors
from onoma.rerank.resources import Resources
from onoma.training.reranker.dev_set import Case
from onoma.training.reranker.ordinary_people import PeopleMaker

_MOST_COMPARED = 20_000
_AS_LIKELY_FOR_AN_EDIT = 0.2
# Drawn by their full shares, a few very common names would be nearly all.
_POWER_OF_SHARE = 0.6

People = Sequence[tuple[str, ...]]
"""Each as the keys of their words, in the target's letters."""


class ListedPeople:
    def __init__(
        self, resources: Resources, maker: PeopleMaker, stock: NameStock, natives: People, seed: int
    ) -> None:
        self._resources, self._lexicon = resources, resources.lexicon
        self._maker, self._shares, self._rng = maker, stock.shares, random.Random(seed)
        self._sources = sources = self._sources_of({key for keys in natives for key in keys})
        self._natives = [own for own in natives if 1 < len(own) < 4 and all(map(sources.get, own))]

    def notable(self, count: int) -> Iterator[Case]:
        """Natives, as often as users ask for them."""
        lexicon = self._lexicon
        names = [lexicon.find_names(lexicon.find(keys)[None])[0] for keys in self._natives]
        requests = priors.name_requests(lexicon, np.array(names, int)).tolist()
        drawn = self._rng.choices(self._natives, requests, k=count) if names else []
        for keys, times in Counter(drawn).items():
            if case := self._maker.known(" ".join(map(self._sources.__getitem__, keys)), keys):
                yield case._replace(weight=times)

    def like_natives(self, count: int) -> Iterator[Case]:
        """Ordinary people who differ from a listed native in one word."""
        for keys in self._rng.choices(self._natives, k=count) if self._natives else ():
            words, place = [self._sources[key] for key in keys], self._rng.choice([0, 0, -1])
            words[place] = self._look_alike(words[place], SURNAME if place else GIVEN)
            if case := self._maker.person(" ".join(words)):
                yield case

    def like_foreigners(self, foreigners: People, count: int) -> Iterator[Case]:
        """Such as Andrey Miller beside André Müller. The commoner their names, the likelier."""
        nearest_given, nearest_surname = map(self._nearest_native, (GIVEN, SURNAME))
        weights: dict[str, float] = {}
        for keys in foreigners:
            given = len(keys) == 2 and nearest_given(keys[0])
            if given and (surname := nearest_surname(keys[1])):
                text = f"{given[1]} {surname[1]}"
                weights[text] = max(weights.get(text, 0), given[0] * surname[0])
        # A weighted sample without repeats.
        drawn = nsmallest(count, weights, key=lambda text: self._rng.expovariate(weights[text]))
        return filter(None, map(self._maker.person, drawn))

    def _nearest_native(self, kind: str) -> Callable[[str], tuple[float, str] | None]:
        """Gives a listed word the likeliest of the natives' names with its consonants."""
        by_skeleton: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for name in self._common[kind][0]:
            key = self._maker.spellings(name)[0]
            by_skeleton[self._lexicon.skeletons.of(key, limit=1)[0]].append((name, key))
        shares = self._shares[kind]

        @cache
        def nearest(word: str) -> tuple[float, str] | None:
            alike = by_skeleton.get(self._lexicon.skeletons.of(word, limit=1)[0], ())
            weighed = (
                (shares[name] ** _POWER_OF_SHARE * _AS_LIKELY_FOR_AN_EDIT**edits, name)
                for name, key in alike
                if (edits := Levenshtein.distance(word, key)) <= len(word) / 2
            )
            return max(weighed, default=None)

        return nearest

    def _look_alike(self, word: str, kind: str) -> str:
        """Another of the natives' names with nearly its consonants. The commoner, the likelier."""
        names, skeletons = self._common[kind]
        alike = extract(
            self._skeleton(word), skeletons, scorer=Levenshtein.distance, limit=None, score_cutoff=1
        )
        others = {names[row]: edits for _, edits, row in alike if names[row] != word}
        shares = self._shares[kind]
        weights = [
            shares[name] * _AS_LIKELY_FOR_AN_EDIT ** (edits + Levenshtein.distance(word, name))
            for name, edits in others.items()
        ]
        return self._rng.choices(list(others), weights)[0] if others else word

    @cached_property
    def _common(self) -> dict[str, tuple[list[str], list[str]]]:
        """By kind, the commonest names that can be spelled, and their skeletons."""
        common = {}
        for kind, shares in self._shares.items():
            usable = filter(self._maker.can_spell, shares)
            names = nlargest(_MOST_COMPARED, usable, shares.__getitem__)
            common[kind] = names, [*map(self._skeleton, names)]
        return common

    def _skeleton(self, name: str) -> str:
        return self._resources.skeletons.of(self._resources.source.key(name), limit=1)[0]

    def _sources_of(self, wanted: Collection[str]) -> dict[str, str]:
        """For spellings, the natives' commonest word that a convention or a pair spells so."""
        found: dict[str, dict[str, float]] = defaultdict(dict)
        for shares in self._shares.values():
            for name, share in shares.items():
                for key in self._maker.spellings(name):
                    if key in wanted:
                        found[key][name] = share
        return {key: max(names, key=names.__getitem__) for key, names in found.items()}
