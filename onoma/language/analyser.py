"""The analyser: how a language writes a name in running text, on either side of a pair.

    و|باكستان    Шопен|а    김민준|은    Macron|'s

What it knows is in each language's `running-text.toml`.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from onoma.language.declension import Declensions, Inflection
from onoma.language.profile import Profile
from onoma.language.text_grammar import Grammar, grammar_of
from onoma.language.tokens import Token, Tokeniser, touches

_CACHED_WORDS = 20_000
# In characters, as in 斯坦尼斯拉夫斯基.
_LONGEST_RUN = 8


class Split(NamedTuple):
    """One way to read a word."""

    prefix: str
    stem: str
    """The base form: with a contracted article restored, and with no ending of a case."""
    inflection: Inflection | None = None


class Analyser:
    def __init__(self, profile: Profile, grammar: Grammar) -> None:
        self.profile, self.grammar = profile, grammar
        tokeniser = Tokeniser(profile, grammar)
        self.tokens, self.is_character = tokeniser.tokens, tokeniser.is_character
        self.declensions = Declensions(grammar)
        self.stop_words = frozenset(grammar.stop_words.split())
        self.towns = frozenset(grammar.towns.split())
        self.splits = lru_cache(_CACHED_WORDS)(self._splits)
        """The word whole, then without each prefix and each ending that it may have."""
        suffixes = sorted(grammar.suffixes.split(), key=len, reverse=True)
        endings = [*map(re.escape, suffixes), *filter(None, [grammar.possessive.rstrip("$")])]
        self._suffix = re.compile(rf"(?:{'|'.join(endings) or '(?!)'})(?!\w)")

    def prefix_splits(self, letters: str) -> list[Split]:
        """The word whole, then with each prefix that it may have split off."""
        splits, grammar = [Split("", letters)], self.grammar
        for prefix in grammar.prefixes:
            stem = letters[len(prefix) :]
            if letters.startswith(prefix) and len(stem) > 1:
                splits.append(Split(prefix, stem))
                remnant = grammar.contractions.get(prefix[-1])
                if remnant and stem.startswith(remnant) and len(stem) > 2:
                    splits.append(Split(prefix, grammar.article + stem[len(remnant) :]))
        return splits

    def article_splits(self, letters: str, prefix: str) -> list[Split]:
        """The ways to read a word with this prefix: an article is the name's or the prefix's."""
        splits = [split for split in self.prefix_splits(letters) if split.prefix == prefix]
        stem = splits[-1].stem
        bare = stem.removeprefix(self.grammar.article)
        if bare != stem and len(bare) > 2:
            splits.append(Split(letters[: -len(bare)], bare))
        return splits

    def bare_forms(self, key: str) -> list[str]:
        """The word, and what it may be without affixes and the article. The shortest is last."""
        stems = [split.stem for split in self.splits(key)]
        stems += [bare for s in stems if len(bare := s.removeprefix(self.grammar.article)) > 1]
        return sorted(dict.fromkeys(stems), key=len, reverse=True)

    def clitic_of(self, prefix: str) -> str:
        """A prefix without the article that it may end in."""
        return max((p for p in self.grammar.prefixes if prefix.startswith(p)), key=len, default="")

    def offset_after(self, token: Token, prefix: str) -> int:
        """Where the word goes on after its prefix and the prefix's vowel marks."""
        if not prefix:
            return token.start
        ends = range(1, len(token.text) + 1)
        return token.start + sum(
            len(self.profile.letters(token.text[:n])) <= len(prefix) for n in ends
        )

    def suffix_at(self, text: str, offset: int) -> str:
        """The particle or the possessive that ends the word from here on, if any."""
        return found[0] if (found := self._suffix.match(text, offset)) else ""

    def suffix_size(self, tokens: Sequence[Token], place: int) -> int:
        """In tokens, the size of the particle that ends the word from this character on, or 0."""
        end = place + 1
        while touches(tokens, end) and tokens[end].key and end - place <= _LONGEST_RUN:
            end += 1
        return (end - place) * bool(
            self._suffix.fullmatch("".join(t.key for t in tokens[place:end]))
        )

    def ends_word(self, tokens: Sequence[Token], last: int) -> bool:
        """Whether nothing follows this character in its word, or only a particle."""
        goes_on = touches(tokens, last + 1) and tokens[last + 1].key
        return not goes_on or self.suffix_size(tokens, last + 1) > 0

    def run_ends(self, tokens: Sequence[Token], first: int) -> Iterator[int]:
        """Where a name's word may end that starts here, in a script that does not show it."""
        if not (self.grammar.starts_words and touches(tokens, first)):
            for last in range(first, min(first + _LONGEST_RUN, len(tokens))):
                is_joined = last == first or touches(tokens, last)
                if not is_joined or not self.is_character(tokens[last]):
                    return
                yield last

    def put_back(self, split: Split, base: str) -> str:
        """A new base form as it stands after the old word's prefix, and in the old word's case."""
        if own := split.inflection:
            base = self.declensions.inflected_like(base, own)
        remnant, article = self.grammar.contractions.get(split.prefix[-1:]), self.grammar.article
        if remnant and split.prefix in self.grammar.prefixes and base.startswith(article):
            return remnant + base.removeprefix(article)
        return base

    def translations(self, affix: str, target: str) -> tuple[str, ...]:
        """Best first, as `and` and a comma are for و. One empty string if it needs none."""
        table = self.grammar.translations.get(target, {})
        letters = product(*(table.get(letter, ("",)) for letter in self.clitic_of(affix)))
        joined = (" ".join(filter(None, words)) for words in letters)
        return table.get(affix) or tuple(dict.fromkeys(joined))

    def _splits(self, letters: str) -> list[Split]:
        splits = self.prefix_splits(letters)
        bases = {own.base_of(letters): own for own in reversed([*self.declensions.of(letters)])}
        return splits + [Split("", base, own) for base, own in bases.items() if base != letters]


def analyser_of(profile: Profile) -> Analyser:
    if "_analyser" not in profile.__dict__:
        profile.__dict__["_analyser"] = Analyser(profile, grammar_of(profile.code))
    analyser: Analyser = profile.__dict__["_analyser"]
    return analyser
