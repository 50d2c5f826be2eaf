"""Find the English word that a name transcribes, as スマイル does smile."""

from functools import lru_cache

import numpy as np
from anyascii import anyascii

from onoma.language.text_grammar import grammar_of
from onoma.neural.decoder import Prompt
from onoma.neural.vocabulary import task_token
from onoma.rerank.resources import Resources
from onoma.spelling.entities.settings import LOANS

_CACHED = 5000


class LoanWords:
    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self._word = lru_cache(_CACHED)(self._find)

    def of(self, text: str) -> str:
        """One word or two, or an empty string. A script without spaces runs two together."""
        source = self._resources.source
        letters = source.letters(text)
        if "forward" not in self._resources.tasks or len(letters) > LOANS.longest:
            return ""
        ways = [letters.split()]
        if grammar_of(source.code).by_character and " " not in letters:
            cuts = range(LOANS.shortest, len(letters) - LOANS.shortest + 1)
            ways += [[letters[:cut], letters[cut:]] for cut in cuts]
        found = (way for way in ways if all(map(self._word, way)))
        return " ".join(map(self._word, next(found, []))).title()

    def _find(self, letters: str) -> str:
        resources, lexicon = self._resources, self._resources.lexicon
        key = resources.source.folded(letters)
        entries = lexicon.look_up(resources.skeletons.of(key))
        entries = entries[lexicon.counts(entries).ordinary > 0]
        if not len(entries) or len(anyascii(key)) < LOANS.fewest_sounds:
            return ""
        keys, web = lexicon.keys.take(entries), lexicon.counts(entries).web
        kept = np.argsort(LOANS.per_cost * resources.rules.costs(key, keys) - web)[: LOANS.scored]
        prompt = Prompt(letters, task_token("spelling", resources.target))
        scores = resources.decoder.score([(prompt, keys[n]) for n in kept])
        merits = np.array(scores) + LOANS.per_mention * web[kept]
        needed = LOANS.least + LOANS.if_native * max(0, resources.nativeness.log_odds([key]))
        return keys[kept[merits.argmax()]] if merits.max() > needed else ""
