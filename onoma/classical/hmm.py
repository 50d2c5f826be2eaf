"""Kashani and others (2007): the visible letters, then the short vowels, then a dictionary."""

from collections import defaultdict
from collections.abc import Callable
from typing import ClassVar

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from onoma.classical.engine import (
    BundleTables,
    Engine,
    Languages,
    Learned,
    Proposals,
    SubstringEntry,
    Symbols,
)
from onoma.classical.language_models import NGrams
from onoma.classical.monotone import Arc, PartialSpelling, decode, for_unknown

PHASES = ("visible", "vowelled")
_VOWELS = "aeiou"
_WITHOUT_VOWELS = str.maketrans("", "", _VOWELS)
_MOST_FIRST_GUESSES = 30
_MOST_GUESSES = 200
_MOST_EDITS = 2


class Hmm(Engine):
    # The first three weights are the paper's. The last makes a filter of the web counts.
    features: ClassVar = {"viterbi": 1.0, "edits": -5.0, "repetitions": 2.0, "not_on_web": -20.0}

    def __init__(self, tables: BundleTables, learned: Learned) -> None:
        super().__init__(tables, learned)
        self._symbols = {phase: Symbols(learned.symbols[phase]) for phase in PHASES}
        self._languages = {phase: NGrams(learned.models[phase], 2) for phase in PHASES}

    @classmethod
    def misfit(cls, languages: Languages) -> str:
        return "" if languages.target.scripts == ("LATIN",) else "it restores Latin vowels"

    def guesses(self, key: str) -> dict[str, float]:
        """The first two phases: the best spellings with their summed log-probabilities."""
        scores: dict[str, float] = {}
        firsts = min(_MOST_FIRST_GUESSES, int(3.5 * len(key)))
        for first in self._decode("visible", key, lambda place, entry: True, firsts):
            chosen = [entry.target for entry in first.entries]

            def fits(place: int, entry: SubstringEntry, chosen: list[str] = chosen) -> bool:
                return visible_part(entry.target) == chosen[place]

            for second in self._decode("vowelled", key, fits, 10):
                total = first.score + second.score
                scores[second.text] = max(total, scores.get(second.text, total))
        return dict(sorted(scores.items(), key=lambda item: -item[1])[:_MOST_GUESSES])

    def propose(self, key: str, cluster: str) -> Proposals:
        lexicon, guesses = self.tables.lexicon, self.guesses(key)
        rows = {text: [score, 0.0, 0.0] for text, score in guesses.items()}
        alike = defaultdict(list)
        for text in guesses:
            alike[text.translate(_WITHOUT_VOWELS)].append(text)
        skeletons = {lexicon.skeletons.of(texts[0], limit=1)[0] for texts in alike.values()}
        entries = lexicon.look_up(skeletons)
        listed = defaultdict(list)
        for word in lexicon.keys.take(entries[lexicon.bearers(entries) > 0]):
            listed[word.translate(_WITHOUT_VOWELS)].append(word)
        for stripped in alike.keys() & listed.keys():
            texts = alike[stripped]
            distances = cdist(listed[stripped], texts, scorer=Levenshtein.distance, dtype=np.int32)
            for word, edits in zip(listed[stripped], distances, strict=True):
                if edits.min() <= _MOST_EDITS:
                    # The paper counts repetitions plainly, among far fewer guesses.
                    repetitions = np.log1p((edits <= _MOST_EDITS).sum())
                    rows[word] = [guesses[texts[edits.argmin()]], edits.min(), repetitions]
        on_web = lexicon.counts(lexicon.find(rows)).web > 0
        return {
            text: [*row, not seen] for (text, row), seen in zip(rows.items(), on_web, strict=True)
        }

    def _decode(
        self, phase: str, key: str, fits: Callable[[int, SubstringEntry], bool], nbest: int
    ) -> list[PartialSpelling]:
        table, symbols = self.learned.tables[phase], self._symbols[phase]
        lattice = []
        for place, letter in enumerate(key):
            entries = [entry for entry in table.get(letter, ()) if fits(place, entry)]
            arcs = [Arc(place + 1, symbols.encode([e.target]), e.channel, e) for e in entries]
            unknown = for_unknown(letter, self.tables.target)
            lattice.append(arcs or [Arc(place + 1, "", unknown.channel, unknown)])
        return decode(lattice, self._languages[phase], beam=nbest, nbest=nbest, margin=7)


def visible_part(token: str) -> str:
    """Without the vowels that follow a consonant, which the source does not write."""
    return token.rstrip(_VOWELS) or token
