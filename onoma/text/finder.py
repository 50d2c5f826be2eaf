"""Find the names of running text, and spell them."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from onoma.bundle.manifest import TAGGER_FOLDER
from onoma.errors import InputError
from onoma.language.analyser import analyser_of
from onoma.language.tokens import Token, covered, touches
from onoma.results import TaggedText
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions
from onoma.text.base_forms import BaseForms
from onoma.text.given_spans import GivenSpan, TextToTag
from onoma.text.matches import Matches
from onoma.text.mentions import Mentions
from onoma.text.runs import Judged, RunFinder
from onoma.text.settings import TAGGING
from onoma.text.tagger import Tagger, TaggerHeader, Verdict
from onoma.text.word_tables import HashedCodes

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
        """The tagger's verdicts, with the glossary's entries made certain."""
        sentences = [*map(self.analyser.tokens, texts)]
        verdicts = self._verdicts(texts, sentences)
        return [*map(Judged, texts, sentences, map(self._with_glossary, sentences, verdicts))]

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

    def _with_glossary(self, tokens: Sequence[Token], verdicts: list[Verdict]) -> list[Verdict]:
        first = 0
        while self._glossary and first < len(tokens):
            size, prefix = self._entry_at(tokens, first, verdicts[first])
            for place in range(first, first + size):
                opens = place == first and (bool(prefix) or verdicts[first].opens)
                if tokens[place].key:
                    verdicts[place] = Verdict(1.0, prefix if place == first else "", opens)
            first += size or 1
        return verdicts

    def _entry_at(self, tokens: Sequence[Token], first: int, verdict: Verdict) -> tuple[int, str]:
        """The number of tokens of the longest entry that starts here, and its prefix."""
        analyser, glossary, found = self.analyser, self._glossary, (0, "")
        is_inside = analyser.grammar.starts_words and touches(tokens, first)
        if not glossary or not tokens[first].key or is_inside:
            return found
        starts = [(split.prefix, split.stem) for split in analyser.splits(tokens[first].letters)]
        for last in range(first, len(tokens)):
            if last > first:
                stems = [
                    own.stem for own in analyser.splits(tokens[last].letters) if not own.prefix
                ]
                starts = [(prefix, start + stem) for prefix, start in starts for stem in stems]
            starts = [own for own in starts if glossary.has_start(analyser.profile.folded(own[1]))]
            if not starts:
                break
            for prefix, letters in reversed(starts) if tokens[last].key else ():
                if glossary.spelling(letters) and self._may_be_entry(
                    letters, tokens[first], verdict
                ):
                    found = last + 1 - first, prefix
        return found

    def _may_be_entry(self, letters: str, first: Token, verdict: Verdict) -> bool:
        """An entry of one word may be a common word too, and one of one character always is."""
        is_character = self.analyser.is_character(first)
        if not is_character and len(letters) > len(first.letters) + 1:
            return True
        key = self.analyser.profile.folded(letters) if is_character else first.key
        is_common = self.tagger is not None and self.tagger.describer.is_common(key)
        is_doubtful = is_common or len(letters) == 1 or first.text.islower()
        is_plausible = not is_doubtful or verdict.probability >= TAGGING.glossary_entry
        return (is_plausible or not self.tagger) and letters not in self.analyser.stop_words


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
        for text, own in zip(judged, mentions, strict=True):
            names = (finder.mentions.tagged(text, m, SpellOptions(nbest)) for m in own)
            tagged.append(TaggedText(text.text, tuple(name for name in names if name.candidates)))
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
