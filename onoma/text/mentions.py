"""Spell the names of a text, each in the light of its neighbours."""

import re
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from onoma.language.parts import Name
from onoma.language.tokens import Split, article_splits, grammar_of, offset_after
from onoma.rerank.names import RankedName
from onoma.results import Candidate, TaggedName
from onoma.spelling.options import SpellOptions
from onoma.spelling.reading import Reading
from onoma.spelling.speller import Speller
from onoma.text.context import rank_in_context
from onoma.text.runs import Judged, RunFinder

# How much more confident the model must be without the article, for it to be split off.
_SURER_WITHOUT_ARTICLE = 0.1


class Mention(NamedTuple):
    words: list[int]
    """Their places among the tokens of the text."""
    split: Split
    """Of the first word."""
    text: str
    """From the first word's stem on."""
    reading: Reading
    ranked: Mapping[Name, RankedName] = {}
    """Each run of words that the reading has to spell."""


class Mentions:
    def __init__(self, speller: Speller, context_weights: Mapping[str, float]) -> None:
        self._speller, self._weights = speller, context_weights
        self._profile = speller.resources.source
        self._grammar = grammar_of(self._profile.code)
        self._is_native = speller.resources.nativeness.is_native_in_text
        self._runs = RunFinder(self._profile, speller.resources.target.code)

    def of(self, texts: Sequence[Judged], threshold: float) -> list[list[Mention]]:
        options = [
            [self._readings(judged, run) for run in self._runs.runs(judged, threshold)]
            for judged in texts
        ]
        names = list(
            {n: None for own in options for ways in own for way in ways for n in way.reading.names}
        )
        ranked = dict(zip(names, self._speller.rank(names), strict=True))

        def with_ranks(mention: Mention) -> Mention:
            return mention._replace(ranked={name: ranked[name] for name in mention.reading.names})

        chosen = ([self._chosen([*map(with_ranks, ways)]) for ways in own] for own in options)
        return [*map(self._in_context, chosen)]

    def tagged(self, judged: Judged, mention: Mention, options: SpellOptions) -> TaggedName:
        first, last = judged.tokens[mention.words[0]], judged.tokens[mention.words[-1]]
        return TaggedName(
            offset_after(first, mention.split.prefix, self._profile),
            last.end,
            mention.split.prefix,
            round(fmean(judged.verdicts[place].probability for place in mention.words), 4),
            self._candidates(mention, options),
        )

    def _candidates(self, mention: Mention, options: SpellOptions) -> tuple[Candidate, ...]:
        return self._speller.candidates(mention.text, mention.reading, mention.ranked, "", options)

    def _readings(self, judged: Judged, run: list[int]) -> list[Mention]:
        """An article may be the name's or the prefix's. The reading without it is the last."""
        first, verdict = judged.tokens[run[0]], judged.verdicts[run[0]]
        splits = article_splits(first.letters, verdict.prefix, self._grammar)
        with_article = [s for s in splits if s.prefix == verdict.prefix][-1]
        # Without its article a nisba would be read as the place that it is made from.
        is_nisba = re.fullmatch(self._grammar.nisba, with_article.stem)
        if is_nisba or (len(run) > 1 and self._is_native([with_article.stem])):
            splits = [with_article]
        rest = judged.text[first.end : judged.tokens[run[-1]].end]
        return [Mention(run, s, s.stem + rest, self._speller.read(s.stem + rest)) for s in splits]

    def _chosen(self, readings: Sequence[Mention]) -> Mention:
        if len(readings) == 1:
            return readings[0]
        best = [self._candidates(mention, SpellOptions(1))[0] for mention in readings]
        sureness, key = (
            [candidate.confidence for candidate in best],
            self._speller.resources.target.key,
        )
        if len(readings) == 3 and sureness[0] >= max(sureness[1:]):
            # The letter that looked like a contracted article is the name's, as in Liverpool.
            return readings[0]
        if readings[-1].split.prefix != readings[0].split.prefix:
            # Where the spelling is the same without the article, that is no part of the name.
            bare = readings[-1]._replace(reading=Reading(readings[-1].reading.spelled))
            is_same = key(self._candidates(bare, SpellOptions(1))[0].text) == key(best[-2].text)
            sureness[-1] = 1.0 if is_same else sureness[-1] - _SURER_WITHOUT_ARTICLE
            is_established = sum(chance for chance, _ in readings[-2].reading.established) > 0.5
            if is_established and not is_same:
                return readings[-2]
        return readings[sureness.index(max(sureness))]

    def _in_context(self, mentions: list[Mention]) -> list[Mention]:
        """A mention is known to its neighbours by its longest run of words."""
        mains = {
            place: max(names, key=len)
            for place, mention in enumerate(mentions)
            if (names := mention.reading.spelled.names)
        }
        ranked = [mentions[place].ranked[name] for place, name in mains.items()]
        natives = [self._is_native([unit.letters for unit in name]) for name in mains.values()]
        reranked = rank_in_context(self._speller.resources, ranked, self._weights, natives)
        for (place, name), own in zip(mains.items(), reranked, strict=True):
            mentions[place] = mentions[place]._replace(ranked={**mentions[place].ranked, name: own})
        return mentions
