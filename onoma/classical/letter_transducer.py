"""The letter transducer of Al-Onaizan and Knight, as Sherif and Kondrak (2007, 3) describe it.

One to three target letters make up to two source letters. The probabilities are learned by EM
over all alignments, apart for the start, the middle and the end of a word.
"""

from onoma.classical.engine import Languages, Proposals
from onoma.classical.monotone import Arc, for_unknown
from onoma.classical.substrings import Entry
from onoma.classical.transducers import Transducer

STATES = ("start", "middle", "end")
_NOTHING = Entry("", 0.0, 0.0)


class LetterTransducer(Transducer):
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
