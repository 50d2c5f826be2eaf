"""Find the runs of words in a sentence and its translation that are alike enough to cost."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from heapq import nsmallest

from rapidfuzz import process
from rapidfuzz.distance import Indel

from onoma.language.analyser import Split, analyser_of
from onoma.language.countries import CountriesInText
from onoma.language.profile import Profile
from onoma.language.tokens import Token, is_lower_cased
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon import priors
from onoma.lexicon.arrays import Strings
from onoma.lexicon.skeleton import Skeletons
from onoma.rerank.resources import Resources
from onoma.text.links import TokenSpan
from onoma.text.name_characters import NameCharacters
from onoma.text.settings import SPANS

_CACHED = 30_000


class PairSide:
    """One language of a pair, and the spans of its sentences that may be a name's words."""

    def __init__(self, profile: Profile, skeletons: Skeletons, names: Strings) -> None:
        self.analyser, self._profile = analyser_of(profile), profile
        self.particles = vocabularies_of(profile).particles_in_text
        self.is_syllabic = profile.syllabic and bool(self.analyser.grammar.by_character)
        self._characters = NameCharacters(names.joined(), profile) if self.is_syllabic else None
        most = SPANS.skeletons_of_a_run if self.is_syllabic else SPANS.skeletons
        self._skeletons = lru_cache(_CACHED)(lambda key: frozenset(skeletons.of(key, most)))

    def log_chance(self, key: str) -> float:
        """That a name with this sound is written so. It is 0 but for a choice of characters."""
        return self._characters.log_chance(key) if self._characters else 0

    def spans(
        self,
        tokens: Sequence[Token],
        may_be_name: Callable[[Token], bool],
        beginnings: set[str] | None = None,
    ) -> Iterator[TokenSpan]:
        """A run of words is not lengthened once its skeleton is none of the `beginnings`."""
        usable = [
            0 < len(token.key) <= SPANS.longest_word
            and not self.analyser.is_character(token)
            and (may_be_name(token) or token.key in self.particles)
            for token in tokens
        ]
        for first, token in enumerate(tokens):
            if usable[first]:
                yield from self._of_words(tokens, usable, first, beginnings)
            elif self.is_syllabic and token.key:
                yield from self._of_characters(tokens, first)

    def _of_words(
        self, tokens: Sequence[Token], usable: list[bool], first: int, beginnings: set[str] | None
    ) -> Iterator[TokenSpan]:
        for split in self.analyser.splits(tokens[first].letters):
            words = [split.stem]
            for last in (first, *_following(tokens, usable, first) * (not split.inflection)):
                words += [tokens[last].letters] * (last > first)
                key = self._profile.folded("".join(words))
                # Only a lexicon's skeletons know where a word starts and ends.
                skeletons = self._skeletons(" ".join(words) if beginnings is None else key)
                # A particle belongs to the word after it.
                is_open = tokens[last].key in self.particles and tokens[last].text.islower()
                if last == first or not is_open:
                    yield TokenSpan(first, last, len(words), key, skeletons, split)
                if beginnings is not None and beginnings.isdisjoint(skeletons):
                    break

    def _of_characters(self, tokens: Sequence[Token], first: int) -> Iterator[TokenSpan]:
        key = ""
        for last in self.analyser.run_ends(tokens, first):
            if self.log_chance(tokens[last].key) < SPANS.least_character:
                return
            key += tokens[last].key
            yield TokenSpan(first, last, 1, key, self._skeletons(key), Split("", key))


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

    def alike(self, source: TokenSpan, edits_from: Sequence[int]) -> Iterator[int]:
        """The spans with the source's skeleton, and the single words with nearly that."""
        for own in source.skeletons:
            yield from self.by_skeleton.get(own, ())
            if source.size == 1 and (most := bisect(edits_from, len(own))):
                for near, _, _ in process.extract_iter(
                    own, self.of_words, scorer=Indel.distance, score_cutoff=most
                ):
                    yield from (n for n in self.by_skeleton[near] if self.spans[n].size == 1)


class SpanMatcher:
    def __init__(self, resources: Resources, countries: CountriesInText) -> None:
        self._resources, self._countries = resources, countries
        self.source = PairSide(resources.source, resources.skeletons, resources.attested.keys)
        self.target = PairSide(
            resources.target, resources.lexicon.skeletons, resources.lexicon.keys
        )
        is_syllabic = self.source.is_syllabic or self.target.is_syllabic
        self._edits_from = SPANS.edits_of_syllables_from if is_syllabic else SPANS.edits_from
        self._most_partners = SPANS.most_runs if self.target.is_syllabic else SPANS.most_partners
        self.attested = lru_cache(_CACHED)(self._attested_keys)
        self.is_ordinary = lru_cache(_CACHED)(self._is_ordinary)
        self._countries_of = lru_cache(_CACHED)(countries.of_source)

    def matching(
        self, words: Sequence[Token], others: Sequence[Token]
    ) -> list[tuple[TokenSpan, TokenSpan]]:
        targets, pairs = _Targets(list(self._target_spans(others)), self._countries), []
        for source in self._source_spans(words, targets.beginnings) if targets.spans else ():
            found = set(targets.alike(source, self._edits_from))
            if source.size == 1:
                found.update(
                    n for k in self.attested(source.key) for n in targets.by_key.get(k, ())
                )
                for country in self._countries_of(source.key):
                    found.update(targets.by_country.get(country, ()))
            # Runs of the same length are linked word by word.
            spans = [targets.spans[n] for n in sorted(found)]
            spans = [span for span in spans if span.size == 1 or span.size != source.size]
            if len(spans) > self._most_partners:
                place = source.first * len(others) / len(words)
                spans = nsmallest(self._most_partners, spans, key=lambda s: abs(s.first - place))
            pairs += [(source, span) for span in spans]
        return pairs

    def same_country(self, source: TokenSpan, target: TokenSpan) -> bool:
        country = self._countries.of_target(target.key)
        return source.size == 1 and country in self._countries_of(source.key)

    def _target_spans(self, tokens: Sequence[Token]) -> Iterator[TokenSpan]:
        lower_cased, stop_words = is_lower_cased(tokens), self.target.analyser.stop_words

        def may_be_name(token: Token) -> bool:
            marked = not self.is_ordinary(token.key) if lower_cased else not token.text.islower()
            return marked and token.key not in stop_words

        return self.target.spans(tokens, may_be_name)

    def _source_spans(self, tokens: Sequence[Token], beginnings: set[str]) -> Iterator[TokenSpan]:
        lower_cased = is_lower_cased(tokens)
        return self.source.spans(tokens, lambda t: lower_cased or not t.text.islower(), beginnings)

    def _is_ordinary(self, key: str) -> bool:
        lexicon = self._resources.lexicon
        return bool(priors.is_only_a_word(lexicon.counts(lexicon.find([key])))[0])

    def _attested_keys(self, source: str) -> frozenset[str]:
        """Spellings that the names database knows, such as Michael, however irregular they are.

        A syllabic name is also known by its very sounds, as pinyin writes them.
        """
        resources, sounds = self._resources, self._resources.source.sounds(source)
        rows = resources.attested.of(source) if len(sounds) >= SPANS.shortest_attested else []
        keys = [resources.target.key(row.target) for row in rows]
        return frozenset([*keys, *[sounds] * self.source.is_syllabic])


def _following(tokens: Sequence[Token], usable: Sequence[bool], place: int) -> list[int]:
    """The next usable words of a span, with nothing but a hyphen between any two."""
    places = []
    for _ in range(SPANS.longest_span - 1):
        place += 2 if place + 1 < len(tokens) and tokens[place + 1].text == "-" else 1
        if place >= len(tokens) or not usable[place]:
            break
        places.append(place)
    return places
