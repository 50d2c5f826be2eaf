"""Spell the names of a text, each in its base form and in the light of its neighbours."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from onoma.language.analyser import Split, analyser_of
from onoma.language.own_names import own_naming
from onoma.language.parts import Name
from onoma.language.tokens import Token
from onoma.rerank.names import RankedName
from onoma.results import Candidate, Piece, Result, TaggedName
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions
from onoma.spelling.reading import Reading
from onoma.spelling.scripts import is_unread
from onoma.spelling.speller import rounded
from onoma.text.base_forms import BaseForms, Inflections
from onoma.text.context import rank_in_context
from onoma.text.runs import Judged
from onoma.text.settings import MENTIONS


class BaseForm(NamedTuple):
    """One way to take a name out of its sentence."""

    chance: float
    prefix: str
    text: str
    starts: tuple[int, ...]
    """Where in `text` each of the name's tokens starts."""
    reading: Reading | None
    """None for letters that the network does not read, such as kanji."""
    ranked: Mapping[Name, RankedName] = {}
    """Each run of words that the reading has to spell."""


class Mention(NamedTuple):
    words: list[int]
    """Their places among the tokens of the text."""
    forms: list[BaseForm]
    """The likeliest first."""


class Mentions:
    def __init__(self, model: Model, base_forms: BaseForms, weights: Mapping[str, float]) -> None:
        """`weights` choose a spelling in context."""
        self._model, self._speller = model, model.speller
        self._base_forms, self._weights = base_forms, weights
        self._analyser = analyser_of(model.resources.source)
        self._is_native = model.resources.nativeness.is_native_in_text

    def of(self, texts: Sequence[Judged], runs: Sequence[list[list[int]]]) -> list[list[Mention]]:
        """The names that each text has at these places. All are ranked in one batch."""
        found = [
            [Mention(run, list(self._forms(judged, run))) for run in own]
            for judged, own in zip(texts, runs, strict=True)
        ]
        readings = (form.reading for own in found for mention in own for form in mention.forms)
        names = list({name: None for own in readings if own for name in own.names})
        ranked = dict(zip(names, self._speller.rank(names), strict=True))
        for mention in (mention for own in found for mention in own):
            forms = [
                form._replace(ranked={name: ranked[name] for name in form.reading.names})
                if form.reading
                else form
                for form in mention.forms
            ]
            has_article = len(forms) > 1 and self._analyser.grammar.article
            mention.forms[:] = [self._with_article_placed(forms)] if has_article else forms
        for own in found:
            self._rank_in_context(own)
        return found

    def tagged(self, judged: Judged, mention: Mention, options: SpellOptions) -> TaggedName:
        """The candidates' pieces have offsets into the text."""
        tokens = [judged.tokens[place] for place in mention.words]
        spelled = [(form, self._candidates(form, options)) for form in mention.forms]
        ways = [
            (form.chance, _in_text(candidate, form, tokens) if options.pieces else candidate)
            for form, candidates in spelled
            for candidate in candidates
        ]
        first, _ = max(
            spelled, key=lambda own: own[0].chance * sum(c.confidence for c in own[1][:1])
        )
        candidates = tuple(candidate for _, candidate in ways)
        if len(mention.forms) > 1:
            merged = tuple(self._speller.in_order(ways)[: options.nbest])
            candidates = rounded(Result(first.text, merged)).candidates
        return TaggedName(
            self._analyser.offset_after(tokens[0], first.prefix),
            tokens[-1].end,
            first.prefix,
            round(fmean(judged.verdicts[place].probability for place in mention.words), 4),
            candidates,
            first.text,
            self._analyser.suffix_at(judged.text, tokens[-1].end),
        )

    def _candidates(self, form: BaseForm, options: SpellOptions) -> tuple[Candidate, ...]:
        if form.reading is None:
            return self._model.results([(form.text, "")], options)[0].candidates
        return self._speller.result(form.text, form.reading, form.ranked, "", options).candidates

    def _forms(self, judged: Judged, run: list[int]) -> Iterator[BaseForm]:
        tokens, source = [judged.tokens[place] for place in run], self._analyser.profile
        for split in self._splits(tokens, judged.verdicts[run[0]].prefix):
            for chance, inflections in self._base_forms.of(judged.tokens, run):
                text, starts = self._written(judged.text, tokens, split, inflections)
                is_read = not any(is_unread(character, source) for character in text)
                reading = self._speller.read(text) if is_read else None
                yield BaseForm(chance, split.prefix, text, starts, reading)

    def _splits(self, tokens: Sequence[Token], prefix: str) -> list[Split]:
        """The first word with its article and then without, since that may belong to the prefix."""
        if not self._analyser.grammar.prefixes:
            return [Split("", tokens[0].letters)]
        splits = self._analyser.article_splits(tokens[0].letters, prefix)
        with_article = [split for split in splits if split.prefix == prefix][-1]
        # Without it a nisba would be read as a place, and a native's name would lose a part.
        is_nisba = re.fullmatch(self._analyser.grammar.nisba, with_article.stem)
        keeps_article = is_nisba or (len(tokens) > 1 and self._is_native([with_article.stem]))
        return [with_article] if keeps_article else splits

    def _written(
        self, text: str, tokens: Sequence[Token], split: Split, inflections: Inflections
    ) -> tuple[str, tuple[int, ...]]:
        """The name's text in this form, and where each token starts in it."""
        written, starts = "", []
        for place, (token, own) in enumerate(zip(tokens, inflections, strict=True)):
            written += text[tokens[place - 1].end : token.start] if place else ""
            starts.append(len(written))
            if place or not split.prefix:
                written += own.base_of(token.text) if own else token.text
            elif split.prefix + split.stem == token.letters:
                written += text[self._analyser.offset_after(token, split.prefix) : token.end]
            else:
                written += split.stem
        return written, tuple(starts)

    def _with_article_placed(self, forms: Sequence[BaseForm]) -> BaseForm:
        """The form that the model is surest of."""
        best = [self._candidates(form, SpellOptions(1))[0] for form in forms]
        sureness = [candidate.confidence for candidate in best]
        key, (with_article, bare) = self._speller.resources.target.key, forms[-2:]
        if len(forms) == 3 and sureness[0] >= max(sureness[1:]):
            # The letter that looked like a contracted article is the name's, as in Liverpool.
            return forms[0]
        if bare.prefix != forms[0].prefix and bare.reading and with_article.reading:
            # Where the spelling is the same without the article, that is no part of the name.
            bare = bare._replace(reading=Reading(bare.reading.spelled))
            is_same = key(self._candidates(bare, SpellOptions(1))[0].text) == key(best[-2].text)
            sureness[-1] = 1.0 if is_same else sureness[-1] - MENTIONS.surer_without_article
            as_place = sum(chance for chance, _ in with_article.reading.established)
            if as_place > MENTIONS.established and not is_same:
                return with_article
        return forms[sureness.index(max(sureness))]

    def _rank_in_context(self, mentions: Sequence[Mention]) -> None:
        """Rank each form's longest run of words again, by the other mentions of the text."""
        mains = [
            (mention.forms, place, max(form.reading.spelled.names, key=len))
            for mention in mentions
            for place, form in enumerate(mention.forms)
            if form.reading and form.reading.spelled.names
        ]
        ranked = [forms[place].ranked[name] for forms, place, name in mains]
        resources = self._speller.resources
        # Without vowels, so many foreign names look native that the readings' odds say little.
        has_odds = resources.own_words and own_naming(resources.source).conventions
        chances = [
            query.native_chance
            if has_odds
            else self._is_native([unit.letters for unit in query.name])
            for query, *_ in ranked
        ]
        reranked = rank_in_context(resources, ranked, self._weights, chances)
        for (forms, place, name), own in zip(mains, reranked, strict=True):
            forms[place] = forms[place]._replace(ranked={**forms[place].ranked, name: own})


def _in_text(candidate: Candidate, form: BaseForm, tokens: Sequence[Token]) -> Candidate:
    """With each piece tied to whole tokens of the text, which all of a name's forms share."""

    def moved(piece: Piece) -> Piece:
        if piece.start == piece.end:
            return piece._replace(start=0, end=0)
        first = bisect_right(form.starts, piece.start) - 1
        last = bisect_left(form.starts, piece.end) - 1
        return piece._replace(start=tokens[first].start, end=tokens[last].end)

    return replace(candidate, pieces=tuple(map(moved, candidate.pieces)))
