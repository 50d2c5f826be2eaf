"""Find what stands for the words of a name that no link reaches: a copy, a translation, a guess."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from rapidfuzz.distance import Levenshtein

from onoma.language.analyser import analyser_of
from onoma.language.countries import CountriesInText
from onoma.language.vocabularies import vocabularies_of
from onoma.repair.settings import UNLINKED
from onoma.repair.translated import TranslatedNames
from onoma.repair.word_meanings import Meanings, stem_of
from onoma.results import TaggedName
from onoma.spelling.model import Model
from onoma.spelling.scripts import is_unread
from onoma.text.linked import LinkedSentences, LinkedWords, SourceName

_SPELLINGS_REPORTED = 5


class UnlinkedWords:
    def __init__(self, model: Model) -> None:
        self._source, self._target = model.resources.source, model.resources.target
        self._meanings = Meanings(model)
        self._countries = CountriesInText(self._source.code, self._target.code)
        self._translated = TranslatedNames(model, self._meanings)
        self._particles = vocabularies_of(self._source).particles_in_text
        self._stop_words = analyser_of(self._target).stop_words

    def complete(self, aligned: LinkedSentences) -> None:
        """Link what can be linked of the names' remaining words, by the surest means first."""
        for name in aligned.names:
            self._translated.unlink_meanings(aligned, name)
        names = [name for name in aligned.names if any(name.unrendered())]
        in_names = {token.start for name in aligned.names for token in name.tokens}
        others = (t.key for t in aligned.tokens if names and t.key and t.start not in in_names)
        # A word of the translation is not free if another word of the source means it.
        explained = Counter(meaning for key in others for meaning in self._meanings.of_word(key))
        translated = (self._translated.find, self._translated.find_town)
        for find in (self._suggested, self._copied, self._guessed, *translated):
            for name in names:
                for words in list(name.unrendered()):
                    for piece in find(aligned, name, words, explained):
                        aligned.add(name, piece)

    def is_half_done(self, aligned: LinkedSentences, name: SourceName) -> bool:
        """Whether a change to the name would leave a translated word in it, as in Hope Saeed."""
        return self._meanings.is_person(name) and self._translated.is_half_done(aligned, name)

    def dropped(self, aligned: LinkedSentences) -> Iterator[TaggedName]:
        """The names that have a word for which nothing in the translation seems to stand."""
        for name in aligned.names:
            if self._is_dropped(aligned, name):
                best = name.tagged.candidates[:_SPELLINGS_REPORTED]
                yield replace(name.tagged, candidates=tuple(replace(c, pieces=()) for c in best))

    def _is_dropped(self, aligned: LinkedSentences, name: SourceName) -> bool:
        lost = [n for words in name.unrendered() for n in words]
        lost = [n for n in lost if self._source.folded(name.letters[n]) not in self._particles]
        if not lost or self._is_abbreviated(aligned, name):
            return False
        sure = any(name.probabilities[n] >= UNLINKED.sure_enough_to_flag for n in lost)
        return sure or self._translated.is_suspected(aligned, name, lost)

    def _is_abbreviated(self, aligned: LinkedSentences, name: SourceName) -> bool:
        initials = "".join(w[0] for w in name.tagged.candidates[0].text.split() if w[0].isupper())
        near = "".join(aligned.others[place].text for place in aligned.near(name))
        return len(initials) > 1 and initials in near.replace(".", "")

    def _copied(
        self, aligned: LinkedSentences, name: SourceName, words: range, _: Counter[str]
    ) -> Iterator[LinkedWords]:
        """A system copies the words that it does not know."""
        others, source = aligned.others, self._source
        foreign = [
            place
            for place in aligned.near(name)
            if source.owns(first := others[place].text[0]) or is_unread(first, source)
            if not self._target.owns(first)
        ]
        for part in dict.fromkeys([words, *(range(n, n + 1) for n in words)]) if foreign else ():
            if any(part[0] in piece.words for piece in name.pieces):
                continue
            written, bases = (
                "".join(own[n] for n in part)
                for own in ([t.letters for t in name.tokens], name.letters)
            )
            forms = {written, bases, written + source.letters(name.tagged.suffix)}
            runs = (
                range(n, last + 1)
                for n in foreign
                for last in foreign
                if 0 <= last - n < 2 * len(part)
            )
            for run in runs:
                is_same = source.letters(aligned.written(run)).replace(" ", "") in forms
                if is_same and aligned.taken.isdisjoint(run):
                    is_meant = self._is_left_on_purpose(aligned, name, run)
                    yield LinkedWords(part, run, "free" if is_meant else "copied")
                    break

    def _is_left_on_purpose(self, aligned: LinkedSentences, name: SourceName, run: range) -> bool:
        """As a gloss in brackets, or as Latin letters are in an acronym, a brand or a title."""
        before = [token.text for token in aligned.others[max(0, run.start - 1) : run.start]]
        after = [token.text for token in aligned.others[run.stop : run.stop + 1]]
        if before and before[0] in "(（《" and "(" not in aligned.source:
            return True
        if "LATIN" not in self._source.scripts:
            return False
        is_inside = any(text.isascii() and text.isalnum() for text in (*before, *after))
        is_plain = all(
            aligned.others[n].text.istitle() or not aligned.others[n].text.isalpha() for n in run
        )
        is_sure = name.tagged.probability >= UNLINKED.sure_enough_to_spell
        return is_inside or not is_plain or not is_sure

    def _suggested(
        self, aligned: LinkedSentences, name: SourceName, words: range, _: Counter[str]
    ) -> Iterator[LinkedWords]:
        """One of the model's own spellings that the rules cannot explain, such as Cairo."""
        by_character = bool(aligned.target.grammar.by_character)
        for part in dict.fromkeys([words, *(range(n, n + 1) for n in words)]):
            if any(part[0] in piece.words for piece in name.pieces):
                continue
            keys = self._keys(name, part)
            # The system may write it in more tokens, as in Al-Quds.
            longest = max(map(len, keys)) + len(part) if by_character else max(len(part), 2) + 1
            runs = aligned.free_runs(aligned.near(name), longest)
            for run in sorted(runs, key=len, reverse=True) if by_character else runs:
                first = aligned.others[run[0]]
                if not aligned.keys(run).isdisjoint(keys) and len(run) > by_character:
                    is_word = first.text.islower() and self._meanings.is_ordinary(first.key)
                    # Lower-case "said" is not the person Said, though "rugby" may be Rugby.
                    by_chance = is_word and self._meanings.is_person(name)
                    if not by_chance and not self._is_meaning(name, part, first.key):
                        yield LinkedWords(part, run, "free" if is_word else "spelled")
                        break

    def _guessed(
        self, aligned: LinkedSentences, name: SourceName, words: range, explained: Counter[str]
    ) -> Iterator[LinkedWords]:
        """A spelling too far from the source for the rules, but near one of the model's."""
        sure = (n for n in words if name.probabilities[n] >= UNLINKED.sure_enough_to_guess)
        for position in sure:
            part, options = range(position, position + 1), []
            keys = self._keys(name, part)
            for run in aligned.free_runs(aligned.near(name), 1):
                if aligned.target.is_character(aligned.others[run[0]]):
                    continue
                text, key = (
                    aligned.others[run[0]].text,
                    min(aligned.keys(run), key=partial(_distance, keys)),
                )
                taken = key in self._stop_words or explained[stem_of(key)]
                # A system may garble a name into what it takes for a word, with no capital.
                is_word = text.islower() and self._meanings.is_in_use(key)
                if not is_word and not taken and not self._is_meaning(name, part, key):
                    likeness = 1 - _distance(keys, key)
                    beside = self._translated.is_beside(aligned, name, part, run)
                    if likeness >= (UNLINKED.alike_beside_the_name if beside else UNLINKED.alike):
                        options.append((beside, likeness, run[0]))
            if options:
                place = max(options)[2]
                is_adjective = self._countries.is_adjective(aligned.others[place].key)
                yield LinkedWords(
                    part, range(place, place + 1), "free" if is_adjective else "spelled"
                )

    def _keys(self, name: SourceName, words: range) -> list[str]:
        return list(name.spellings(words, "", self._target))[: UNLINKED.spellings_compared]

    def _is_meaning(self, name: SourceName, words: range, key: str) -> bool:
        """Whether the word translates a person's name, and does not spell it."""
        is_listed = any(self._meanings.is_listed_meaning(own, key) for own in name.letters)
        return is_listed and key != self._keys(name, words)[0] and self._meanings.is_person(name)


def _distance(keys: Sequence[str], key: str) -> float:
    return min(Levenshtein.normalized_distance(key, own) for own in keys)
