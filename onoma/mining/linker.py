"""Link the transliterated words of a sentence pair (Hermjakob and others 2008, section 4.1)."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from rapidfuzz.distance import Indel

from onoma.language.tokens import (
    Split,
    Token,
    article_splits,
    clitic_of,
    grammar_of,
    offset_after,
    splits_of,
    tokenise,
)
from onoma.lexicon.lexicon import WORD_COUNTS
from onoma.mining.countries import Countries
from onoma.mining.link_selection import Option, Span, choose
from onoma.mining.links import Link
from onoma.rerank.resources import Resources

# Strength is in nats: how much better the target explains the source than chance does.
_CHANCE_PER_LETTER = 2.6
_NATS_PER_COST = 10
_ENOUGH_ALONE = 4.0
_ENOUGH_BESIDE_A_NAME = -1.0
_ORDINARY_WORD = 1.5
_NO_CAPITAL_EVIDENCE = 2.0
_SPLIT_OFF_LETTER = 0.5
_EXTRA_WORD = 2.0
_COUNTRY = 6.0
_ATTESTED = 6.5
_LONGEST_SPAN = 3
_CACHED = 50_000
_ORDINARY = WORD_COUNTS.index("ordinary")


class Linker:
    def __init__(self, resources: Resources, enough: float = _ENOUGH_ALONE) -> None:
        """`enough` is the strength that a link needs where no name stands beside it."""
        self._resources, self._enough = resources, enough
        codes = (resources.source.code, resources.target.code)
        self._source, self._target = map(grammar_of, codes)
        self._countries = Countries(*codes, self._source)
        self._stop = [set(grammar.stop_words.split()) for grammar in (self._source, self._target)]
        self._particles = [set(g.name_particles.split()) for g in (self._source, self._target)]
        self._attested = lru_cache(_CACHED)(self._attested_keys)
        self._strength = lru_cache(_CACHED)(self._measure)
        self._source_skeletons = lru_cache(_CACHED)(
            lambda key: frozenset(resources.skeletons.of(key))
        )
        self._target_skeletons = lru_cache(_CACHED)(
            lambda key: frozenset(resources.lexicon.skeletons.of(key))
        )

    def link(self, source: str, target: str) -> list[Link]:
        profile = self._resources.source
        words, others = tokenise(source, profile), tokenise(target, self._resources.target)
        targets = list(self._target_spans(others))
        options = list(self._options(words, others, targets)) if targets else []
        links = []
        for option in sorted(
            choose(options, words, others, self._enough), key=lambda option: option.source.first
        ):
            own, other = option.source, option.target
            prefix, first = self._with_article_placed(own, other, words[own.first])
            stem = [first, *(word.letters for word in words[own.first + 1 : own.last + 1])]
            links.append(
                Link(
                    offset_after(words[own.first], prefix, profile),
                    words[own.last].end,
                    prefix,
                    " ".join(filter(None, stem)),
                    others[other.first].start,
                    others[other.last].end,
                    option.kind,
                    round(option.strength, 1),
                )
            )
        return links

    def article_in(self, prefix: str) -> str:
        return self._source.article if prefix != clitic_of(prefix, self._source) else ""

    def _with_article_placed(self, source: Span, target: Span, first: Token) -> Split:
        """An article that the target does not spell goes to the prefix."""
        rules, fold = self._resources.rules, self._resources.source.folded
        bare = article_splits(first.letters, source.split.prefix, self._source)[-1]
        if bare.prefix == source.split.prefix:
            return source.split
        rest = source.key[len(source.split.stem) :]
        return min(
            (bare, source.split),
            key=lambda split: rules.costs(fold(split.stem) + rest, [target.key])[0],
        )

    def _target_spans(self, tokens: Sequence[Token]) -> Iterator[Span]:
        lower_cased = "".join(token.text for token in tokens).islower()

        def may_be_name(token: Token) -> bool:
            marked = not self._is_ordinary(token.key) if lower_cased else not token.text.islower()
            capital = marked and token.key not in self._stop[1]
            return bool(token.key) and (capital or token.key in self._particles[1])

        for first, last in _runs(tokens, [may_be_name(token) for token in tokens]):
            # A particle belongs to the word after it.
            if (
                first == last
                or tokens[last].key not in self._particles[1]
                or not tokens[last].text.islower()
            ):
                letters = " ".join(token.letters for token in tokens[first : last + 1] if token.key)
                key = "".join(token.key for token in tokens[first : last + 1])
                yield Span(first, last, key, self._target_skeletons(letters))

    def _source_spans(self, tokens: Sequence[Token]) -> Iterator[Span]:
        folded = self._resources.source.folded
        for first, last in _runs(tokens, [bool(token.key) for token in tokens]):
            rest = "".join(token.key for token in tokens[first + 1 : last + 1])
            for split in splits_of(tokens[first].letters, self._source):
                key = folded(split.stem) + rest
                yield Span(first, last, key, self._source_skeletons(key), split)

    def _options(
        self, words: Sequence[Token], others: Sequence[Token], targets: Sequence[Span]
    ) -> Iterator[Option]:
        countries = {target: self._countries.of_target(target.key) for target in targets}
        for source in self._source_spans(words):
            single = source.first == source.last
            own_countries = self._countries.of_source(source.key) if single else set()
            attested = self._attested(source.key) if single else frozenset()
            for target in targets:
                if countries[target] in own_countries:
                    yield self._country_option(source, target)
                elif target.key in attested or _alike(
                    source, target, near=single and target.first == target.last
                ):
                    option = self._name_option(source, target, words, others)
                    if option.strength >= _ENOUGH_BESIDE_A_NAME:
                        yield option

    def _country_option(self, source: Span, target: Span) -> Option:
        strength = self._strength(source.key, target.key) - _SPLIT_OFF_LETTER * len(
            source.split.prefix
        )
        spelled = strength >= _ENOUGH_ALONE and not self._countries.is_adjective(target.key)
        if spelled and self._countries.is_source_name(source.key):
            return Option(strength + _COUNTRY, source, target, "name", False)
        return Option(max(strength, 0) + _COUNTRY, source, target, "country", False)

    def _name_option(
        self, source: Span, target: Span, words: Sequence[Token], others: Sequence[Token]
    ) -> Option:
        own = [word for word in words[source.first : source.last + 1] if word.key]
        other = [word for word in others[target.first : target.last + 1] if word.key]
        strength = self._strength(source.key, target.key)
        strength -= _SPLIT_OFF_LETTER * len(source.split.prefix)
        extra_words = len(own) + len(other) - 2
        if extra_words:
            strength -= _EXTRA_WORD * extra_words + self._stray_words(source, target, own, other)
        elif self._is_ordinary(target.key):
            opens = target.first == 0 or others[target.first - 1].text in '.?!:"“'
            strength -= _ORDINARY_WORD + _NO_CAPITAL_EVIDENCE * opens
        small = source.key in self._particles[0] or target.key in self._particles[1]
        # Two keys can fold alike, as على and علي do, so the letters as written count too.
        common = not self._stop[0].isdisjoint(
            [own[0].letters, own[0].key, source.split.stem, source.key]
        )
        adjective = not extra_words and self._is_adjective(source.key, target.key)
        return Option(
            strength,
            source,
            target,
            "adjective" if adjective else "name",
            small or (common and len(own) == 1),
        )

    def _stray_words(
        self, source: Span, target: Span, own: list[Token], other: list[Token]
    ) -> float:
        """Infinite if the link is as good without its first or last word on either side."""
        stem = self._resources.source.folded(source.split.stem)
        shorter = [
            (key, target.key)
            for key in (source.key[len(stem) :], source.key[: -len(own[-1].key)])
            if len(own) > 1
        ]
        shorter += [
            (source.key, key)
            for key in (target.key[len(other[0].key) :], target.key[: -len(other[-1].key)])
            if len(other) > 1
        ]
        whole = self._strength(source.key, target.key)
        stray = len(own) == len(other) or any(self._strength(*pair) + 1 > whole for pair in shorter)
        return float("inf") if stray else 0.0

    def _is_adjective(self, source: str, target: str) -> bool:
        if not re.fullmatch(self._source.adjective, source):
            return False
        if self._countries.is_adjective(target):
            return True
        has_article = bool(self._source.article) and source.startswith(self._source.article)
        # The target has an adjective too, or has the bare place that the source made one from.
        bare = (
            has_article and self._strength(source[:-1], target) > self._strength(source, target) + 2
        )
        return bare or (has_article and bool(re.fullmatch(self._target.adjective, target)))

    def _is_ordinary(self, key: str) -> bool:
        lexicon = self._resources.lexicon
        counts = lexicon.log_counts(lexicon.find([key]))[0]
        return bool(counts[_ORDINARY]) and counts[:3].max() < 4

    def _attested_keys(self, source: str) -> frozenset[str]:
        """Spellings that the names database knows, such as Michael, however irregular they are."""
        rows = self._resources.attested.of(source) if len(source) > 2 else []
        return frozenset(self._resources.target.key(row.target) for row in rows)

    def _measure(self, source: str, target: str) -> float:
        """The source may have an article that the target lacks, which is then no evidence."""
        rules, article = self._resources.rules, self._source.article
        stems = (
            [source, source[len(article) :]] if article and source.startswith(article) else [source]
        )
        costs = [(stem, rules.costs(stem, [target])[0]) for stem in stems if len(stem) > 1]
        strengths = (
            len(stem) * _CHANCE_PER_LETTER - cost * _NATS_PER_COST
            for stem, cost in costs
            if cost < rules.limit
        )
        least = _ATTESTED if target in self._attested(source) else -99
        return float(max([least, *strengths]))


def _runs(tokens: Sequence[Token], usable: Sequence[bool]) -> Iterator[tuple[int, int]]:
    """Every run of up to three usable words, with nothing but a hyphen between any two."""
    for first in (index for index, is_usable in enumerate(usable) if is_usable):
        last = first
        for _ in range(_LONGEST_SPAN):
            yield first, last
            last += 2 if last + 1 < len(tokens) and tokens[last + 1].text == "-" else 1
            if last >= len(tokens) or not usable[last]:
                break


def _alike(source: Span, target: Span, *, near: bool) -> bool:
    if not source.skeletons.isdisjoint(target.skeletons):
        return True
    return near and any(
        Indel.distance(own, other, score_cutoff=2) <= (1 if len(own) < 5 else 2)
        for own in source.skeletons
        if len(own) > 2
        for other in target.skeletons
    )
