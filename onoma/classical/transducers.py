"""The substring and letter transducers of Sherif and Kondrak (2007, sections 3 and 4)."""

from collections.abc import Iterable
from functools import cached_property
from operator import attrgetter

from onoma.classical.engine import Engine, Languages, Proposals, SubstringEntry
from onoma.classical.language_models import NGrams, WordAcceptor
from onoma.classical.monotone import Arc, Lattice, PartialSpelling, decode, for_unknown, lattice_of

_NBEST = 20

STATES = ("start", "middle", "end")
_NOTHING = SubstringEntry("", 0.0, 0.0)


class Transducer(Engine):
    """A word is scored by the word unigram or the letter trigram model, whichever likes it more."""

    @cached_property
    def _languages(self) -> tuple[WordAcceptor, NGrams]:
        return WordAcceptor(self.tables.lexicon), NGrams(self.tables.letter_model, 3)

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


def _best_scores(paths: Iterable[PartialSpelling]) -> Proposals:
    return {path.text: [path.score] for path in sorted(paths, key=attrgetter("score"))}


class LetterTransducer(Transducer):
    """That of Al-Onaizan and Knight: one to three target letters make up to two source letters.

    The probabilities are learned apart for the start, the middle and the end of a word.
    """

    @classmethod
    def misfit(cls, languages: Languages) -> str:
        return (
            "a target letter may stand for two source letters at most"
            if languages.has_readings
            else ""
        )

    def propose(self, key: str, cluster: str) -> Proposals:
        """Each place has two nodes. Between them lie the mappings that read no source letter."""
        lattice = []
        for place in range(len(key) + 1):
            unwritten = self._arcs(key, place, 0, 2 * place + 1)
            lattice.append([Arc(2 * place + 1, "", 0.0, _NOTHING), *unwritten])
            if place < len(key):
                entry = for_unknown(key[place], self.tables.target)
                arcs = self._arcs(key, place, 1, 2 * place + 2)
                arcs = arcs or [Arc(2 * place + 2, entry.target, entry.channel, entry)]
                lattice.append(arcs + self._arcs(key, place, 2, 2 * place + 4))
        return self.compose(lattice)

    def _arcs(self, key: str, place: int, size: int, end: int) -> list[Arc]:
        if place + size > len(key):
            return []
        table = self.learned.tables[state_at(place, place + size, len(key))]
        fold = self.tables.target.folded
        return [
            Arc(end, fold(e.target), e.channel, e) for e in table.get(key[place : place + size], ())
        ]


def state_at(start: int, end: int, length: int) -> str:
    return STATES[0 if start == 0 else 2 if end == length else 1]
