"""Where a word's candidates come from."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np

from onoma.classical.engine import Engine
from onoma.lexicon.lexicon import Lexicon
from onoma.neural.decoder import Prompt
from onoma.neural.vocabulary import ANY_ORIGIN, task_token
from onoma.rerank.cover import Cover
from onoma.rerank.findings import recalled
from onoma.rerank.neighbours import neighbours_in
from onoma.rerank.pool import Pool
from onoma.rerank.resources import Resources
from onoma.rerank.rule_costs import rule_costs
from onoma.rerank.settings import CANDIDATES

_Famous = tuple[Pool, dict[str, int]]
"""A pool, and the entry of each famous key that its look-up found."""

Beam = dict[str, float]
_CUTS = (-1, 0, 1)


class NetworkBeam:
    """The network's n-best under a word's conditions, and under each origin that it may have."""

    def __init__(self, resources: Resources, beam: int, origin_beam: int) -> None:
        self._resources, self._beam, self._origin_beam = resources, beam, origin_beam
        self._whole = WholeSpellings(resources)
        self._is_writable = cache(lambda c: resources.target.owns(c) or not c.isalpha())

    def propose(self, pools: Sequence[Pool]) -> None:
        self._search(
            [(pool, token) for pool in pools for token in pool.word.conditions], self._beam
        )
        for pool in pools:
            if len(pool.word.conditions) > 1:
                pool.guesses = dict(sorted(pool.guesses.items(), key=lambda item: -item[1]))
        for given, beam in ((True, self._beam), (False, self._origin_beam)):
            chosen = [pool for pool in pools if pool.word.origin_given == given and beam]
            self._search(
                [(p, token) for p in chosen for token in p.word.origins if token not in p.beams],
                beam,
            )

    def _search(self, requests: Sequence[tuple[Pool, str]], beam: int) -> None:
        target = self._resources.target
        task = task_token("spelling", target)
        asked = [
            (
                pool.found.beams if beam == self._beam else pool.found.origin_beams,
                Prompt(pool.word.letters, task, cluster),
            )
            for pool, cluster in requests
        ]
        results = recalled(asked, partial(self._whole.search, width=beam))
        for (pool, cluster), spellings in zip(requests, results, strict=True):
            pool.beams[cluster] = spellings
            for spelling, score in spellings.items():
                key = target.folded(spelling).replace(" ", "")
                if key and all(map(self._is_writable, key)):
                    generator = "network" if cluster == ANY_ORIGIN else f"network ({cluster})"
                    pool.add(key, generator, spelling=spelling)
                    if cluster in pool.word.conditions:
                        score -= math.log(len(pool.word.conditions))
                        same = pool.guesses.get(key)
                        pool.guesses[key] = score if same is None else np.logaddexp(same, score)


class EngineNbest:
    def __init__(self, name: str, engine: Engine, limit: int) -> None:
        self._name, self._engine, self._limit = name, engine, limit

    def propose(self, pools: Sequence[Pool]) -> None:
        fold = self._engine.tables.target.folded
        for pool in pools:
            word = pool.word
            advice = pool.advice[self._name] = {}
            spellings = self._engine.spell(word.key, word.origins[0] if word.origin_given else "")
            for spelling, score in spellings.items():
                if spelling and len(advice) < self._limit:
                    advice.setdefault(fold(spelling), score)
                    pool.add(fold(spelling), self._name, spelling=spelling)


class AttestedSpellings:
    def __init__(self, resources: Resources) -> None:
        self._resources = resources

    def propose(self, pools: Sequence[Pool]) -> None:
        target = self._resources.target
        for pool in pools:
            if not (rows := self._resources.attested.of(pool.word.key)):
                continue
            pool.attestations = [row._replace(target=target.key(row.target)) for row in rows]
            counts: Counter[str] = Counter()
            for row in rows:
                if row.writable:
                    counts[row.target] += 1 + int(row.weight)
            for spelling, _ in counts.most_common(CANDIDATES.attested):
                pool.add(target.key(spelling), "attested pair", spelling=target.spell(spelling))


class SkeletonLookUp:
    """Words that share a skeleton with the source, or with one of the network's guesses."""

    def __init__(
        self, resources: Resources, lexicon: Lexicon, limit: int, *, narrow: bool = False
    ) -> None:
        self._guesses, self._own_skeletons = (
            (1, 1) if narrow else (CANDIDATES.guesses_looked_up, CANDIDATES.own_skeletons)
        )
        self._resources, self._lexicon, self._limit = resources, lexicon, limit
        self._is_main, self._narrow = lexicon is resources.lexicon, narrow
        self._neighbours = neighbours_in(lexicon)

    def propose(self, pools: Sequence[Pool]) -> None:
        name = "skeleton index" if self._is_main else "your lexicon"
        most = CANDIDATES.famous_when_fast if self._narrow else CANDIDATES.famous
        # The readings of a word often have the same guesses.
        skeletons_of, nearest = cache(self._own_skeletons_of), cache(self._neighbours.nearest)
        most_famous = cache(self._neighbours.most_famous)
        famous: list[_Famous] = []
        for pool in pools:
            guesses = tuple(pool.guesses)[: self._guesses]
            if not pool.skeletons:
                of_guesses = map(self._lexicon.skeletons.likeliest, guesses)
                pool.skeletons = tuple(dict.fromkeys([*skeletons_of(pool.word.key), *of_guesses]))
            near, has_more = nearest(pool.skeletons, guesses or ("",), self._limit)
            pool.add_all(near if self._is_main else dict.fromkeys(near), name)
            # Guesses are a poor guide to a name whose spelling is far from its sound, as Chopin's.
            if self._is_main and has_more:
                famous.append((pool, most_famous(pool.skeletons, most)))
                if self._resources.search.crowded and not self._narrow:
                    famous.append((pool, most_famous(pool.skeletons[:1], most)))
        for pool, own in self._fitting(famous) if self._narrow else famous:
            pool.add_all(own, name)

    def _fitting(self, famous: Sequence[_Famous]) -> Iterator[_Famous]:
        """Those that fit the source nearly as the best guess does. Few do, so more can be tried."""
        famous = [(pool, own) for pool, own in famous if own]
        # The others' costs are wanted next, and one pass for them all is cheaper than two.
        wanted = [(pool, [*pool.options, *own]) for pool, own in famous]
        rule_costs(self._resources.rules, wanted, styles=False)
        for pool, own in famous:
            costs = pool.found.rule_costs
            most = costs[next(iter(pool.options))] + CANDIDATES.famous_misfit
            yield pool, {key: entry for key, entry in own.items() if costs[key] <= most}

    def _own_skeletons_of(self, key: str) -> list[str]:
        own = self._resources.skeletons.of(key, self._own_skeletons)
        if most := self._resources.search.crowded:
            count = self._neighbours.count_under
            own[1:] = [skeleton for skeleton in own[1:] if count(skeleton) <= most]
        return own


class WholeSpellings:
    """On a word longer than any it was trained on, a network stops early or repeats itself."""

    def __init__(self, resources: Resources) -> None:
        self._resources, self._cover = resources, Cover(resources)

    def search(self, prompts: Sequence[Prompt], width: int) -> list[Beam]:
        """The network's whole spellings. A word that has none is spelled in two halves."""
        found = self._resources.decoder.search(prompts, width)
        beams = [
            {text: beam[text] for text in self._cover.among(prompt.letters, beam)}
            for prompt, beam in zip(prompts, found, strict=True)
        ]
        return [
            beam if beam or len(prompt.letters) < 4 else self._in_halves(prompt, width)
            for prompt, beam in zip(prompts, beams, strict=True)
        ]

    def _in_halves(self, prompt: Prompt, width: int) -> Beam:
        letters = prompt.letters
        cuts = [len(letters) // 2 + shift for shift in _CUTS]
        halves = [half for cut in cuts for half in (letters[:cut], letters[cut:])]
        beams = self.search([prompt._replace(letters=half) for half in halves], width)
        joined = [
            (first_score + second_score, first + second)
            for firsts, seconds in zip(beams[::2], beams[1::2], strict=True)
            for first, first_score in firsts.items()
            for second, second_score in seconds.items()
        ]
        beam: Beam = {}
        for score, text in sorted(joined, reverse=True)[:width]:
            beam.setdefault(text, score)
        return beam
