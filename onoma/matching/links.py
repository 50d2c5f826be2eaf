"""Which words of one name may stand for which words of another."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from onoma.matching.reading import ComparedName, ComparedPart, PartSpan
from onoma.matching.word_pairs import IDENTICAL, WordPair, WordPairs
from onoma.matching.words import SOURCE, ComparedWord, WordKnowledge

# Below this, two words simply differ. Joined words must do better, or they would hide a word.
_LEAST_ODDS, _LEAST_JOINED_ODDS = -7.0, -2.0
# A nickname is a guess already, so its spelling must leave no doubt.
_LEAST_NICKNAME_ODDS = 2.5
# Bounds the work on a very long name.
_MOST_LINKS = 80
# An initial is as likely as not when this share of a word's spellings begin with it.
_INITIAL_SHARE = 0.03
# A word that is cut short is completed only by spellings at least this likely.
_LEAST_SPELLING = 0.02


class SpanLink(NamedTuple):
    first: PartSpan
    second: PartSpan
    odds: float
    """The log-odds that the two spans are one word."""
    relation: str = "same"


class SpanLinker:
    def __init__(self, words: WordKnowledge, pairs: WordPairs) -> None:
        self._words, self._pairs = words, pairs

    def links(self, names: Sequence[tuple[ComparedName, ComparedName]]) -> list[list[SpanLink]]:
        """For each two names, the links that are worth considering."""
        parts = (part for pair in names for name in pair for part in name.parts)
        self._words.spellings.many(
            p.word for p in parts if p.word.side == SOURCE and p.role == "name"
        )
        asked = [[*self._questions(*pair)] for pair in names]
        odds = self._pairs.log_odds(words for own in asked for words, _ in own)
        found = []
        for pair, questions in zip(names, asked, strict=True):
            links = [
                link._replace(odds=odds[words])
                for words, link in questions
                if odds[words] > link.odds
            ]
            links += self._initials(*pair)
            if len(links) > _MOST_LINKS:
                links.sort(key=lambda k: (-k.odds, abs(k.first.start - k.second.start)))
            found.append(links[:_MOST_LINKS])
        return found

    def _initial_odds(self, initial: ComparedWord, word: ComparedWord) -> float:
        """The log-odds that a word, or another initial, begins with these letters."""
        words = self._words
        letters, key = words.key(initial), words.key(word)
        if initial.side == word.side and key.startswith(letters):
            return IDENTICAL
        spellings = words.spellings.one(word)
        if initial.side == word.side:
            # Try its other spellings in the same script: U. fits Osama, through Usama.
            likeliest = next(iter(spellings), None)
            spellings = words.spellings.one(likeliest) if likeliest and len(key) > 1 else {}
        elif not spellings:
            return self._initial_by_rule(initial, word)
        share = sum(p for other, p in spellings.items() if other.letters.startswith(letters))
        return min(IDENTICAL, 4 * (share / _INITIAL_SHARE - 1)) if share else -IDENTICAL

    def _initial_by_rule(self, initial: ComparedWord, word: ComparedWord) -> float:
        """For a bundle without a network: the initial against the word's first letters."""
        key = self._words.key(word)
        heads = [(initial, ComparedWord(key[:size], word.side)) for size in (1, 2)]
        return max(self._pairs.log_odds(heads).values())

    def _questions(
        self, first: ComparedName, second: ComparedName
    ) -> Iterator[tuple[WordPair, SpanLink]]:
        """Word pairs to score, each with the link that it makes and the odds that it must beat."""
        may_fit = self._pairs.may_fit
        for own in first.spans:
            for other in second.spans:
                if first.parts[own.start].kind and second.parts[other.start].kind:
                    # Suffixes and generic words agree by meaning only: Jr. looks like Sr.
                    continue
                if own.nickname or other.nickname:
                    if _may_be_nickname(own, other) and may_fit(own.word, other.word, closely=True):
                        link = SpanLink(own, other, _LEAST_NICKNAME_ODDS, "nickname")
                        yield (own.word, other.word), link
                    continue
                joined = (own.stop - own.start > 1) + (other.stop - other.start > 1)
                if (
                    may_fit(own.word, other.word, closely=bool(joined))
                    if joined < 2
                    # A glossary's entry, or an established name such as United States.
                    else self._words.key(other.word) in self._words.partners(own.word)
                ):
                    least = _LEAST_JOINED_ODDS if joined else _LEAST_ODDS
                    yield (own.word, other.word), SpanLink(own, other, least)
                if own.may_be_cut != other.may_be_cut:
                    cut, whole = (own, other) if own.may_be_cut else (other, own)
                    for completed in self._completions(cut.word, whole.word):
                        link = SpanLink(own, other, _LEAST_JOINED_ODDS, "cut short")
                        yield (completed, whole.word), link

    def _completions(self, start: ComparedWord, whole: ComparedWord) -> set[ComparedWord]:
        """The start of a word, ended as the whole one is."""
        spellings = {whole: 1.0} if start.side == whole.side else self._words.spellings.one(whole)
        letters = self._words.key(start)
        return {
            ComparedWord(letters + key[cut:], start.side)
            for key in (self._words.key(w) for w, p in spellings.items() if p >= _LEAST_SPELLING)
            for cut in range(len(letters) - 1, len(letters) + 2)
            if len(key) > max(cut, len(letters)) and cut > 1
        }

    def _initials(self, first: ComparedName, second: ComparedName) -> Iterator[SpanLink]:
        """Initials against words, then initials and marks against their like."""
        for name, other, flipped in ((first, second, False), (second, first, True)):
            words = [span for span in other.spans if _is_one_word(other, span)]
            for initial, part in _standing_alone(name, "initial"):
                for span in words:
                    odds = max(self._initial_odds(own, span.word) for own in _letters(part))
                    if odds > _LEAST_ODDS:
                        ends = (span, initial) if flipped else (initial, span)
                        yield SpanLink(*ends, odds, "initial")
        for role in ("initial", "mark"):
            for own, part in _standing_alone(first, role):
                for span, alike in _standing_alone(second, role):
                    if self._are_alike(part, alike):
                        yield SpanLink(
                            own, span, IDENTICAL, "initial" if role == "initial" else "same"
                        )

    def _are_alike(self, first: ComparedPart, second: ComparedPart) -> bool:
        if first.word.letters == second.word.letters:
            return True
        if first.role == "mark":
            return False
        if first.word.side == second.word.side:
            # K. fits Kh., but B. does not fit P.
            return len(first.word.letters) != len(second.word.letters) and _agree(first, second)
        return _agree(first, second) or self._initial_odds(first.word, second.word) > 0


def _may_be_nickname(own: PartSpan, other: PartSpan) -> bool:
    """In one script, a nickname is written out. Across two, its full name may be shortened too."""
    changed, plain = (own, other) if own.nickname else (other, own)
    is_one_word = plain.stop - plain.start == 1 and not (plain.nickname or plain.altered)
    return is_one_word and (changed.nickname == "in full" or changed.word.side != plain.word.side)


def _agree(first: ComparedPart, second: ComparedPart) -> bool:
    return not first.meanings.isdisjoint(second.meanings)


def _letters(initial: ComparedPart) -> list[ComparedWord]:
    """An initial itself, or the letters of the other script that it names."""
    word = initial.word
    if len(word.letters) == 1 or word.letters.isascii() or not initial.meanings:
        return [word]
    return [ComparedWord(letter, 1 - word.side) for letter in initial.meanings]


def _is_one_word(name: ComparedName, span: PartSpan) -> bool:
    return (
        span.stop - span.start == 1 and not span.nickname and name.parts[span.start].role == "name"
    )


def _standing_alone(name: ComparedName, role: str) -> list[tuple[PartSpan, ComparedPart]]:
    return [(PartSpan(n, n + 1, p.word), p) for n, p in enumerate(name.parts) if p.role == role]
