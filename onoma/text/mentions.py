"""Join tagged words into names, and spell each in the light of its neighbours."""

import re
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from onoma.language.parser import parse_name
from onoma.language.parts import Name, Role, separator
from onoma.language.profile import Profile
from onoma.language.tokens import Split, Token, article_splits, grammar_of, offset_after
from onoma.rerank.names import RankedName
from onoma.results import Candidate, TaggedName
from onoma.spelling.options import SpellOptions
from onoma.spelling.reading import Reading
from onoma.spelling.speller import Speller
from onoma.text.context import rank_in_context
from onoma.text.settings import MENTIONS
from onoma.text.tagger import Verdict


class Judged(NamedTuple):
    """A text, with the tagger's verdict on each token."""

    text: str
    tokens: Sequence[Token]
    verdicts: Sequence[Verdict]


class RunFinder:
    """Finds where each name starts and ends, by the tagger and then the name parser."""

    def __init__(self, profile: Profile, target: str) -> None:
        self._profile, self._target = profile, target

    def runs(self, judged: Judged, threshold: float) -> list[list[int]]:
        """Each name as the places of its words among the tokens."""
        tagged, runs = list(self._tagged(judged, threshold)), list[list[int]]()
        for run in tagged:
            if runs and self._is_one_name(judged, runs[-1], run):
                runs[-1] += range(runs[-1][-1] + 1, run[-1] + 1)
            else:
                runs.append(run)
        taken = {place for run in runs for place in run}
        return [own for run in runs if (own := self._mended(judged, run, taken))]

    def _tagged(self, judged: Judged, threshold: float) -> Iterator[list[int]]:
        """Neighbouring words are one name, unless the tagger or punctuation parts them."""
        run: list[int] = []
        for place, (token, verdict) in enumerate(zip(*judged[1:], strict=True)):
            if verdict.probability >= threshold and 0 < len(token.key) <= MENTIONS.longest_word:
                parted = verdict.opens or len(run) == MENTIONS.longest_name
                if run and (parted or not self._touch(judged, run[-1], place)):
                    yield run
                    run = []
                run.append(place)
        if run:
            yield run

    def _touch(self, judged: Judged, left: int, right: int) -> bool:
        gap = judged.text[judged.tokens[left].end : judged.tokens[right].start]
        return "\n" not in gap and bool(separator(gap, self._profile))

    def _is_one_name(self, judged: Judged, left: list[int], right: list[int]) -> bool:
        """Whether a compound or a particle holds two runs together."""
        between = range(left[-1] + 1, right[0])
        if len(between) > 1 or judged.verdicts[right[0]].prefix:
            return False
        places = range(left[-1], right[0] + 1)
        is_too_long = len(left) + len(right) >= MENTIONS.longest_name
        if is_too_long or not all(judged.tokens[n].key for n in places):
            return False
        if not all(self._touch(judged, place - 1, place) for place in places[1:]):
            return False
        roles = [role for role, _ in self._parts(judged, places)]
        plausible = all(judged.verdicts[n].probability >= MENTIONS.part_of_a_name for n in between)
        return plausible and (len(roles) == 1 or roles[-2] == Role.PARTICLE)

    def _mended(self, judged: Judged, run: list[int], taken: set[int]) -> list[int]:
        """With the rest of a compound that it ends in, and without any title before it."""
        after = run[-1] + 1
        is_free = after < len(judged.tokens) and after not in taken
        plausible = is_free and judged.verdicts[after].probability >= MENTIONS.part_of_a_name
        if plausible and self._touch(judged, run[-1], after):
            run = run + [after] * (len(self._parts(judged, [run[-1], after])) == 1)
        # A glossary's entry is certain, and stays whole.
        if len(run) > 1 and judged.verdicts[run[0]].probability < 1:
            titles = [end for role, end in self._parts(judged, run) if role == Role.TITLE]
            return [place for place in run if judged.tokens[place].start >= max(titles, default=0)]
        return run

    def _parts(self, judged: Judged, places: Sequence[int]) -> list[tuple[Role, int]]:
        """The role of each part of these words, and where in the text it ends."""
        first = places[0]
        start = offset_after(judged.tokens[first], judged.verdicts[first].prefix, self._profile)
        text = judged.text[start : judged.tokens[places[-1]].end]
        parts = parse_name(text, self._profile, "person", self._target).parts
        return [(part.role, start + part.end) for part in parts]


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
        """The names of each text. All are ranked in one batch."""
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
        result = self._speller.result(mention.text, mention.reading, mention.ranked, "", options)
        return result.candidates

    def _readings(self, judged: Judged, run: list[int]) -> list[Mention]:
        """The name with its article and then without, since that may belong to the prefix."""
        first, verdict = judged.tokens[run[0]], judged.verdicts[run[0]]
        splits = article_splits(first.letters, verdict.prefix, self._grammar)
        with_article = [s for s in splits if s.prefix == verdict.prefix][-1]
        is_nisba = MENTIONS.nisba_keeps_article and re.fullmatch(
            self._grammar.nisba, with_article.stem
        )
        if is_nisba or (
            MENTIONS.native_keeps_article and len(run) > 1 and self._is_native([with_article.stem])
        ):
            splits = [with_article]
        rest = judged.text[first.end : judged.tokens[run[-1]].end]
        return [Mention(run, s, s.stem + rest, self._speller.read(s.stem + rest)) for s in splits]

    def _chosen(self, readings: Sequence[Mention]) -> Mention:
        """The reading that the model is surest of."""
        if len(readings) == 1:
            return readings[0]
        best = [self._candidates(mention, SpellOptions(1))[0] for mention in readings]
        sureness = [candidate.confidence for candidate in best]
        key = self._speller.resources.target.key
        if len(readings) == 3 and sureness[0] >= max(sureness[1:]):
            # The letter that looked like a contracted article is the name's, as in Liverpool.
            return readings[0]
        if readings[-1].split.prefix != readings[0].split.prefix:
            # Where the spelling is the same without the article, that is no part of the name.
            bare = readings[-1]._replace(reading=Reading(readings[-1].reading.spelled))
            is_same = key(self._candidates(bare, SpellOptions(1))[0].text) == key(best[-2].text)
            sureness[-1] = 1.0 if is_same else sureness[-1] - MENTIONS.surer_without_article
            as_place = sum(chance for chance, _ in readings[-2].reading.established)
            if as_place > MENTIONS.established and not is_same:
                return readings[-2]
        return readings[sureness.index(max(sureness))]

    def _in_context(self, mentions: list[Mention]) -> list[Mention]:
        """Rank each mention's longest run of words again, by the other mentions of the text."""
        mains = {
            place: max(names, key=len)
            for place, mention in enumerate(mentions)
            if (names := mention.reading.spelled.names)
        }
        ranked = [mentions[place].ranked[name] for place, name in mains.items()]
        natives = [
            MENTIONS.natives_ignore_fame and self._is_native([unit.letters for unit in name])
            for name in mains.values()
        ]
        reranked = rank_in_context(self._speller.resources, ranked, self._weights, natives)
        for (place, name), own in zip(mains.items(), reranked, strict=True):
            mentions[place] = mentions[place]._replace(ranked={**mentions[place].ranked, name: own})
        return mentions
