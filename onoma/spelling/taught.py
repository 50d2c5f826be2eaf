"""The pairs that a bundle was fine-tuned on, which are found in a line as a glossary's are."""

from collections import defaultdict
from collections.abc import Sequence

from onoma.bundle.house import TaughtPair
from onoma.language.parts import with_fixed, words_of
from onoma.language.profile import Profile
from onoma.lexicon.glossary import Glossary
from onoma.spelling.scripts import with_unread_scripts
from onoma.spelling.user_lists import Pairs


class TaughtNames:
    def __init__(
        self, pairs: Sequence[TaughtPair], source: Profile, glossary: Glossary | None
    ) -> None:
        """A pair that holds an entry of the user's `glossary` is left out, so that entry wins."""
        self._source = with_unread_scripts(source) if source.unread_scripts else source
        by_origin: dict[str, list[TaughtPair]] = defaultdict(list)
        for pair in sorted(pairs, key=lambda pair: -pair.weight):
            is_read = any(map(self._source.owns, self._source.letters(pair.source)))
            if is_read and not (glossary and self._has_entry(pair.source, glossary)):
                by_origin[pair.origin].append(pair)
        kept = (pair for own in by_origin.values() for pair in own)
        self.pairs = self._firsts(sorted(kept, key=lambda p: (bool(p.origin), -p.weight)))
        """The spelling of each source where no origin decides."""
        self._anywhere = Glossary(self.pairs, self._source)
        self._by_origin = {
            origin: Glossary(self._firsts(own), self._source)
            for origin, own in by_origin.items()
            if origin
        }

    def spelling(self, letters: str, country: str = "") -> str:
        """That of a pair from this country, or else of any, or else an empty string."""
        own = self._by_origin.get(country)
        return (own and own.spelling(letters)) or self._anywhere.spelling(letters)

    def has(self, text: str) -> bool:
        return bool(self.spelling(self._source.letters(text).replace(" ", "")))

    def _firsts(self, pairs: Sequence[TaughtPair]) -> Pairs:
        firsts: dict[str, tuple[str, str]] = {}
        for pair in pairs:
            letters = self._source.letters(pair.source).replace(" ", "")
            firsts.setdefault(letters, (pair.source, pair.targets[0]))
        return tuple(firsts.values())

    def _has_entry(self, text: str, glossary: Glossary) -> bool:
        parts = with_fixed(words_of(text, self._source), text, self._source, glossary.spelling)
        return any(part.rendering for part in parts)
