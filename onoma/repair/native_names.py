"""Tell the names of the source's own language, which have no one right spelling, from others."""

import numpy as np

from onoma.spelling.model import Model
from onoma.text.alignment import SourceName
from onoma.text.finder import finder_of
from onoma.text.word_tables import STEPS

# A word is a name of the source's own language if at least this share of its bearers are listed so.
_NATIVE_SHARE = 1 / 40


class NativeNames:
    def __init__(self, model: Model) -> None:
        self._resources = model.resources
        self._roles = finder_of(model).tagger.describer.tables.roles if model.has_tagger else None

    def is_native(self, name: SourceName) -> bool:
        keys = [self._resources.source.folded(letters) for letters in name.letters]
        native = self._by_form_or_lists(name, keys)
        return 2 * sum(native) >= len(native) and not self._resources.nativeness.is_foreign(keys)

    def _by_form_or_lists(self, name: SourceName, keys: list[str]) -> list[bool]:
        lexicon, words = self._resources.lexicon, name.tagged.candidates[0].text.split()
        entries = lexicon.find(map(self._resources.target.key, words))
        bearers = lexicon.bearers(entries) if len(words) == len(keys) else np.zeros(len(keys))
        steps = [self._roles.of_word(key).person if self._roles else 0 for key in keys]
        return [
            self._resources.nativeness.has_native_form(letters)
            or (step > 0 and STEPS[step - 1] >= _NATIVE_SHARE * count)
            for letters, step, count in zip(name.letters, steps, bearers, strict=True)
        ]
