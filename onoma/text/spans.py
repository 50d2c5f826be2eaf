"""Find the runs of words in a sentence and its translation that are alike enough to cost."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from heapq import nsmallest

from rapidfuzz import process
from rapidfuzz.distance import Indel

from onoma.language.countries import CountriesInText
from onoma.language.tokens import Token, grammar_of, splits_of
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon import priors
from onoma.rerank.resources import Resources
from onoma.text.links import TokenSpan
from onoma.text.settings import SPANS

_CACHED = 30_000


class _Targets:
    """A translation's spans, by what a source span can have in common with them."""

    def __init__(self, spans: Sequence[TokenSpan], countries: CountriesInText) -> None:
        self.spans = spans
        self.by_skeleton: dict[str, list[int]] = defaultdict(list)
        self.by_key: dict[str, list[int]] = defaultdict(list)
        self.by_country: dict[str | None, list[int]] = defaultdict(list)
        for number, span in enumerate(spans):
            self.by_key[span.key].append(number)
            self.by_country[countries.of_target(span.key)].append(number)
            for skeleton in span.skeletons:
                self.by_skeleton[skeleton].append(number)
        self.of_words = list({s for span in spans if span.size == 1 for s in span.skeletons})
        self.beginnings = {s[:size] for s in self.by_skeleton for size in range(len(s) + 1)}

    def alike(self, source: TokenSpan) -> Iterator[int]:
        """The spans with the source's skeleton, and the single words with nearly that."""
        for own in source.skeletons:
            yield from self.by_skeleton.get(own, ())
            if source.size == 1 and (most := bisect(SPANS.edits_from, len(own))):
                for near, _, _ in process.extract_iter(
                    own, self.of_words, scorer=Indel.distance, score_cutoff=most
                ):
                    yield from (n for n in self.by_skeleton[near] if self.spans[n].size == 1)


class SpanMatcher:
    def __init__(self, resources: Resources, countries: CountriesInText) -> None:
        self._resources, self._countries = resources, countries
        self._source, target = map(grammar_of, (resources.source.code, resources.target.code))
        self._stop_words = set(target.stop_words.split())
        self._particles = vocabularies_of(resources.target).particles_in_text
        self.attested = lru_cache(_CACHED)(self._attested_keys)
        self.is_ordinary = lru_cache(_CACHED)(self._is_ordinary)
        self._countries_of = lru_cache(_CACHED)(countries.of_source)
        self._source_skeletons = lru_cache(_CACHED)(
            lambda key: frozenset(resources.skeletons.of(key))
        )
        self._target_skeletons = lru_cache(_CACHED)(
            lambda key: frozenset(resources.lexicon.skeletons.of(key))
        )

    def matching(
        self, words: Sequence[Token], others: Sequence[Token]
    ) -> list[tuple[TokenSpan, TokenSpan]]:
        targets, pairs = _Targets(list(self._target_spans(others)), self._countries), []
        for source in self._source_spans(words, targets.beginnings) if targets.spans else ():
            found = set(targets.alike(source))
            if source.size == 1:
                found.update(
                    n for k in self.attested(source.key) for n in targets.by_key.get(k, ())
                )
                for country in self._countries_of(source.key):
                    found.update(targets.by_country.get(country, ()))
            # Runs of the same length are linked word by word.
            spans = [targets.spans[n] for n in sorted(found)]
            spans = [span for span in spans if span.size == 1 or span.size != source.size]
            if len(spans) > SPANS.most_partners:
                place = source.first * len(others) / len(words)
                spans = nsmallest(SPANS.most_partners, spans, key=lambda s: abs(s.first - place))
            pairs += [(source, span) for span in spans]
        return pairs

    def same_country(self, source: TokenSpan, target: TokenSpan) -> bool:
        country = self._countries.of_target(target.key)
        return source.size == 1 and country in self._countries_of(source.key)

    def _target_spans(self, tokens: Sequence[Token]) -> Iterator[TokenSpan]:
        lower_cased = "".join(token.text for token in tokens).islower()

        def may_be_name(token: Token) -> bool:
            if not 0 < len(token.key) <= SPANS.longest_word:
                return False
            marked = not self.is_ordinary(token.key) if lower_cased else not token.text.islower()
            return (marked and token.key not in self._stop_words) or token.key in self._particles

        usable = [*map(may_be_name, tokens)]
        for first in (place for place, is_usable in enumerate(usable) if is_usable):
            run = [tokens[first]]
            for last in (first, *_following(tokens, usable, first)):
                run += [tokens[last]] * (last > first)
                # A particle belongs to the word after it.
                if (
                    last == first
                    or run[-1].key not in self._particles
                    or not run[-1].text.islower()
                ):
                    skeletons = self._target_skeletons(" ".join(token.letters for token in run))
                    yield TokenSpan(first, last, len(run), "".join(t.key for t in run), skeletons)

    def _source_spans(self, tokens: Sequence[Token], beginnings: set[str]) -> Iterator[TokenSpan]:
        """A run is not lengthened once no skeleton of the translation begins with its own."""
        usable = [0 < len(token.key) <= SPANS.longest_word for token in tokens]
        for first in (place for place, is_usable in enumerate(usable) if is_usable):
            for split in splits_of(tokens[first].letters, self._source):
                key = self._resources.source.folded(split.stem)
                for size, last in enumerate((first, *_following(tokens, usable, first)), 1):
                    key += tokens[last].key * (last > first)
                    skeletons = self._source_skeletons(key)
                    yield TokenSpan(first, last, size, key, skeletons, split)
                    if beginnings.isdisjoint(skeletons):
                        break

    def _is_ordinary(self, key: str) -> bool:
        lexicon = self._resources.lexicon
        return bool(priors.is_only_a_word(lexicon.counts(lexicon.find([key])))[0])

    def _attested_keys(self, source: str) -> frozenset[str]:
        """Spellings that the names database knows, such as Michael, however irregular they are."""
        rows = self._resources.attested.of(source) if len(source) >= SPANS.shortest_attested else []
        return frozenset(self._resources.target.key(row.target) for row in rows)


def _following(tokens: Sequence[Token], usable: Sequence[bool], place: int) -> Iterator[int]:
    """The next usable words of a span, with nothing but a hyphen between any two."""
    for _ in range(SPANS.longest_span - 1):
        place += 2 if place + 1 < len(tokens) and tokens[place + 1].text == "-" else 1
        if place >= len(tokens) or not usable[place]:
            return
        yield place
