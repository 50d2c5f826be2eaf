"""What the words of a source sentence mean, and which of them are people's names."""

import re
from collections import defaultdict
from functools import lru_cache

from onoma.language.analyser import analyser_of
from onoma.language.settings import language_files
from onoma.language.vocabularies import vocabularies_of
from onoma.repair.settings import TRANSLATED
from onoma.spelling.model import Model
from onoma.text.finder import finder_of
from onoma.text.linked import SourceName
from onoma.text.word_tables import PLACE_PAIR

_CACHED = 20_000


def stem_of(key: str) -> str:
    """What meanings are compared by."""
    return key[: TRANSLATED.stem_letters]


class Meanings:
    """From the dictionary that the tagger learned, and from a list for the commonest names."""

    def __init__(self, model: Model) -> None:
        self._source, self._lexicon = model.resources.source, model.resources.lexicon
        self._analyser, self._tagger = analyser_of(self._source), finder_of(model).tagger
        self._grammar = self._analyser.grammar
        self._listed: dict[str, list[str]] = defaultdict(list)
        path = language_files(f"meanings-{model.resources.target.code}.tsv").get(self._source.code)
        for line in path.read_text("utf-8").splitlines()[1:] if path else ():
            name, *meanings = line.split()
            self._listed[self._source.key(name)] += meanings
        self.of_word = lru_cache(_CACHED)(self._of_word)
        self.of_name = lru_cache(_CACHED)(self._of_name)
        self.is_ordinary = lru_cache(_CACHED)(self._is_ordinary)

    def is_listed_meaning(self, letters: str, key: str) -> bool:
        return any(key in self._listed.get(form, ()) for form in self._name_forms(letters))

    def is_in_use(self, key: str) -> bool:
        """Whether a dictionary or the web has this word of the target language."""
        counts = self._lexicon.counts(self._lexicon.find([key]))
        return bool(counts.ordinary[0] or counts.web[0])

    def is_person(self, name: SourceName) -> bool:
        """Whether most of its words are people's names. Other names may rightly be translated."""
        if not self._tagger:
            return False
        roles, keys = self._tagger.describer.tables.roles, [*map(self._source.folded, name.letters)]
        if len(keys) == 1 and roles.of_word(keys[0]).is_mostly_a_place:
            return False
        if len(keys) == 2 and roles.one(" ".join(keys)) == PLACE_PAIR:
            return False
        return 2 * sum(map(self._is_borne, keys)) >= len(keys)

    def is_particle(self, letters: str) -> bool:
        return self._source.folded(letters) in vocabularies_of(self._source).particles_in_text

    def are_all_borne(self, name: SourceName) -> bool:
        return all(map(self._is_borne, name.letters))

    def has_a_meaning(self, letters: str) -> bool:
        """Whether a name is a word too: running text then also has it with the article."""
        if not self._grammar.article:
            return bool(self.of_name(letters))
        key = self._grammar.article + self._name_forms(letters)[-1]
        return bool(self._tagger and self._tagger.describer.tables.frequencies.one(key))

    def _is_borne(self, letters: str) -> bool:
        forms, tagger = self._name_forms(letters), self._tagger
        in_lists = tagger and tagger.describer.tables.roles.of_word(forms[0]).person
        return bool(in_lists) or any(form in self._listed for form in forms)

    def _of_word(self, key: str) -> frozenset[str]:
        forms = self._uninflected(self._analyser.bare_forms(key))
        return frozenset(stem_of(word) for word in self._learned(forms) + self._of_list(forms))

    def _of_name(self, letters: str) -> frozenset[str]:
        """A name's meanings as a word. The learned dictionary also has its spellings as a name."""
        forms = self._uninflected(self._name_forms(letters))
        learned = filter(self.is_ordinary, self._learned(forms))
        return frozenset(stem_of(word) for word in (*learned, *self._of_list(forms)))

    def _name_forms(self, letters: str) -> list[str]:
        key = self._source.folded(letters)
        return [key, key.removeprefix(self._grammar.article)]

    def _uninflected(self, forms: list[str]) -> set[str]:
        return {*forms, *(re.sub(self._grammar.inflections, "", form) for form in forms)}

    def _learned(self, forms: set[str]) -> list[str]:
        if not self._tagger:
            return []
        return [word for form in forms for word in self._tagger.dictionary.translations(form)]

    def _of_list(self, forms: set[str]) -> list[str]:
        return [word for form in forms for word in self._listed.get(form, ())]

    def _is_ordinary(self, key: str) -> bool:
        """Whether a dictionary of the target language has it."""
        return bool(self._lexicon.counts(self._lexicon.find([key])).ordinary[0])
