"""Find the names of running text, and spell them."""

from collections.abc import Iterator, Sequence
from itertools import islice
from statistics import fmean
from typing import NamedTuple

from onoma.errors import InputError
from onoma.language.tokens import (
    Split,
    Token,
    article_splits,
    grammar_of,
    offset_after,
    splits_of,
    tokenise,
)
from onoma.model.bundle import TAGGER_FOLDER
from onoma.model.loading import Model
from onoma.model.speller import Speller, rounded
from onoma.rerank.names import RankedName
from onoma.results import TaggedName, TaggedText
from onoma.tagging.context import rank_in_context
from onoma.tagging.tagger import Tagger, Verdict

_TEXTS_AT_ONCE = 200
_LONGEST_NAME = 6
_LONGEST_WORD = 30
# How much more confident the model must be without the article, for it to be split off.
_SURER_WITHOUT_ARTICLE = 0.1
# A glossary's entry that is also a common word needs only this much from the tagger.
_GLOSSARY_THRESHOLD = 0.05


class Mention(NamedTuple):
    start: int
    end: int
    prefix: str
    probability: float
    ranked: RankedName


class _Run(NamedTuple):
    tokens: list[Token]
    prefix: str
    probability: float


class NameFinder:
    def __init__(self, tagger: Tagger, speller: Speller) -> None:
        self.tagger, self._speller = tagger, speller
        self._profile = speller.resources.source
        self._grammar = grammar_of(self._profile.code)
        self._stop_words = set(self._grammar.stop_words.split())

    def tag(
        self, texts: Sequence[str], nbest: int, threshold: float | None = None
    ) -> list[TaggedText]:
        return [
            TaggedText(text, tuple(self._tagged(mention, nbest) for mention in mentions))
            for text, mentions in zip(texts, self.find(texts, threshold), strict=True)
        ]

    def find(self, texts: Sequence[str], threshold: float | None = None) -> Iterator[list[Mention]]:
        least = threshold or self.tagger.header.threshold
        for start in range(0, len(texts), _TEXTS_AT_ONCE):
            chunk = texts[start : start + _TEXTS_AT_ONCE]
            runs = [list(self._runs(text, least)) for text in chunk]
            names = [
                self._speller.name_of(split.stem + text[run.tokens[0].end : run.tokens[-1].end])
                for text, own in zip(chunk, runs, strict=True)
                for run in own
                for split in self._readings(run)
            ]
            ranked = iter(self._speller.rank(names))
            for own in runs:
                mentions = [self._mention(run, ranked) for run in own]
                in_context = rank_in_context(
                    self._speller.resources,
                    [m.ranked for m in mentions],
                    self.tagger.header.context,
                )
                yield [
                    m._replace(ranked=name) for m, name in zip(mentions, in_context, strict=True)
                ]

    def judge(self, tokens: Sequence[Token]) -> list[Verdict]:
        """The tagger's verdicts, with the glossary's entries made certain."""
        verdicts = self.tagger.judge(tokens)
        if glossary := self._speller.glossary:
            for first, token in enumerate(tokens):
                following = [other.letters for other in tokens[first + 1 : first + _LONGEST_NAME]]
                for size in reversed(range(len(following) + 1) if token.key else ()):
                    if size and not following[size - 1]:
                        continue
                    for prefix, stem in splits_of(token.letters, self._grammar):
                        plausible = size or self._may_be_entry(token, verdicts[first], prefix)
                        if plausible and glossary.spelling(stem + "".join(following[:size])):
                            for place in range(first, first + size + 1):
                                if tokens[place].key and verdicts[place].probability < 1:
                                    verdicts[place] = Verdict(1.0, "" if place > first else prefix)
        return verdicts

    def _may_be_entry(self, token: Token, verdict: Verdict, prefix: str) -> bool:
        if token.letters[len(prefix) :] in self._stop_words:
            return False
        return verdict.probability >= _GLOSSARY_THRESHOLD or not self.tagger.describer.is_common(
            token.key
        )

    def _runs(self, text: str, threshold: float) -> Iterator[_Run]:
        """Neighbouring words are one name, unless a prefix or punctuation parts them."""
        tokens = tokenise(text, self._profile)
        run: list[tuple[Token, Verdict]] = []
        for token, verdict in zip(tokens, self.judge(tokens), strict=True):
            if verdict.probability >= threshold and len(token.key) <= _LONGEST_WORD:
                if run:
                    gap = self._profile.normalise(text[run[-1][0].end : token.start])
                    broken = "\n" in text[run[-1][0].end : token.start] or gap not in ("", "-")
                    if verdict.prefix or broken or len(run) == _LONGEST_NAME:
                        yield _joined(run)
                        run = []
                run.append((token, verdict))
        if run:
            yield _joined(run)

    def _readings(self, run: _Run) -> list[Split]:
        return article_splits(run.tokens[0].letters, run.prefix, self._grammar)

    def _mention(self, run: _Run, ranked: Iterator[RankedName]) -> Mention:
        splits = self._readings(run)

        def sureness(reading: tuple[Split, RankedName]) -> float:
            split, name = reading
            if split.prefix != run.prefix and name.paths[0].keys == readings[-2][1].paths[0].keys:
                # The spelling is the same without the article, so it is no part of the name.
                return 1.0
            handicap = _SURER_WITHOUT_ARTICLE * (split.prefix != run.prefix)
            return self._speller.calibration.confidences(name)[0] - handicap

        readings = list(zip(splits, islice(ranked, len(splits)), strict=True))
        split, name = max(readings, key=sureness) if len(readings) > 1 else readings[0]
        start = offset_after(run.tokens[0], split.prefix, self._profile)
        return Mention(start, run.tokens[-1].end, split.prefix, run.probability, name)

    def _tagged(self, mention: Mention, nbest: int) -> TaggedName:
        candidates = rounded(self._speller.candidates(mention.ranked, nbest))
        return TaggedName(*mention[:3], round(mention.probability, 4), candidates)


def finder_of(model: Model) -> NameFinder:
    return model.extension(_load_finder)


def _load_finder(model: Model) -> NameFinder:
    if not model.has_tagger:
        raise InputError(
            f"the model {model.manifest.name} has no tagger for running text: "
            "make one with onoma train-tagger, and give it as --tagger"
        )
    folder = model.setup.tagger or model.folder / TAGGER_FOLDER
    return NameFinder(Tagger.load(folder, model.resources), model.speller)


def _joined(run: Sequence[tuple[Token, Verdict]]) -> _Run:
    return _Run([token for token, _ in run], run[0][1].prefix, fmean(v.probability for _, v in run))
