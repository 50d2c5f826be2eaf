"""Find the words that translate a person's name, as Hope Happy does أمل سعيد."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean

from onoma.language.tokens import grammar_of
from onoma.language.vocabularies import vocabularies_of
from onoma.repair.word_meanings import STEM, Meanings
from onoma.spelling.model import Model
from onoma.text.alignment import LinkedSentences, LinkedWords, SourceName

# How sure the tagger must be, by how much the translation itself shows that the words are the name.
_PLAIN_TO_SEE, _LIKELY, _POSSIBLE, _NEVER = 0.4, 0.7, 0.95, 2.0
# Below this, a word's meaning in the translation is suspect only if it has a name's capital.
_WORTH_A_FLAG = 0.5
# A meaning that has this share among the model's spellings is one of them, as Jasmine is.
_ALSO_A_SPELLING = 0.1
_SENTENCE_ENDS = '.?!:"“'
_LONGEST_TITLE = 4


class TranslatedNames:
    def __init__(self, model: Model, meanings: Meanings) -> None:
        self._meanings, self._glossary = meanings, model.speller.glossary
        self._target = model.resources.target
        self._grammar = grammar_of(self._target.code)
        self._source_article = grammar_of(model.resources.source.code).article
        self._connectors = set(self._grammar.connectors.split())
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
                if share < _ALSO_A_SPELLING and len(name.tokens) > 1 and self._applies(name):
                    name.pieces.remove(piece)
                    aligned.taken.difference_update(piece.others)

    def find(
        self, aligned: LinkedSentences, name: SourceName, words: range, explained: Counter[str]
    ) -> Iterator[LinkedWords]:
        """`explained` counts the source's other words that each word may translate."""
        if not self._applies(name):
            return
        near, expected = aligned.near(name), aligned.expected(name)
        spare = Counter(aligned.others[place].key[:STEM] for place in near) - explained
        sureness = max(fmean(name.probabilities), fmean(name.probabilities[n] for n in words))
        options = []
        for run in aligned.free_runs(near, 3 * len(words)):
            content = [n for n in run if aligned.others[n].key not in ("", *self._connectors)]
            ends_in_words = content and (content[0], content[-1]) == (run[0], run[-1])
            if ends_in_words and all(spare[aligned.others[n].key[:STEM]] for n in content):
                needed, covered = self._needed(aligned, name, words, content)
                if sureness >= needed:
                    options.append(((covered, -needed, len(run), -abs(run[0] - expected)), run))
        if options:
            run = max(options, key=lambda option: option[0])[1]
            yield LinkedWords(words, self._with_connectors(aligned, name, words, run), "translated")

    def is_suspected(
        self, aligned: LinkedSentences, name: SourceName, positions: Sequence[int]
    ) -> bool:
        meanings = {m for n in positions for m in self._meanings.of_name(name.letters[n])}
        places = [n for n in aligned.near(name) if aligned.others[n].key[:STEM] in meanings]
        if max(name.probabilities[n] for n in positions) < _WORTH_A_FLAG:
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
            0 <= gap.stop - gap.start < 3 and all(self._joins(aligned, place) for place in gap)
            for gap in gaps
        )

    def _applies(self, name: SourceName) -> bool:
        fixed = self._glossary and any(
            map(self._glossary.spelling, ("".join(name.letters), *name.letters))
        )
        return bool(fixed) or self._meanings.is_person(name)

    def _needed(
        self, aligned: LinkedSentences, name: SourceName, words: range, content: Sequence[int]
    ) -> tuple[float, int]:
        """The sureness needed to take this for the words, and how many it has a meaning of."""
        meanings = [self._meanings.of_name(name.letters[n]) for n in words]
        tokens, run = [aligned.others[n] for n in content], range(content[0], content[-1] + 1)
        covered = sum(any(t.key[:STEM] in own for t in tokens) for own in meanings)
        unknown = [t for t in tokens if not any(t.key[:STEM] in own for own in meanings)]
        beside = self.is_beside(aligned, name, words, run)
        capitals = all(token.text[0].isupper() for token in tokens)
        has_article = run[0] and aligned.others[run[0] - 1].key == self._grammar.article
        after = aligned.others[run.stop : run.stop + 1]
        if not beside and after and after[0].text[0].isupper():
            # It is a title or part of another name, as in Judge Smith.
            return _NEVER, covered
        leads = (
            name.pieces and words == range(1) and not self._meanings.is_particle(name.letters[0])
        )
        is_plain_word = beside and not (capitals or aligned.is_lower_cased)
        if leads and (self._is_definite(name, words) or is_plain_word):
            # More likely the tagger took in a title or a preposition: the judge, in front of.
            return _NEVER, covered
        if not unknown and covered == len(words):
            if beside or (capitals and (len(words) > 1 or _follows_title(aligned, run[0]))):
                return _PLAIN_TO_SEE, covered
            if len(words) > 1:
                return _LIKELY if self._meanings.are_all_borne(name) else _NEVER, covered
            if has_article:
                # So is an office written: the Judge, the Secretary.
                definite = self._is_definite(name, words) and _opens_sentence(aligned, run[0] - 1)
                return _POSSIBLE if definite else _NEVER, covered
            return _LIKELY if capitals and not self._is_definite(name, words) else _NEVER, covered
        could_be = len(tokens) == len(words) and all(
            token.key not in self._stop_words and self._meanings.is_ordinary(token.key)
            for token in unknown
        )
        if not could_be or not all(self._meanings.has_a_meaning(name.letters[n]) for n in words):
            return _NEVER, covered
        if not all(token.text[0].isupper() for token in unknown):
            as_epithet = beside and words[0] and has_article and self._is_definite(name, words)
            return _POSSIBLE if as_epithet else _NEVER, covered
        if beside or covered or _follows_title(aligned, run[0]):
            return _LIKELY, covered
        return _POSSIBLE if len(words) > 1 else _NEVER, covered

    def _is_definite(self, name: SourceName, words: range) -> bool:
        article = self._source_article
        split_off = not words[0] and name.tagged.prefix.endswith(article)
        return split_off or name.letters[words[0]].startswith(article)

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


def _follows_title(aligned: LinkedSentences, place: int) -> bool:
    """Such as Dr., whose full stop ends no sentence."""
    before = [token.text for token in aligned.others[max(0, place - 2) : place]]
    return before[1:] == ["."] and before[0].istitle() and len(before[0]) <= _LONGEST_TITLE


def _opens_sentence(aligned: LinkedSentences, place: int) -> bool:
    after_end = place <= 0 or aligned.others[place - 1].text in _SENTENCE_ENDS
    return after_end and not _follows_title(aligned, place)


def _has_own_capital(aligned: LinkedSentences, place: int) -> bool:
    return aligned.others[place].text[0].isupper() and not _opens_sentence(aligned, place)
