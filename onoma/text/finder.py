"""Find the names of running text, and spell them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from onoma.bundle.manifest import TAGGER_FOLDER
from onoma.errors import InputError
from onoma.language.tokens import Token, grammar_of, splits_of, tokenise
from onoma.results import TaggedText
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions
from onoma.spelling.speller import Speller
from onoma.text.mentions import Judged, Mentions
from onoma.text.settings import MENTIONS, TAGGING
from onoma.text.tagger import Tagger, Verdict

CHARACTERS_AT_ONCE = 12_000
"""What bounds the memory: a name's candidates are large, and are kept for one chunk only."""

Item = TypeVar("Item")


class NameFinder:
    def __init__(self, tagger: Tagger, speller: Speller) -> None:
        self.tagger, self.mentions = tagger, Mentions(speller, tagger.header.context)
        self._glossary, self._profile = speller.glossary, speller.resources.source
        self._grammar = grammar_of(self._profile.code)
        self._stop_words = set(self._grammar.stop_words.split())

    def judge(self, texts: Sequence[str]) -> list[Judged]:
        """The tagger's verdicts, with the glossary's entries made certain."""
        sentences = [tokenise(text, self._profile) for text in texts]
        self.tagger.describer.prepare(sentences)
        return [
            Judged(text, tokens, self._with_glossary(tokens, self.tagger.judge(tokens)))
            for text, tokens in zip(texts, sentences, strict=True)
        ]

    def _with_glossary(self, tokens: Sequence[Token], verdicts: list[Verdict]) -> list[Verdict]:
        first = 0
        while self._glossary and first < len(tokens):
            longest = tokens[first : first + MENTIONS.longest_name]
            size, prefix = self._entry_at(longest, verdicts[first])
            for place in range(first, first + size):
                opens = place == first and (bool(prefix) or verdicts[first].opens)
                if tokens[place].key:
                    verdicts[place] = Verdict(1.0, prefix if place == first else "", opens)
            first += size or 1
        return verdicts

    def _entry_at(self, tokens: Sequence[Token], verdict: Verdict) -> tuple[int, str]:
        """The number of tokens of the longest entry that they start with, and its prefix."""
        first, splits = tokens[0], splits_of(tokens[0].letters, self._grammar)
        for size in range(len(tokens), 0, -1):
            if self._glossary and first.key and tokens[size - 1].key:
                rest = "".join(token.letters for token in tokens[1:size])
                for prefix, stem in splits:
                    if self._glossary.spelling(stem + rest) and (
                        rest or self._may_be_entry(first, verdict, stem)
                    ):
                        return size, prefix
        return 0, ""

    def _may_be_entry(self, token: Token, verdict: Verdict, stem: str) -> bool:
        common = self.tagger.describer.is_common(token.key)
        plausible = verdict.probability >= TAGGING.glossary_entry or not common
        return plausible and stem not in self._stop_words


def tag_texts(
    model: Model, texts: Sequence[str], nbest: int, threshold: float | None
) -> list[TaggedText]:
    finder, tagged = finder_of(model), []
    for chunk in in_chunks(texts, len, CHARACTERS_AT_ONCE):
        judged = finder.judge(chunk)
        found = finder.mentions.of(judged, threshold or finder.tagger.header.threshold)
        for own, mentions in zip(judged, found, strict=True):
            names = (finder.mentions.tagged(own, m, SpellOptions(nbest)) for m in mentions)
            tagged.append(TaggedText(own.text, tuple(names)))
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
    return model.extension(_load_finder)


def tagger_folder(model: Model) -> Path:
    return model.setup.tagger or model.folder / TAGGER_FOLDER


def _load_finder(model: Model) -> NameFinder:
    if not model.has_tagger:
        raise InputError(
            f"the model {model.manifest.name} has no tagger for running text: "
            "make one with onoma train-tagger, and give it as --tagger"
        )
    return NameFinder(Tagger.load(tagger_folder(model), model.resources), model.speller)
