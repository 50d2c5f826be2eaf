"""The usual translations of ordinary words, as a tagger learned them from its bitext."""

from collections.abc import Iterable, Mapping

from onoma.language.tokens import Grammar, splits_of
from onoma.lexicon.arrays import Arrays, Strings, pack_strings


class Dictionary:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self._keys, self._rows = Strings("keys", arrays), Strings("rows", arrays)

    @classmethod
    def of(cls, translations: Mapping[str, Iterable[str]]) -> "Dictionary":
        keys = sorted(translations)
        rows = (" ".join(translations[key]) for key in keys)
        return cls(pack_strings("keys", keys) | pack_strings("rows", rows))

    def translations(self, key: str) -> list[str]:
        row = self._keys.find(key) if len(self._keys) else -1
        return self._rows[row].split() if row >= 0 else []


def bare_forms(key: str, grammar: Grammar) -> list[str]:
    """The word, and what it may be without a prefix and the article. The shortest is last."""
    stems = [split.stem for split in splits_of(key, grammar)]
    stems += [bare for stem in stems if len(bare := stem.removeprefix(grammar.article)) > 1]
    return sorted(dict.fromkeys(stems), key=len, reverse=True)
