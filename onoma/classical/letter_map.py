"""Each letter's likeliest mapping: the baseline of Sherif and Kondrak (2007, section 5.3)."""

from onoma.classical.engine import Engine, Proposals
from onoma.classical.monotone import for_unknown


class LetterMap(Engine):
    def propose(self, key: str, cluster: str) -> Proposals:
        table, target = self.learned.tables["letters"], self.tables.target
        choices = [table.get(letter) or [for_unknown(letter, target)] for letter in key]
        text = "".join(entries[0].target for entries in choices)
        # A name of nothing but mostly silent letters is not silent.
        audible = (next((e.target for e in entries if e.target), "") for entries in choices)
        return {text or "".join(audible): [0.0]}
