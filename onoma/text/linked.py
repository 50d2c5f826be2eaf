"""A sentence and its translation, with the source's names tagged, spelled and linked.

Throughout, `words` are positions in a source name, and `others` are the translation's tokens.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from rapidfuzz.distance import Levenshtein

from onoma.language.analyser import Analyser, Split
from onoma.language.parts import separator
from onoma.language.profile import Profile
from onoma.language.tokens import Token, covered, is_lower_cased
from onoma.results import Candidate, TaggedName
from onoma.text.settings import ALIGNMENT


class LinkedWords(NamedTuple):
    """Some words of a name, and the words of the translation that stand for them."""

    words: range
    """Positions in the name."""
    others: range
    """Places among the translation's tokens."""
    kind: Literal["spelled", "translated", "copied", "free"]
    """`free` is the translator's to render, as a country or an adjective is."""
    strength: float = 0.0


@dataclass
class SourceName:
    tagged: TaggedName
    is_tagged: bool
    """False for one that only its link to the translation shows to be a name."""
    tokens: list[Token]
    """Its words. In a script without spaces, each is made of several of the sentence's tokens."""
    letters: list[str]
    """Of each word's base form."""
    probabilities: list[float]
    """That each word is a name. Without a tagger, a linked word is taken to be one."""
    is_established: bool
    """Whether its first spelling is that of an established place."""
    pieces: list[LinkedWords] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._bounds = [*(token.start for token in self.tokens), self.tokens[-1].end]
        self._spellings: dict[tuple[range, str], dict[str, tuple[str, float]]] = {}

    def unrendered(self) -> Iterator[range]:
        """The runs of words that no piece covers."""
        start = 0
        for words in (*sorted((p.words for p in self.pieces), key=min), range(len(self.tokens), 0)):
            if words.start > start:
                yield range(start, words.start)
            start = words.stop

    def part_of(self, candidate: Candidate, words: range) -> tuple[str, range]:
        """The shortest part of a candidate that covers these words, and the words it covers."""
        pieces, (start, end) = (
            candidate.pieces,
            (self._bounds[words.start], self._bounds[words.stop]),
        )
        own = [n for n, piece in enumerate(pieces) if piece.start < end and start < piece.end]
        if len(words) == len(self.tokens) or not own or not all(pieces[n].text for n in own):
            return candidate.text, range(len(self.tokens))
        first = bisect_right(self._bounds, min(pieces[n].start for n in own)) - 1
        after = bisect_left(self._bounds, max(pieces[n].end for n in own))
        text = "".join(piece.text for piece in pieces[own[0] : own[-1] + 1]).strip()
        return text or candidate.text, range(min(first, words.start), max(after, words.stop))

    def spellings(self, words: range, like: str, target: Profile) -> dict[str, tuple[str, float]]:
        """By key, the text and summed probability of what the candidates have for these words.

        Where a candidate's words do not line up with the name's, those nearest to `like` are taken.
        """
        if (words, like) not in self._spellings:
            self._spellings[words, like] = self._find_spellings(words, like, target)
        return self._spellings[words, like]

    def _find_spellings(
        self, words: range, like: str, target: Profile
    ) -> dict[str, tuple[str, float]]:
        texts: dict[str, str] = {}
        shares: dict[str, float] = defaultdict(float)
        for candidate in self.tagged.candidates:
            text, covered = self.part_of(candidate, words)
            joint, parts = target.word_separator, text.replace(target.word_separator, " ").split()
            if covered != words and len(parts) == len(covered):
                text = joint.join(parts[words.start - covered.start : words.stop - covered.start])
            elif covered != words and like:
                runs = (joint.join(parts[i : i + n]) for n in (1, 2) for i in range(len(parts)))
                text = min(runs, key=lambda run: Levenshtein.distance(like, target.key(run)))
            key = target.key(text := without_article(text, target))
            texts.setdefault(key, text)
            shares[key] += math.exp(candidate.score)
        return {key: (texts[key], shares[key]) for key in sorted(texts, key=lambda k: -shares[k])}


class BareWords(NamedTuple):
    """Words of the translation, without the affixes that are to stay around them."""

    start: int
    end: int
    text: str
    base: str
    split: Split


@dataclass
class LinkedSentences:
    target: Analyser
    source: str
    tokens: Sequence[Token]
    translation: str
    others: Sequence[Token]
    names: list[SourceName]
    taken: set[int]
    """The places of the translation's tokens that something in the source accounts for."""

    def offsets(self, others: range) -> tuple[int, int]:
        return self.others[others[0]].start, self.others[others[-1]].end

    def written(self, others: range) -> str:
        return self.translation[slice(*self.offsets(others))]

    def bare(self, others: range, like: Collection[str]) -> BareWords:
        """Without the affixes and the article, as far as that brings it nearer these keys."""
        first, (_, end), profile = self.others[others[0]], self.offsets(others), self.target.profile
        rest = self.translation[first.end : end]

        def distance(split: Split) -> int:
            key = profile.key(split.stem + rest)
            return min((Levenshtein.distance(key, own) for own in like), default=0)

        splits = self.target.splits(first.letters)
        split = min((own for own in splits if not (own.inflection and rest)), key=distance)
        text = self.translation[self.target.offset_after(first, split.prefix) : end]
        text = without_article(text, profile)
        base = text if split == splits[0] else split.stem + rest
        return BareWords(end - len(text), end, text, base, split)

    def keys(self, run: range) -> set[str]:
        """What these tokens may be, without the first one's affixes."""
        rest, fold = "".join([self.others[n].key for n in run[1:]]), self.target.profile.folded
        return {fold(own.stem) + rest for own in self.target.splits(self.others[run[0]].letters)}

    def add(self, name: SourceName, piece: LinkedWords) -> None:
        name.pieces.append(piece)
        self.taken.update(piece.others)

    def expected(self, name: SourceName) -> int:
        """The place in the translation that matches the name's in the source."""
        return len(self.others) * name.tagged.start // len(self.source)

    def around(self, name: SourceName) -> list[Token]:
        """The source's two tokens before the name, and the one after it."""
        own = covered(self.tokens, name.tagged.start, name.tagged.end)
        return [
            *self.tokens[max(0, own.start - 2) : own.start],
            *self.tokens[own.stop : own.stop + 1],
        ]

    def near(self, name: SourceName) -> range:
        middle = name.pieces[0].others[0] if name.pieces else self.expected(name)
        reach = ALIGNMENT.reach
        return range(max(0, middle - reach), min(len(self.others), middle + reach))

    def free_runs(self, places: range, longest: int) -> Iterator[range]:
        """Of words that nothing accounts for yet, with nothing but hyphens or dots between them."""
        for first in (place for place in places if self.others[place].key):
            for last in range(first, min(first + longest, len(self.others))):
                token = self.others[last]
                if last in self.taken or not (
                    token.key or separator(token.text, self.target.profile)
                ):
                    break
                if token.key:
                    yield range(first, last + 1)

    @cached_property
    def is_lower_cased(self) -> bool:
        return is_lower_cased(self.others)


def without_article(text: str, target: Profile) -> str:
    """Whether and how to write an article is style, which repair leaves to the system."""
    for place, character in enumerate(text[:4]):
        if character in "- " and text[:place].lower() in target.articles and len(text) > place + 2:
            return text[place + 1 :]
    return text
