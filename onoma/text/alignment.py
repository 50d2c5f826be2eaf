"""A sentence and its translation, with the source's names tagged, spelled and linked.

Throughout, `words` are positions in a source name, and `others` are the translation's tokens.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Literal, NamedTuple

from rapidfuzz.distance import Levenshtein

from onoma.language.profile import Profile
from onoma.language.tokens import Token
from onoma.results import Candidate, TaggedName
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions
from onoma.text.finder import finder_of
from onoma.text.linker import Linker
from onoma.text.links import Link
from onoma.text.mentions import Judged, Mention, Mentions
from onoma.text.settings import ALIGNMENT, MENTIONS
from onoma.text.tagger import Verdict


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
    letters: list[str]
    """Of each word, without the prefix."""
    bounds: list[int]
    """Where each word starts in the text that was spelled, and where the last ends."""
    probabilities: list[float]
    """That each word is a name. Without a tagger, a linked word is taken to be one."""
    is_established: bool
    """Whether its first spelling is that of an established place."""
    pieces: list[LinkedWords] = field(default_factory=list)

    def unrendered(self) -> Iterator[range]:
        """The runs of words that no piece covers."""
        start = 0
        for words in (*sorted((p.words for p in self.pieces), key=min), range(len(self.tokens), 0)):
            if words.start > start:
                yield range(start, words.start)
            start = words.stop

    def part_of(self, candidate: Candidate, words: range) -> tuple[str, range]:
        """The shortest part of a candidate that covers these words, and the words it covers."""
        pieces, (start, end) = candidate.pieces, (self.bounds[words.start], self.bounds[words.stop])
        own = [n for n, piece in enumerate(pieces) if piece.start < end and start < piece.end]
        if len(words) == len(self.tokens) or not own or not all(pieces[n].text for n in own):
            return candidate.text, range(len(self.tokens))
        first = bisect_right(self.bounds, min(pieces[n].start for n in own)) - 1
        after = bisect_left(self.bounds, max(pieces[n].end for n in own))
        text = "".join(piece.text for piece in pieces[own[0] : own[-1] + 1]).strip()
        return text or candidate.text, range(min(first, words.start), max(after, words.stop))

    def spellings(self, words: range, like: str, target: Profile) -> dict[str, tuple[str, float]]:
        """By key, the text and summed probability of what the candidates have for these words.

        Where a candidate's words do not line up with the name's, those nearest to `like` are taken.
        """
        texts: dict[str, str] = {}
        shares: dict[str, float] = defaultdict(float)
        for candidate in self.tagged.candidates:
            text, covered = self.part_of(candidate, words)
            if covered != words and len(parts := text.split()) == len(covered):
                text = " ".join(parts[words.start - covered.start : words.stop - covered.start])
            elif covered != words and like:
                runs = (" ".join(parts[i : i + n]) for n in (1, 2) for i in range(len(parts)))
                text = min(runs, key=lambda run: Levenshtein.distance(like, target.key(run)))
            key = target.key(text := without_article(text, target))
            texts.setdefault(key, text)
            shares[key] += math.exp(candidate.score)
        return {key: (texts[key], shares[key]) for key in sorted(texts, key=lambda k: -shares[k])}


@dataclass
class LinkedSentences:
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

    def add(self, name: SourceName, piece: LinkedWords) -> None:
        name.pieces.append(piece)
        self.taken.update(piece.others)

    def expected(self, name: SourceName) -> int:
        """The place in the translation that matches the name's in the source."""
        return len(self.others) * name.tagged.start // len(self.source)

    def near(self, name: SourceName) -> range:
        middle = name.pieces[0].others[0] if name.pieces else self.expected(name)
        reach = ALIGNMENT.reach
        return range(max(0, middle - reach), min(len(self.others), middle + reach))

    def free_runs(self, places: range, longest: int) -> Iterator[range]:
        """Of words that nothing accounts for yet, with nothing but hyphens between them."""
        for first in (place for place in places if self.others[place].key):
            for last in range(first, min(first + longest, len(self.others))):
                token = self.others[last]
                if last in self.taken or not (token.key or token.text == "-"):
                    break
                if token.key:
                    yield range(first, last + 1)

    @cached_property
    def is_lower_cased(self) -> bool:
        return self.translation.islower()


class SentenceAligner:
    def __init__(self, model: Model) -> None:
        self._source, self._target = model.resources.source, model.resources.target
        self.linker = Linker(model.resources, ALIGNMENT.enough_to_link)
        self._finder = finder_of(model) if model.has_tagger else None
        self._mentions = self._finder.mentions if self._finder else Mentions(model.speller, {})
        # Without a tagger every word starts at zero, so any threshold above that serves.
        self._threshold = self._finder.tagger.header.threshold if self._finder else 0.5

    def align(self, pairs: Sequence[tuple[str, str]]) -> list[LinkedSentences]:
        judged = self._judge([source for source, _ in pairs])
        others = [tokenise(translation, self._target) for _, translation in pairs]
        links = self.linker.link_all([(j.tokens, o) for j, o in zip(judged, others, strict=True)])
        hinted = [*map(self._with_links, judged, links)]
        mentions = self._mentions.of(hinted, self._threshold)
        return [*map(self._aligned, judged, (text for _, text in pairs), others, links, mentions)]

    def _judge(self, sources: Sequence[str]) -> list[Judged]:
        if self._finder:
            return self._finder.judge(sources)
        sentences = ((source, tokenise(source, self._source)) for source in sources)
        return [Judged(text, own, [Verdict(0.0, "")] * len(own)) for text, own in sentences]

    def _with_links(self, judged: Judged, links: Sequence[Link]) -> Judged:
        """A word that the translation spells out is a name, and its link shows the prefix."""
        verdicts, grammar, before = list(judged.verdicts), grammar_of(self._source.code), None
        for link in (link for link in links if link.kind == "name"):
            places = _covered(judged.tokens, link.start, link.end)
            first, prefix = verdicts[places[0]], clitic_of(link.prefix, grammar)
            is_weak = link.strength < ALIGNMENT.strong_link
            if self._finder and is_weak and first.probability < ALIGNMENT.hardly_a_name:
                continue
            beside = (
                before
                and before.end + 1 >= link.start
                and 0 < link.target_start - before.target_end <= ALIGNMENT.widest_gap
            )
            tagged = first.probability >= self._threshold
            for place in places:
                verdicts[place] = Verdict(max(verdicts[place].probability, self._threshold), "")
            opens = bool(prefix) or (not beside and (first.opens or not tagged))
            # Only a glossary's entry is certain, and its verdict stands.
            if first.probability < 1:
                verdicts[places[0]] = verdicts[places[0]]._replace(prefix=prefix, opens=opens)
            else:
                verdicts[places[0]] = first
            before = link
        return judged._replace(verdicts=verdicts)

    def _aligned(
        self,
        judged: Judged,
        translation: str,
        others: Sequence[Token],
        links: Sequence[Link],
        mentions: Sequence[Mention],
    ) -> LinkedSentences:
        names = [self._name(judged, mention) for mention in mentions]
        aligned = LinkedSentences(judged.text, judged.tokens, translation, others, names, set())
        starts = [name.tokens[0].start for name in names]
        for link in links:
            rendering = _covered(others, link.target_start, link.target_end)
            before = others[max(0, rendering.start - 2) : rendering.start]
            has_hyphen = len(before) == 2 and before[1].text == "-"
            has_article = has_hyphen and before[0].key in self._target.articles
            if has_article and rendering.start - 2 not in aligned.taken:
                rendering = range(rendering.start - 2, rendering.stop)
            name = names[place] if (place := bisect_right(starts, link.start) - 1) >= 0 else None
            if name and (words := _covered(name.tokens, link.start, link.end)):
                piece = LinkedWords(words, rendering, "spelled", link.strength)
                aligned.add(name, piece if link.kind == "name" else piece._replace(kind="free"))
            elif link.kind != "name":
                aligned.taken.update(rendering)
        return aligned

    def _name(self, judged: Judged, mention: Mention) -> SourceName:
        tokens = [judged.tokens[place] for place in mention.words]
        own = [judged.verdicts[place].probability for place in mention.words]
        shift = len(mention.split.stem) - tokens[0].end
        tagged = self._mentions.tagged(
            judged, mention, SpellOptions(ALIGNMENT.spellings, pieces=True)
        )
        places = (
            self._target.key("".join(slot.text for slot in layout.slots))
            for chance, layout in mention.reading.established
            if chance > MENTIONS.established
        )
        return SourceName(
            tagged,
            min(own) >= self._threshold,
            tokens,
            [mention.split.stem, *(token.letters for token in tokens[1:])],
            [0, *(token.start + shift for token in tokens[1:]), len(mention.text)],
            own if self._finder else [1.0] * len(own),
            self._target.key(tagged.candidates[0].text) in places,
        )


def without_article(text: str, target: Profile) -> str:
    """Whether and how to write an article is style, which repair leaves to the system."""
    for place, character in enumerate(text[:4]):
        if character in "- " and text[:place].lower() in target.articles and len(text) > place + 2:
            return text[place + 1 :]
    return text


def _covered(tokens: Sequence[Token], start: int, end: int) -> range:
    """The places of the tokens that overlap these offsets."""
    return range(
        bisect_right(tokens, start, key=lambda token: token.end),
        bisect_left(tokens, end, key=lambda token: token.start),
    )


def prefix_translations(model: Model, prefix: str) -> tuple[str, ...]:
    """Best first, as `and` and a comma are for و. One empty string if it needs none."""
    source, target = model.manifest.source.code, model.manifest.target.code
    grammar = grammar_of(source)
    table = grammar.translations.get(target, {})
    parts = product(*(table.get(letter, ("",)) for letter in clitic_of(prefix, grammar)))
    return tuple(dict.fromkeys(" ".join(filter(None, words)) for words in parts))
