"""Find the names of running text, and spell them."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from onoma.bundle.manifest import TAGGER_FOLDER
from onoma.errors import InputError
from onoma.language.analyser import analyser_of
from onoma.language.tokens import Token, covered, touches
from onoma.lexicon import priors
from onoma.results import TaggedName, TaggedText
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions
from onoma.text.base_forms import BaseForms
from onoma.text.given_spans import GivenSpan, TextToTag
from onoma.text.listed import with_glossary, with_whole_places
from onoma.text.matches import Matches
from onoma.text.mentions import Mentions
from onoma.text.runs import Judged, RunFinder
from onoma.text.settings import TAGGING
from onoma.text.tagger import Tagger, TaggerHeader, Verdict
from onoma.text.word_tables import ZIPF_STEPS, HashedCodes

CHARACTERS_AT_ONCE = 12_000
"""What bounds the memory: a name's candidates are large, and are kept for one chunk only."""
_NO_NAME = Verdict(0.0, "")
_CACHED_MATCHES = 15_000

Item = TypeVar("Item")


class NameFinder:
    """Without a tagger, it finds only the glossary's entries and the names that it is shown."""

    def __init__(self, model: Model) -> None:
        resources, self._glossary = model.resources, model.glossary
        self.analyser, self._attested = analyser_of(resources.source), resources.attested
        self._resources, self._places = resources, resources.established
        self.tagger = Tagger.load(tagger_folder(model), resources) if model.has_tagger else None
        header = self.tagger.header if self.tagger else TaggerHeader(language="")
        self.threshold, self.runs = (
            header.threshold,
            RunFinder(model.source, model.target.code).runs,
        )
        matches = (
            self.tagger.describer.matches
            if self.tagger
            else Matches(resources, HashedCodes.of({}), _CACHED_MATCHES)
        )
        fixed = self._glossary.spelling if self._glossary else None
        base_forms = BaseForms(resources, matches, header.base_forms, fixed)
        self.mentions = Mentions(model, base_forms, header.context)

    def judge(self, texts: Sequence[str]) -> list[Judged]:
        """The tagger's verdicts, with whole places and the glossary's entries added."""
        sentences = [*map(self.analyser.tokens, texts)]
        verdicts = self._verdicts(texts, sentences)
        return [*map(Judged, texts, sentences, map(self._with_tables, sentences, verdicts))]

    def given(self, judged: Judged, spans: Sequence[GivenSpan]) -> tuple[Judged, list[list[int]]]:
        """The text with these names and no others. A span may hold a prefix or a particle."""
        tokens, verdicts, runs = judged.tokens, [_NO_NAME] * len(judged.tokens), list[list[int]]()
        for start, end, _ in spans:
            free = (n for n in covered(tokens, start, end) if not verdicts[n].probability)
            if run := self._without_particle(judged, [n for n in free if tokens[n].key]):
                for place in run:
                    verdicts[place] = Verdict(1.0, "")
                verdicts[run[0]] = Verdict(1.0, self._given_prefix(judged, run[0], start), True)
                runs.append(run)
        return judged._replace(verdicts=verdicts), runs

    def is_common_word(self, name: TaggedName) -> bool:
        """A name that a language uses often is in the lists. The tagger also marks loan words,
        as the miner links them, and the capitalised words of an institution's name."""
        resources = self._resources
        key = resources.source.key(name.base)
        zipf = self.tagger.describer.tables.frequencies.one(key) / ZIPF_STEPS if self.tagger else 0
        is_place = self._places is not None and bool(self._places.of(key))
        is_fixed = self._glossary is not None and bool(self._glossary.spelling(key))
        if zipf < TAGGING.common_zipf or is_fixed or is_place or key in self._attested:
            return False
        words = resources.target.letters(name.candidates[0].text).split()
        entries = resources.lexicon.find([*map(resources.target.folded, words)])
        if (entries < 0).any():
            return True
        is_famous = 1 < len(words) < 4 and priors.is_famous_name(resources.lexicon, entries)
        return name.probability < TAGGING.common_word and not is_famous

    def _verdicts(
        self, texts: Sequence[str], sentences: Sequence[list[Token]]
    ) -> Iterator[list[Verdict]]:
        if not (tagger := self.tagger):
            yield from ([_NO_NAME] * len(tokens) for tokens in sentences)
            return
        is_same = tagger.analyser is self.analyser
        as_read = sentences if is_same else [*map(tagger.analyser.tokens, texts)]
        tagger.describer.prepare(as_read)
        for tokens, own in zip(sentences, as_read, strict=True):
            verdicts = tagger.judge(own)
            yield verdicts if is_same else list(_carried_over(own, verdicts, tokens))

    def _given_prefix(self, judged: Judged, place: int, start: int) -> str:
        token = judged.tokens[place]
        if start > token.start:
            left_out = self.analyser.profile.letters(judged.text[token.start : start])
            prefix = self.analyser.clitic_of(left_out)
            return prefix if len(token.letters) > len(prefix) + 1 else ""
        if self.tagger:
            return judged.verdicts[place].prefix
        splits, fold = self.analyser.prefix_splits(token.letters), self.analyser.profile.folded
        return max(splits, key=lambda split: self._attested.weight_of(fold(split.stem))).prefix

    def _without_particle(self, judged: Judged, run: list[int]) -> list[int]:
        """Many names end like a particle, so the tagger must take it for one too."""
        for size in range(2, len(run)):
            is_particle = self.analyser.suffix_size(judged.tokens, run[size]) >= len(run) - size
            is_named = judged.verdicts[run[size]].probability >= self.threshold
            if self.tagger and is_particle and touches(judged.tokens, run[size]) and not is_named:
                return run[:size]
        return run

    def _with_tables(self, tokens: Sequence[Token], verdicts: list[Verdict]) -> list[Verdict]:
        if self._places and self.tagger:
            verdicts = with_whole_places(self._places, self.analyser, tokens, verdicts)
        if self._glossary:
            verdicts = with_glossary(self._glossary, self.analyser, self.tagger, tokens, verdicts)
        return verdicts


def _carried_over(
    judged: Sequence[Token], verdicts: Sequence[Verdict], tokens: Sequence[Token]
) -> Iterator[Verdict]:
    """From the tokens that an older tagger reads, to those of today's analyser."""
    starts = [token.start for token in judged]
    for token in tokens:
        place = bisect_right(starts, token.start) - 1
        own = verdicts[place] if token.key else _NO_NAME
        yield own if token.start == starts[place] else own._replace(opens=False)


def tag_texts(
    model: Model, texts: Sequence[TextToTag], nbest: int, threshold: float | None
) -> list[TaggedText]:
    finder, tagged = finder_of(model), []
    if any(spans is None for _, spans in texts):
        tagger_of(model)
    for chunk in in_chunks(texts, lambda item: len(item[0]), CHARACTERS_AT_ONCE):
        found = [
            (own, finder.runs(own, threshold or finder.threshold))
            if spans is None
            else finder.given(own, spans)
            for own, (_, spans) in zip(finder.judge([t for t, _ in chunk]), chunk, strict=True)
        ]
        judged = [own for own, _ in found]
        mentions = finder.mentions.of(judged, [runs for _, runs in found])
        for text, own, (_, spans) in zip(judged, mentions, chunk, strict=True):
            names = [finder.mentions.tagged(text, m, SpellOptions(nbest)) for m in own]
            names = [name for name in names if name.candidates]
            if spans is None and threshold is None:
                names = [name for name in names if not finder.is_common_word(name)]
            tagged.append(TaggedText(text.text, tuple(names)))
    return tagged


def in_chunks(
    items: Iterable[Item], size: Callable[[Item], int], most: int
) -> Iterator[list[Item]]:
    """Lists of items whose sizes add up to about `most`. Even an empty item has a size."""
    chunk, total = [], 0
    for item in items:
        chunk.append(item)
        if (total := total + max(size(item), 20)) >= most:
            yield chunk
            chunk, total = [], 0
    if chunk:
        yield chunk


def finder_of(model: Model) -> NameFinder:
    return model.extension(NameFinder)


def tagger_of(model: Model) -> Tagger:
    if not (tagger := finder_of(model).tagger):
        raise InputError(
            f"the model {model.manifest.name} has no tagger for running text: "
            "make one with onoma train-tagger, and give it as --tagger"
        )
    return tagger


def tagger_folder(model: Model) -> Path:
    return model.setup.tagger or model.folder / TAGGER_FOLDER
