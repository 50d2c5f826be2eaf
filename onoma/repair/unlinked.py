"""Find what stands for the words of a name that no link reaches: a copy, a translation, a guess."""

from collections import Counter
from collections.abc import Iterator

from rapidfuzz.distance import Levenshtein

from onoma.language.tokens import grammar_of
from onoma.language.vocabularies import vocabularies_of
from onoma.repair.translated import TranslatedNames
from onoma.repair.word_meanings import STEM, Meanings
from onoma.spelling.model import Model
from onoma.text.alignment import LinkedSentences, LinkedWords, SourceName

_ALIKE, _ALIKE_BESIDE_THE_NAME = 0.55, 0.4
_SPELLINGS_COMPARED = 5
_SURE_ENOUGH_TO_GUESS, _SURE_ENOUGH_TO_FLAG = 0.6, 0.8


class UnlinkedWords:
    def __init__(self, model: Model) -> None:
        self._source, self._target = model.resources.source, model.resources.target
        self._meanings = Meanings(model)
        self._translated = TranslatedNames(model, self._meanings)
        self._particles = vocabularies_of(self._source).particles_in_text
        self._stop_words = set(grammar_of(self._target.code).stop_words.split())

    def complete(self, aligned: LinkedSentences) -> None:
        """Add pieces to the names, the surest kinds first."""
        for name in aligned.names:
            self._translated.unlink_meanings(aligned, name)
        names = [name for name in aligned.names if any(name.unrendered())]
        in_names = {token.start for name in aligned.names for token in name.tokens}
        others = (t.key for t in aligned.tokens if names and t.key and t.start not in in_names)
        explained = Counter(meaning for key in others for meaning in self._meanings.of_word(key))
        for find in (self._copied, self._suggested, self._guessed, self._translated.find):
            for name in names:
                for words in list(name.unrendered()):
                    for piece in find(aligned, name, words, explained):
                        aligned.add(name, piece)

    def is_dropped(self, aligned: LinkedSentences, name: SourceName) -> bool:
        """Whether the name has a word for which nothing in the translation seems to stand."""
        lost = [n for words in name.unrendered() for n in words]
        lost = [n for n in lost if self._source.folded(name.letters[n]) not in self._particles]
        if not lost or self._is_abbreviated(aligned, name):
            return False
        sure = any(name.probabilities[n] >= _SURE_ENOUGH_TO_FLAG for n in lost)
        return sure or self._translated.is_suspected(aligned, name, lost)

    def _is_abbreviated(self, aligned: LinkedSentences, name: SourceName) -> bool:
        initials = "".join(w[0] for w in name.tagged.candidates[0].text.split() if w[0].isupper())
        near = "".join(aligned.others[place].text for place in aligned.near(name))
        return len(initials) > 1 and initials in near.replace(".", "")

    def _copied(
        self, aligned: LinkedSentences, name: SourceName, words: range, _: Counter[str]
    ) -> Iterator[LinkedWords]:
        """A phrase-based system copies the words that it does not know."""
        others = aligned.others
        foreign = [n for n in aligned.near(name) if self._source.owns(others[n].text[0])]
        for position in words:
            forms = (name.tokens[position].letters, name.letters[position])
            for place in foreign:
                if place not in aligned.taken and self._source.letters(others[place].text) in forms:
                    yield LinkedWords(
                        range(position, position + 1), range(place, place + 1), "copied"
                    )
                    break

    def _suggested(
        self, aligned: LinkedSentences, name: SourceName, words: range, _: Counter[str]
    ) -> Iterator[LinkedWords]:
        """One of the model's own spellings, which the rules need not explain, as Cairo is."""
        for part in dict.fromkeys([words, *(range(n, n + 1) for n in words)]):
            if any(part[0] in piece.words for piece in name.pieces):
                continue
            keys = self._keys(name, part)
            for run in aligned.free_runs(aligned.near(name), max(len(part), 2) + 1):
                first = aligned.others[run[0]]
                if "".join(aligned.others[place].key for place in run) in keys:
                    is_word = first.text.islower() and self._meanings.is_ordinary(first.key)
                    # The verb of "Happy said" is no spelling of Said, as "rugby" is one of Rugby.
                    by_chance = is_word and self._meanings.is_person(name)
                    if not by_chance and not self._is_meaning(name, part, first.key):
                        yield LinkedWords(part, run, "free" if is_word else "spelled")
                        break

    def _guessed(
        self, aligned: LinkedSentences, name: SourceName, words: range, explained: Counter[str]
    ) -> Iterator[LinkedWords]:
        """A spelling too far from the source for the rules, but near one of the model's."""
        for position in (n for n in words if name.probabilities[n] >= _SURE_ENOUGH_TO_GUESS):
            part, options = range(position, position + 1), []
            keys = self._keys(name, part)
            for run in aligned.free_runs(aligned.near(name), 1):
                _, _, text, _, key = aligned.others[run[0]]
                taken = key in self._stop_words or explained[key[:STEM]]
                # A system may garble a name into what it takes for a word, with no capital.
                is_word = text.islower() and self._meanings.is_in_use(key)
                if not is_word and not taken and not self._is_meaning(name, part, key):
                    likeness = max(Levenshtein.normalized_similarity(key, own) for own in keys)
                    beside = self._translated.is_beside(aligned, name, part, run)
                    if likeness >= (_ALIKE_BESIDE_THE_NAME if beside else _ALIKE):
                        options.append((beside, likeness, run[0]))
            if options:
                yield LinkedWords(part, range(place := max(options)[2], place + 1), "spelled")

    def _keys(self, name: SourceName, words: range) -> list[str]:
        return list(name.spellings(words, "", self._target))[:_SPELLINGS_COMPARED]

    def _is_meaning(self, name: SourceName, words: range, key: str) -> bool:
        is_listed = self._meanings.is_listed_meaning(name.letters[words[0]], key)
        return is_listed and key != self._keys(name, words)[0] and self._meanings.is_person(name)
