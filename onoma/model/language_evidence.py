"""What one bundle's small tables say of a name: how likely its language is to write it so."""

import math
from collections.abc import Collection
from functools import lru_cache
from pathlib import Path

import msgspec
import numpy as np

from onoma.errors import BundleError
from onoma.language.own_names import own_naming
from onoma.lexicon.arrays import load_arrays
from onoma.lexicon.attested import AttestedPairs
from onoma.lexicon.established import EstablishedNames
from onoma.lexicon.origin_model import NativeModel, OriginModel
from onoma.lexicon.source_letters import SOURCE_LETTERS, SourceLetters
from onoma.model import bundle

_TABLES = (SOURCE_LETTERS, "attested", "natives", "origins", "established")
_CACHED_WORDS = 5000
# Of a letter, for a bundle that has no letter models.
_LOG_CHANCE = -math.log(40)


class LanguageEvidence:
    def __init__(self, folder: Path, manifest: bundle.Manifest) -> None:
        bundle.verify_tables(folder, manifest, _TABLES)
        self.source, self._target = manifest.source, manifest.target
        try:
            letters, attested, natives, origins, established = (
                load_arrays(folder / bundle.TABLES_FOLDER / table) for table in _TABLES
            )
            self._letters = SourceLetters(letters) if letters else None
            self._attested = AttestedPairs(attested)
            self._natives = NativeModel(natives) if natives else None
            self._origins = OriginModel(origins) if origins else None
            self._established = EstablishedNames(established) if established else None
            self._clusters = bundle.read_tables(folder).clusters
        except (OSError, ValueError, KeyError, msgspec.DecodeError) as error:
            raise BundleError(f"the bundle {folder} is damaged: {error}") from error
        self.seen = self._letters.attested_weights if self._letters else np.ones(2)
        """How many native words its pairs have, and how many foreign ones."""
        self._of_word = lru_cache(_CACHED_WORDS)(self._word_log_likelihoods)

    def log_likelihoods(self, text: str) -> tuple[float, float]:
        """Of the text as a native name, and as a foreign one."""
        own = [self._of_word(word) for word in self._words(text)]
        return sum(native for native, _ in own), sum(foreign for _, foreign in own)

    def origin_chances(self, text: str, countries: Collection[str]) -> tuple[float, float]:
        """That this name comes from one of the countries, and that any name does.

        Both are zero if the bundle has seen no name from there.
        """
        clusters = {self._clusters[code] for code in countries if code in self._clusters}
        if not (self._origins and clusters and (words := self._words(text))):
            return 0.0, 0.0
        wanted = [name in clusters for name in self._origins.clusters]
        estimate = self._origins.estimate([*map(self.source.folded, words)])
        return float(estimate[wanted].sum()), float(self._origins.arrays["prior"][wanted].sum())

    def is_established(self, text: str) -> bool:
        return self._established is not None and self._established.is_likely(self.source.key(text))

    def has_own_given_name(self, text: str) -> bool:
        return own_naming(self.source).has_given_name(map(self.source.folded, self._words(text)))

    def _words(self, text: str) -> list[str]:
        return [w for w in self.source.letters(text).split() if any(map(self.source.owns, w))]

    def _word_log_likelihoods(self, word: str) -> tuple[float, float]:
        """By its letters, plus its share of the attested pairs and of the natives' names."""
        if self._letters is None:
            return (_LOG_CHANCE * (len(word) + 1),) * 2
        key, both = self.source.folded(word), np.array(self._letters.log_probabilities(word))
        if weight := self._attested.weight_of(key):
            # The native model assumes even odds, and the pairs have more of one kind.
            native = self._natives.probability([key]) if self._natives else 0.5
            shares = np.array([native, 1 - native]) + 1e-12
            by_pairs = np.log(weight * shares / (shares @ self.seen))
            if key != word:
                # The pairs are filed without the letters that writers often leave out.
                by_pairs += np.minimum(0, both - self._letters.log_probabilities(key))
            both = np.logaddexp(both, by_pairs)
        if (naming := own_naming(self.source)).has_standard:
            borne = self._letters.log_share_borne(self._target.key(naming.romanized(word)))
            both[0] = np.logaddexp(both[0], borne)
        return float(both[0]), float(both[1])
