"""What a bundle learned from organisations' names: the names themselves, and further terms."""

from collections.abc import Iterator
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
        keys, rows = (Strings(own, self.arrays).joined().split("\n") for own in ("keys", "rows"))
        return dict(zip(keys[:-1], rows[:-1], strict=True))

    def name_of(self, key: str) -> str:
        """An institution's own name in the target language, or an empty string."""
        return self._rows.get(WHOLE + key, "")

    def term(self, stem: str) -> TermEntry | None:
        if not (row := self._rows.get(TERM + stem)):
            return None
        kind, text, is_weak = row.split("\t")
        return TermEntry(PartKind[kind], text, "", LEARNED, bool(is_weak))

    def terms(self) -> Iterator[tuple[str, TermEntry]]:
        """Each with its stem."""
        stems = (key.removeprefix(TERM) for key in self._rows if key.startswith(TERM))
        return ((stem, term) for stem in stems if (term := self.term(stem)))


def term_row(term: TermEntry) -> str:
    return "\t".join([term.kind.name, term.text, "weak" * term.is_weak])
