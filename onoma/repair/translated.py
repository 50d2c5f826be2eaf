"""Find the words that translate a person's name, as Hope Happy does أمل سعيد."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from onoma.language.analyser import analyser_of
from onoma.language.tokens import Token, opens_sentence
from onoma.language.vocabularies import vocabularies_of
from onoma.repair.settings import TRANSLATED, UNLINKED
from onoma.repair.word_meanings import Meanings, stem_of
from onoma.spelling.model import Model
from onoma.text.linked import LinkedSentences, LinkedWords, SourceName

_NEVER = math.inf


class _Surroundings(NamedTuple):
    """How some words of the translation stand, and the words of the name that they may be."""

    size: int
    """In words of the name."""
    is_beside: bool
    has_capitals: bool
    follows_title: bool
    follows_article: bool
    is_definite: bool
    """Whether the source has an article."""


class TranslatedNames:
    def __init__(self, model: Model, meanings: Meanings) -> None:
        self._meanings, self._glossary = meanings, model.glossary
        self._target = model.resources.target
        self._source, self._grammar = analyser_of(model.source), analyser_of(self._target).grammar
        self._connectors = set(self._grammar.connectors.split())
        self._landforms = set(self._grammar.landforms.split())
        self._stop_words = {
            *self._grammar.stop_words.split(),
            *vocabularies_of(model.resources.target).particles_in_text,
        }

    def unlink_meanings(self, aligned: LinkedSentences, name: SourceName) -> None:
        """A meaning may sound like the name, and so have been linked to it: Noble, Nabil."""
        for piece in [p for p in name.pieces if len(p.words) == len(p.others) == 1]:
            key = aligned.others[piece.others[0]].key
            if self._meanings.is_listed_meaning(name.letters[piece.words[0]], key):
                share = name.spellings(piece.words, key, self._target).get(key, ("", 0))[1]
                is_meaning = share < TRANSLATED.also_a_spelling
                if is_meaning and len(name.tokens) > 1 and self._applies(name):
                    name.pieces.remove(piece)
                    aligned.taken.difference_update(piece.others)

    def find(
        self, aligned: LinkedSentences, name: SourceName, words: range, explained: Counter[str]
    ) -> Iterator[LinkedWords]:
        """The run that best translates these words of the name, if the tagger is sure enough.

        `explained` counts, by stem, the source's other words that may have that meaning.
        """
        if not self._applies(name):
            return
        near, expected = aligned.near(name), aligned.expected(name)
        spare = Counter(stem_of(aligned.others[place].key) for place in near) - explained
        sureness = max(fmean(name.probabilities), fmean(name.probabilities[n] for n in words))
        options = []
        for run in aligned.free_runs(near, TRANSLATED.words_for_each * len(words)):
            content = [n for n in run if aligned.others[n].key not in ("", *self._connectors)]
            ends_in_words = content and (content[0], content[-1]) == (run[0], run[-1])
            if ends_in_words and all(spare[stem_of(aligned.others[n].key)] for n in content):
                needed, covered = self._needed(aligned, name, words, content)
                if sureness >= needed:
                    options.append(((covered, -needed, len(run), -abs(run[0] - expected)), run))
        if options:
            run = max(options, key=lambda option: option[0])[1]
            if aligned.others[run[0]].key in self._landforms and not self._is_fixed(name):
                yield LinkedWords(words, run, "free")
            else:
                run = self._with_connectors(aligned, name, words, run)
                yield LinkedWords(words, run, "translated")

    def find_town(
        self, aligned: LinkedSentences, name: SourceName, words: range, _: Counter[str]
    ) -> Iterator[LinkedWords]:
        """Other places may rightly be translated, as the Black Sea is."""
        is_sure = not name.pieces and fmean(name.probabilities) >= TRANSLATED.town
        if not is_sure or self._source.towns.isdisjoint(t.key for t in aligned.around(name)):
            return
        runs = aligned.free_runs(aligned.near(name), len(words) + 1)
        for run in sorted(runs, key=len, reverse=True):
            tokens = [aligned.others[n] for n in run if aligned.others[n].key]
            before = [token.key for token in aligned.others[max(0, run.start - 2) : run.start]]
            is_after = (
                bool(before)
                and before[0] in aligned.target.towns
                and before[-1] in self._connectors
            )
            goes_on = any(token.text[0].isupper() for token in aligned.others[run.stop :][:1])
            is_plain = all(self._meanings.is_ordinary(token.key) for token in tokens)
            if is_after and not goes_on and _have_capitals(tokens) and is_plain:
                yield LinkedWords(words, run, "translated")
                return

    def is_suspected(
        self, aligned: LinkedSentences, name: SourceName, positions: Sequence[int]
    ) -> bool:
        """Whether the translation has a meaning of these words, though it was not replaced."""
        meanings = {m for n in positions for m in self._meanings.of_name(name.letters[n])}
        places = [n for n in aligned.near(name) if stem_of(aligned.others[n].key) in meanings]
        if max(name.probabilities[n] for n in positions) < UNLINKED.sure_enough_if_translated:
            places = [n for n in places if _has_own_capital(aligned, n)]
        return name.is_tagged and self._applies(name) and bool(places)

    def is_beside(
        self, aligned: LinkedSentences, name: SourceName, words: range, run: range
    ) -> bool:
        """Whether the run stands by the rest of the name, on the side where the source has it."""
        gaps = [
            *(range(p.others.stop, run.start) for p in name.pieces if p.words.stop == words.start),
            *(range(run.stop, p.others.start) for p in name.pieces if words.stop == p.words.start),
        ]
        return any(
            0 <= gap.stop - gap.start <= TRANSLATED.longest_joint
            and all(self._joins(aligned, place) for place in gap)
            for gap in gaps
        )

    def is_half_done(self, aligned: LinkedSentences, name: SourceName) -> bool:
        """Whether a word that may translate the rest of the name stands beside what was found."""
        return any(
            _have_capitals([aligned.others[run[0]]])
            and self._meanings.is_ordinary(aligned.others[run[0]].key)
            and aligned.others[run[0]].key not in self._stop_words | self._landforms
            and self.is_beside(aligned, name, words, run)
            for words in name.unrendered()
            for run in aligned.free_runs(aligned.near(name), 1)
        )

    def _applies(self, name: SourceName) -> bool:
        """Only a person's name or a glossary's entry is never to be translated."""
        if "LATIN" not in self._target.scripts:
            return False
        return self._is_fixed(name) or self._meanings.is_person(name)

    def _is_fixed(self, name: SourceName) -> bool:
        entries = ("".join(name.letters), *name.letters)
        return bool(self._glossary and any(map(self._glossary.spelling, entries)))

    def _needed(
        self, aligned: LinkedSentences, name: SourceName, words: range, content: Sequence[int]
    ) -> tuple[float, int]:
        """How sure the tagger must be, and how many of the words have a known meaning in the run.

        Each case is explained under its name in `TranslatedSettings`.
        """
        meanings = [self._meanings.of_name(name.letters[n]) for n in words]
        tokens, start = [aligned.others[n] for n in content], content[0]
        covered = sum(any(stem_of(t.key) in own for t in tokens) for own in meanings)
        unknown = [t for t in tokens if not any(stem_of(t.key) in own for own in meanings)]
        run = _Surroundings(
            size=len(words),
            is_beside=self.is_beside(aligned, name, words, range(start, content[-1] + 1)),
            has_capitals=_have_capitals(tokens),
            follows_title=_follows_title(aligned, start),
            follows_article=start > 0 and aligned.others[start - 1].key == self._grammar.article,
            is_definite=self._is_definite(name, words),
        )
        after = aligned.others[content[-1] + 1 : content[-1] + 2]
        precedes_name = not run.is_beside and bool(after) and _have_capitals(after)
        # A word before another capital is a title or part of that name, as in Judge Smith.
        if precedes_name:
            return _NEVER, covered
        # A definite or lower-case first word is a title or preposition that the tagger took in.
        if self._leads(name, words):
            is_plain = run.is_beside and not (run.has_capitals or aligned.is_lower_cased)
            if run.is_definite or is_plain:
                return _NEVER, covered
        if not unknown and covered == len(words):
            return self._for_known_meanings(name, run), covered
        if len(tokens) != len(words) or not self._may_translate(unknown, name, words):
            return _NEVER, covered
        if not _have_capitals(unknown):
            is_epithet = run.is_beside and words[0] and run.follows_article and run.is_definite
            return TRANSLATED.epithet if is_epithet else _NEVER, covered
        has_support = run.is_beside or covered or run.follows_title
        return TRANSLATED.unknown_with_capitals if has_support else _NEVER, covered

    def _for_known_meanings(self, name: SourceName, run: _Surroundings) -> float:
        if run.is_beside or (run.has_capitals and (run.size > 1 or run.follows_title)):
            return TRANSLATED.meaning_plainly_a_name
        if run.size > 1:
            are_names = self._meanings.are_all_borne(name)
            return TRANSLATED.meanings_of_several_names if are_names else _NEVER
        # With an article it is more likely an office: the Judge, the Secretary.
        is_name = run.has_capitals and not run.is_definite and not run.follows_article
        return TRANSLATED.meaning_with_a_capital if is_name else _NEVER

    def _leads(self, name: SourceName, words: range) -> bool:
        """Whether this is the first word of a name whose other words were found."""
        is_first = bool(name.pieces) and words == range(1)
        return is_first and not self._meanings.is_particle(name.letters[0])

    def _may_translate(self, unknown: Sequence[Token], name: SourceName, words: range) -> bool:
        """Whether both sides are ordinary words, though no table pairs them."""
        return all(
            token.key not in self._stop_words and self._meanings.is_ordinary(token.key)
            for token in unknown
        ) and all(self._meanings.has_a_meaning(name.letters[n]) for n in words)

    def _is_definite(self, name: SourceName, words: range) -> bool:
        article = self._source.grammar.article
        split_off = not words[0] and name.tagged.prefix.endswith(article)
        return bool(article) and (split_off or name.letters[words[0]].startswith(article))

    def _joins(self, aligned: LinkedSentences, place: int) -> bool:
        token = aligned.others[place]
        return place not in aligned.taken and (token.key in self._connectors or token.text == "-")

    def _with_connectors(
        self, aligned: LinkedSentences, name: SourceName, words: range, run: range
    ) -> range:
        """With the `the` of `Bashar the lion`, and the `The` and `of` of `The son of Khaldun`."""
        start, stop = run.start, run.stop
        for piece in name.pieces:
            before, after = range(piece.others.stop, start), range(stop, piece.others.start)
            if all(self._joins(aligned, place) for place in (*before, *after)):
                start = before.start if before and piece.words.stop == words.start else start
                stop = after.stop if after and words.stop == piece.words.start else stop
        has_article = start and aligned.others[start - 1].key == self._grammar.article
        return range(start - bool(has_article and not words.start), stop)


def _have_capitals(tokens: Sequence[Token]) -> bool:
    return all(token.text[0].isupper() for token in tokens)


def _follows_title(aligned: LinkedSentences, place: int) -> bool:
    """Such as Dr., whose full stop ends no sentence."""
    before = [token.text for token in aligned.others[max(0, place - 2) : place]]
    is_abbreviation = before[1:] == ["."] and len(before[0]) <= TRANSLATED.longest_title
    return is_abbreviation and before[0].istitle()


def _has_own_capital(aligned: LinkedSentences, place: int) -> bool:
    """One that it does not owe to the start of a sentence."""
    is_first = opens_sentence(aligned.others, place) and not _follows_title(aligned, place)
    return aligned.others[place].text[0].isupper() and not is_first
