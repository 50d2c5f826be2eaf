"""The substring models of Sherif and Kondrak (2007, section 4), and their language model."""

from collections.abc import Iterable
from functools import cached_property
from operator import attrgetter

from onoma.classical.engine import Engine, Proposals
from onoma.classical.language_models import NGrams, Words
from onoma.classical.monotone import Lattice, Path, decode, lattice_of

_NBEST = 20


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
    def propose(self, key: str, cluster: str) -> Proposals:
        return self.compose(_channel_lattice(self, key))


class ViterbiSubstring(Engine):
    """Its language model is P(substring | the letter before), so it can know no whole word."""

    LONGEST = 6

    @cached_property
    def _language(self) -> NGrams:
        return NGrams(self.learned.models["substrings"], self.LONGEST + 1, memory=1)

    def propose(self, key: str, cluster: str) -> Proposals:
        lattice = _channel_lattice(self, key)
        return _best_scores(decode(lattice, self._language, beam=30, nbest=_NBEST, recombine=True))


def _channel_lattice(engine: Engine, key: str) -> Lattice:
    table = engine.learned.tables["substrings"]
    return lattice_of(key, table, engine.tables.target, attrgetter("channel"))


def _best_scores(paths: Iterable[Path]) -> Proposals:
    return {path.text: [path.score] for path in sorted(paths, key=attrgetter("score"))}
