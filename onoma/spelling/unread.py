"""Leave in place the letters that a language has and its model cannot read, such as kanji."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial

from onoma.bundle.manifest import Manifest
from onoma.results import Result
from onoma.spelling.copying import Copier, entries_for, is_unread, without_read_endings
from onoma.spelling.options import Item, SpellOptions
from onoma.spelling.scripts import NO_MODEL, Claims, Stretch, cut, joined
from onoma.spelling.speller import Speller, rounded
from onoma.spelling.user_lists import Pairs

_READ = frozenset({"read"})


class UnreadLetters:
    """It spells the rest of such a line, and the glossary may spell those letters too."""

    def __init__(self, speller: Speller, glossary: Pairs) -> None:
        self._speller, self._source = speller, speller.resources.source
        target = speller.resources.target
        self._copier = Copier(target, glossary)
        self._read_entries = lru_cache(2)(partial(entries_for, source=self._source, target=target))

    def results(self, items: Sequence[Item], options: SpellOptions) -> list[Result]:
        lines = [(text, country, self._stretches(text, options)) for text, country in items]
        read = [
            (text[start:end], country)
            for text, country, stretches in lines
            for start, end, claimants in stretches
            if claimants == _READ
        ]
        own = options._replace(glossary=self._read_entries(options.glossary))
        spelled, results = iter(self._speller.results(read, own)), []
        for text, _, stretches in lines:
            parts = [
                next(spelled)
                if claimants == _READ
                else self._copier.result(text[start:end], options, self._source)
                for start, end, claimants in stretches
            ]
            result = joined(text, parts, options)
            results.append(Result(text, rounded(result.candidates)) if parts[1:] else result)
        return results

    def _stretches(self, text: str, options: SpellOptions) -> list[Stretch]:
        if not any(is_unread(character, self._source) for character in text):
            return [Stretch(0, len(text), _READ)]
        if self._copier.is_entry(text, options):
            return [Stretch(0, len(text), NO_MODEL)]
        target = self._speller.resources.target
        read = without_read_endings(text, self._source, target, options.kind)
        return cut(read, self._claimants_of)

    def _claimants_of(self, character: str) -> frozenset[str] | None:
        if is_unread(character, self._source):
            return NO_MODEL
        return _READ if self._source.owns(character) else None


def unread_notices(manifest: Manifest, items: Iterable[Item]) -> dict[str, str]:
    """By script, for the names that have such letters."""
    unread = manifest.source.unread_scripts
    if not unread:
        return {}
    notices = Claims({manifest.name: manifest.source}, manifest.target, {}).notices(items)
    return {script: notice for script, notice in notices.items() if script in unread}
