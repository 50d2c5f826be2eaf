"""The substring models of Sherif and Kondrak (2007, section 4), and their language model."""

from collections.abc import Iterable
from functools import cached_property
from operator import attrgetter

import numpy as np

from onoma.classical.bundle_tables import BundleTables
from onoma.classical.engine import Engine, Learned, Proposals
from onoma.classical.language_models import NGrams, Words
from onoma.classical.monotone import Lattice, Path, decode, lattice_of
from onoma.classical.substrings import count_substrings, table_of
from onoma.classical.training_pairs import TrainingPairs
from onoma.lexicon.letter_model import LetterModel

_NBEST = 20
_MOST_MODELLED_WORDS = 200_000


class Transducer(Engine):
    """A word is scored by the word unigram or the letter trigram model, whichever likes it more."""

    @cached_property
    def _languages(self) -> tuple[Words, NGrams]:
        return Words(self.tables.lexicon), NGrams(self.tables.letter_model, 3)

    def compose(self, lattice: Lattice) -> Proposals:
        words, letters = self._languages
        return _best_scores(
            [
                *decode(lattice, words, beam=40, nbest=_NBEST, margin=12),
                *decode(lattice, letters, beam=10, nbest=_NBEST, margin=7),
            ]
        )


class SubstringTransducer(Transducer):
    @classmethod
    def learn(cls, corpus: TrainingPairs, tables: BundleTables) -> Learned:
        return Learned(
            {"substrings": table_of(count_substrings(corpus.aligned, 4), fold=tables.target.folded)}
        )

    def propose(self, key: str, cluster: str) -> Proposals:
        return self.compose(_channel_lattice(self, key))


class ViterbiSubstring(Engine):
    """Its language model is P(substring | the letter before), so it can know no whole word."""

    _LONGEST = 6

    @classmethod
    def learn(cls, corpus: TrainingPairs, tables: BundleTables) -> Learned:
        lexicon = tables.lexicon
        bearers = lexicon.bearers(np.arange(len(lexicon.keys)))
        commonest = (-bearers).argsort(kind="stable")[:_MOST_MODELLED_WORDS]
        words = lexicon.keys.take(commonest[bearers[commonest] > 0])
        return Learned(
            {
                "substrings": table_of(
                    count_substrings(corpus.aligned, cls._LONGEST),
                    fold=tables.target.folded,
                )
            },
            {"substrings": LetterModel.train(words, order=cls._LONGEST + 1)},
        )

    @cached_property
    def _language(self) -> NGrams:
        return NGrams(self.learned.models["substrings"], self._LONGEST + 1, memory=1)

    def propose(self, key: str, cluster: str) -> Proposals:
        lattice = _channel_lattice(self, key)
        return _best_scores(decode(lattice, self._language, beam=30, nbest=_NBEST, recombine=True))


def _channel_lattice(engine: Engine, key: str) -> Lattice:
    table = engine.learned.tables["substrings"]
    return lattice_of(key, table, engine.tables.target, attrgetter("channel"))


def _best_scores(paths: Iterable[Path]) -> Proposals:
    return {path.text: [path.score] for path in sorted(paths, key=attrgetter("score"))}
