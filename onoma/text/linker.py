"""Link the transliterated words of a sentence pair (Hermjakob and others 2008, section 4.1)."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from onoma.language.analyser import Split, analyser_of
from onoma.language.countries import CountriesInText
from onoma.language.tokens import Token, opens_sentence
from onoma.rerank.resources import Resources
from onoma.rules.scorer import RuleScorer
from onoma.text.links import Link, PossibleLink, TokenSpan, best_runs, choose
from onoma.text.settings import LINKS
from onoma.text.spans import SpanMatcher

_CACHED = 50_000
_UNRELATED = -99.0

Pair = tuple[str, str]
Tokens = Sequence[Token]


class PairCosts:
    """The rules' costs of pairs of keys, which are quick only if they were prepared together."""

    def __init__(self, rules: RuleScorer) -> None:
        self._rules = rules
        self._known: dict[Pair, float] = {}

    def of(self, source: str, target: str) -> float:
        cost = self._known.get((source, target))
        return float(self._rules.costs(source, [target])[0]) if cost is None else cost

    def prepare(self, pairs: Iterable[Pair]) -> None:
        known = self._known if len(self._known) < _CACHED else {}
        wanted: dict[str, list[str]] = defaultdict(list)
        for source, target in set(pairs).difference(known):
            wanted[source].append(target)
        # Sources of one length need the same number of steps.
        comparisons = sorted(wanted.items(), key=lambda item: len(item[0]))
        flat = ((source, target) for source, targets in comparisons for target in targets)
        known.update(zip(flat, self._rules.costs_of(comparisons).tolist(), strict=True))
        self._known = known


class Linker:
    def __init__(self, resources: Resources, enough: float = LINKS.enough_alone) -> None:
        """`enough` is the strength that a link needs where no name stands beside it."""
        self._resources, self._enough = resources, enough
        self._source, self._target = map(analyser_of, (resources.source, resources.target))
        self._article = self._source.grammar.article
        self._countries = CountriesInText(resources.source.code, resources.target.code)
        self._source_countries = CountriesInText(resources.target.code, resources.source.code)
        self._spans = SpanMatcher(resources, self._countries)
        self._costs = PairCosts(resources.rules)

    def link(self, source: str, target: str) -> list[Link]:
        return self.link_all([(self._source.tokens(source), self._target.tokens(target))])[0]

    def link_all(self, pairs: Sequence[tuple[Tokens, Tokens]]) -> list[list[Link]]:
        """The links of each pair of sentences. Costing their words together is much quicker."""
        matched = [self._spans.matching(*pair) for pair in pairs]
        self._costs.prepare(
            (stem, other)
            for (words, others), spans in zip(pairs, matched, strict=True)
            for source, target in spans
            for key, other in [
                (source.key, target.key),
                *self._shorter(source, target, words, others),
            ]
            for stem in self._stems(key)
        )
        return [list(self._links(*pair, spans)) for pair, spans in zip(pairs, matched, strict=True)]

    def cost(self, source: str, target: str) -> float:
        """The rules' cost of two keys, with or without the source's article."""
        stems = self._stems(source)
        return min((self._costs.of(s, target) for s in stems), default=self._resources.rules.limit)

    def target_likeness(self, key: str) -> float:
        """The chance that a name with these sounds has these very characters."""
        return math.exp(self._spans.target.log_chance(key)) if key else 0

    def prepare(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Make `cost` quick for these pairs of keys."""
        self._costs.prepare((stem, target) for key, target in pairs for stem in self._stems(key))

    def _links(
        self, words: Tokens, others: Tokens, spans: Sequence[tuple[TokenSpan, TokenSpan]]
    ) -> Iterator[Link]:
        options = [
            self._country_option(source, target)
            if self._spans.same_country(source, target)
            else self._name_option(source, target, words, others)
            for source, target in spans
        ]
        options = [option for option in options if option.strength >= LINKS.enough_beside_a_name]
        if self._spans.source.is_syllabic or self._spans.target.is_syllabic:
            options = best_runs(options)
        chosen = choose(options, words, others, self._enough)
        for strength, own, other, kind, _ in sorted(chosen, key=lambda o: o.source.first):
            prefix, first, _ = self._with_article_placed(own, other, words[own.first])
            rest = words[own.first + 1 : own.last + 1] if own.size > 1 else []
            stem = [first, *(word.letters for word in rest)]
            yield Link(
                self._source.offset_after(words[own.first], prefix),
                words[own.last].end,
                prefix,
                " ".join(filter(None, stem)),
                self._target.offset_after(others[other.first], other.split.prefix),
                others[other.last].end,
                kind,
                round(strength, 1),
            )

    def _with_article_placed(self, source: TokenSpan, target: TokenSpan, first: Token) -> Split:
        """An article that the target does not spell goes to the prefix."""
        fold = self._resources.source.folded
        bare = self._source.article_splits(first.letters, source.split.prefix)[-1]
        if bare.prefix == source.split.prefix:
            return source.split
        rest = source.key[len(source.split.stem) :]
        return min(
            (bare, source.split),
            key=lambda split: self._costs.of(fold(split.stem) + rest, target.key),
        )

    def _country_option(self, source: TokenSpan, target: TokenSpan) -> PossibleLink:
        strength = self._strength(source.key, target.key)
        spelled = strength >= LINKS.enough_alone and not self._countries.is_adjective(target.key)
        if spelled and self._countries.is_source_name(source.key):
            return PossibleLink(strength + LINKS.country, source, target, "name", False)
        return PossibleLink(max(strength, 0) + LINKS.country, source, target, "country", False)

    def _name_option(
        self, source: TokenSpan, target: TokenSpan, words: Sequence[Token], others: Sequence[Token]
    ) -> PossibleLink:
        strength = self._strength(source.key, target.key)
        extra_words = source.size + target.size - 2
        if extra_words:
            shorter = self._shorter(source, target, words, others)
            # A link that is as good without its first or last word has a stray one.
            stray = any(self._strength(*pair) + LINKS.gain_of_a_word > strength for pair in shorter)
            strength -= math.inf if stray else LINKS.extra_word * extra_words
        elif self._spans.is_ordinary(target.key):
            opens = opens_sentence(others, target.first)
            strength -= LINKS.ordinary_word + LINKS.opening_word * opens
        if self._source.grammar.suffixes and not self._source.ends_word(words, source.last):
            strength -= LINKS.inside_a_word
        small = any(
            span.key in side.particles or (side.is_syllabic and len(span.key) == 1)
            for span, side in ((source, self._spans.source), (target, self._spans.target))
        )
        # Two keys can fold alike, as على and علي do, so the letters as written count too.
        common = not self._source.stop_words.isdisjoint(
            [words[source.first].letters, words[source.first].key, source.split.stem, source.key]
        )
        adjective = not extra_words and self._is_adjective(source.key, target.key)
        return PossibleLink(
            strength,
            source,
            target,
            "adjective" if adjective else "name",
            small or (common and source.size == 1),
        )

    def _shorter(
        self, source: TokenSpan, target: TokenSpan, words: Tokens, others: Tokens
    ) -> list[tuple[str, str]]:
        """The keys of a link without the first or the last word of either side."""
        shorter = []
        if source.size > 1:
            stem, last = self._resources.source.folded(source.split.stem), words[source.last].key
            keys = (source.key[len(stem) :], source.key[: -len(last)])
            shorter += [(key, target.key) for key in keys]
        if target.size > 1:
            first, last = others[target.first].key, others[target.last].key
            keys = (target.key[len(first) :], target.key[: -len(last)])
            shorter += [(source.key, key) for key in keys]
        return shorter

    def _is_adjective(self, source: str, target: str) -> bool:
        if self._countries.is_adjective(target) or self._source_countries.is_adjective(source):
            return True
        grammar = self._target.grammar
        if grammar.prefixes and grammar.article and target.startswith(grammar.article):
            # Italy and الإيطالية. A family's nisba is one on both sides.
            is_nisba = re.fullmatch(self._source.grammar.nisba, source)
            return not is_nisba and bool(re.fullmatch(grammar.adjective, target))
        is_definite = self._article and source.startswith(self._article)
        if not is_definite or not re.fullmatch(self._source.grammar.adjective, source):
            return False
        # The target has an adjective too, or has the bare place that the source made one from.
        gain = self._strength(source[:-1], target) - self._strength(source, target)
        return gain > LINKS.gain_without_ending or bool(
            re.fullmatch(self._target.grammar.adjective, target)
        )

    def _stems(self, key: str) -> list[str]:
        """The source may have an article that the target lacks, which is then no evidence."""
        shortest = 1 if self._spans.source.is_syllabic else 2
        return [stem for stem in {key, key.removeprefix(self._article)} if len(stem) >= shortest]

    def _strength(self, source: str, target: str) -> float:
        characters = self._spans.source.log_chance(source) + self._spans.target.log_chance(target)
        per_letter = self._source.grammar.chance_per_letter
        strengths = (
            len(stem) * per_letter + characters - cost * LINKS.nats_per_cost
            for stem in self._stems(source)
            if (cost := self._costs.of(stem, target)) < self._resources.rules.limit
        )
        least = LINKS.attested if target in self._spans.attested(source) else _UNRELATED
        return max([least, *strengths])
