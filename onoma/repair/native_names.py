"""Tell the names of the source's own language, which have no one right spelling, from others."""

import re
from collections.abc import Sequence

import numpy as np

from onoma.language.tokens import grammar_of
from onoma.spelling.model import Model
from onoma.text.alignment import SourceName
from onoma.text.finder import finder_of
from onoma.text.word_tables import STEPS

# A word is a name of the source's own language if at least this share of its bearers are listed so.
_NATIVE_SHARE = 1 / 40
# The log-odds of being native, by the letters, below which a name is foreign whatever lists say.
_FOREIGN = -1.0


class NativeNames:
    def __init__(self, model: Model) -> None:
        self._resources = model.resources
        self._form = re.compile(grammar_of(model.resources.source.code).native)
        self._roles = finder_of(model).tagger.describer.tables.roles if model.has_tagger else None

    def is_native(self, name: SourceName) -> bool:
        keys = [self._resources.source.folded(letters) for letters in name.letters]
        native = self._by_form_or_lists(name, keys)
        return 2 * sum(native) >= len(native) and not self.looks_foreign(keys)

    def looks_foreign(self, keys: Sequence[str]) -> bool:
        model = self._resources.native_model
        return model is not None and model.log_odds(keys) < _FOREIGN

    def _by_form_or_lists(self, name: SourceName, keys: list[str]) -> list[bool]:
        lexicon, words = self._resources.lexicon, name.tagged.candidates[0].text.split()
        entries = lexicon.find(map(self._resources.target.key, words))
        bearers = lexicon.bearers(entries) if len(words) == len(keys) else np.zeros(len(keys))
        steps = [self._roles.of_word(key).person if self._roles else 0 for key in keys]
        return [
            bool(self._form.fullmatch(letters))
            or (step > 0 and STEPS[step - 1] >= _NATIVE_SHARE * count)
            for letters, step, count in zip(name.letters, steps, bearers, strict=True)
        ]
