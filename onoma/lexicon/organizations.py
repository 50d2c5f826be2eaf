"""What a bundle learned from organisations' names: the names themselves, and further terms."""

from functools import cached_property

from onoma.language.terms import PartKind, TermEntry
from onoma.lexicon.arrays import Arrays, Strings

ORGANIZATIONS = "organizations"
"""Its folder among a bundle's tables."""
WHOLE, TERM = "w", "t"
"""What starts each key."""
ADDRESS_WORD = "."
"""What starts a term that is one of addresses."""
LEARNED = "learned terms"


class Organizations:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays

    @cached_property
    def _rows(self) -> dict[str, str]:
        """Unpacked when first needed, which for a list of people may be never."""
        keys, rows = Strings("keys", self.arrays), Strings("rows", self.arrays)
        return {keys[n]: rows[n] for n in range(len(keys))}

    def name_of(self, key: str) -> str:
        """An institution's own name in the target language, or an empty string."""
        return self._rows.get(WHOLE + key, "")

    def term(self, stem: str) -> TermEntry | None:
        if not (row := self._rows.get(TERM + stem)):
            return None
        kind, text, is_weak = row.split("\t")
        return TermEntry(PartKind[kind], text, "", LEARNED, bool(is_weak))


def term_row(term: TermEntry) -> str:
    return "\t".join([term.kind.name, term.text, "weak" * term.is_weak])
