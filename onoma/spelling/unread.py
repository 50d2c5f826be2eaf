"""Spell the lines of a language that has letters which its network cannot read, such as kanji."""

import re
from collections.abc import Sequence

from onoma.language.romanization import Rules, romanization_of
from onoma.results import Result
from onoma.spelling.by_rules import RuleWriter
from onoma.spelling.copying import Copier
from onoma.spelling.kanji import KanjiReader
from onoma.spelling.options import Item, SpellOptions
from onoma.spelling.scripts import NO_MODEL, Stretch, cut, is_unread, joined, without_read_endings
from onoma.spelling.speller import Speller, rounded
from onoma.spelling.user_lists import Pairs

_READ = frozenset({"read"})
# Kana that belong to a name in kanji. A longer run of katakana is mostly a foreign word.
_OWN_KANA = re.compile("[ぁ-ゟ][ぁ-ゟー]*|(?<![ァ-ヿ])[ァ-ヺ]{1,2}(?![ァ-ヺー])")
_READINGS = "Kanji can be read in several ways, and only the name's bearer knows which."


class UnreadLetters:
    """A bundle with no table of kanji leaves them in place."""

    def __init__(self, speller: Speller, kanji: KanjiReader | None, glossary: Pairs) -> None:
        self._speller, self._kanji, self._source = speller, kanji, speller.resources.source
        self._copier = Copier(speller.resources.target, glossary)
        code = self._source.code
        system = romanization_of(code).everyday
        self._writer = RuleWriter(Rules(system.name, code, system), self._source)

    def results(self, items: Sequence[Item], options: SpellOptions) -> list[Result]:
        lines = [(text, country, self._stretches(text, options)) for text, country in items]
        read = [
            (text[start:end], country)
            for text, country, stretches in lines
            for start, end, claimants in stretches
            if claimants == _READ
        ]
        spelled, results = iter(self._speller.results(read, options)), []
        for text, _, stretches in lines:
            parts = [
                next(spelled) if claimants == _READ else self._unread(text[start:end], options)
                for start, end, claimants in stretches
            ]
            result = joined(text, parts, options)
            results.append(
                result if stretches == [Stretch(0, len(text), _READ)] else rounded(result)
            )
        return results

    def _unread(self, text: str, options: SpellOptions) -> Result:
        if not self._kanji or self._copier.is_entry(text):
            return self._copier.result(text, options, self._source)
        ways = self._kanji.ways(text, options.kind, translates=True)
        return self._writer.result(text, ways, options, doubt=_READINGS)

    def _stretches(self, text: str, options: SpellOptions) -> list[Stretch]:
        if not any(is_unread(character, self._source) for character in text):
            return [Stretch(0, len(text), _READ)]
        if self._copier.is_entry(text):
            return [Stretch(0, len(text), NO_MODEL)]
        target = self._speller.resources.target
        read = without_read_endings(text, self._source, target, options.kind)
        unread = next((c for c in read if is_unread(c, self._source)), "")
        if self._kanji and unread:
            read = _OWN_KANA.sub(lambda kana: unread * len(kana[0]), text)
        return cut(read, self._claimants_of)

    def _claimants_of(self, character: str) -> frozenset[str] | None:
        if is_unread(character, self._source):
            return NO_MODEL
        return _READ if self._source.owns(character) else None
