"""Leave in place what nothing reads or need read, but for the words that a glossary spells."""

from collections.abc import Iterator

from onoma.language.parts import Part, visible, with_fixed, words_of
from onoma.language.profile import Profile
from onoma.language.standards import with_latin_by
from onoma.language.styles import in_style
from onoma.lexicon.glossary import Glossary
from onoma.rerank.pool import GLOSSARY
from onoma.results import Candidate, Explanation, Piece, Result
from onoma.spelling.options import SpellOptions
from onoma.spelling.scripts import foreign_script, is_unread
from onoma.spelling.user_lists import Pairs

ANY_SCRIPT = Profile()


def _sources_first(pairs: Pairs, target: Profile) -> Pairs:
    """A glossary's columns may come in either order."""

    def is_spelled(text: str) -> bool:
        return not any(foreign_script(character, target) for character in text)

    return tuple((b, a) if is_spelled(a) and not is_spelled(b) else (a, b) for a, b in pairs)


def entries_for(pairs: Pairs, source: Profile, target: Profile, *, unread: bool = False) -> Pairs:
    """The entries in the letters that a model reads, and maybe in its language's unread ones too.

    Of two that it reads alike, the first is kept.
    """
    kept: dict[str, tuple[str, str]] = {}
    for pair in _sources_first(pairs, target):
        letters = source.letters(pair[0]).replace(" ", "")
        if any(source.owns(c) or (unread and is_unread(c, source)) for c in letters):
            kept.setdefault(letters, pair)
    return tuple(kept.values())


class Copier:
    """Text in the target's script is certain. Any other that is left in place has confidence 0."""

    def __init__(self, target: Profile, glossary: Pairs) -> None:
        self._target = target
        own = Glossary(_sources_first(glossary, target), ANY_SCRIPT) if glossary else None
        self.fixed = own.spelling if own else None

    def is_entry(self, text: str) -> bool:
        """Whether the glossary spells the whole line."""
        return bool(self.fixed and self.fixed(ANY_SCRIPT.key(text)))

    def result(self, text: str, options: SpellOptions, source: Profile = ANY_SCRIPT) -> Result:
        """`source` is the language whose punctuation the text has, if that is known."""
        words = words_of(text, ANY_SCRIPT)
        if self.fixed:
            words = with_fixed(words, text, ANY_SCRIPT, self.fixed)
        pieces = list(self._pieces(text, words, options, source))
        pieces[0] = pieces[0]._replace(text=pieces[0].text.lstrip())
        pieces[-1] = pieces[-1]._replace(text=pieces[-1].text.rstrip())
        unread = any(self._is_foreign(word.letters) for word in words if not word.rendering)
        explanation = (
            Explanation(text[word.start : word.end], word.rendering, (GLOSSARY,), (), ())
            for word in words
            if word.rendering and options.explain
        )
        candidate = Candidate(
            "".join(piece.text for piece in pieces),
            0.0,
            float(bool(words) and not unread),
            explanation=tuple(explanation),
            pieces=tuple(piece for piece in pieces if piece.text and options.pieces),
        )
        doubts = ("Some of its letters are not read, and stay as they are.",) * options.explain
        found = (candidate,) if candidate.text else ()
        return Result(text, found, risk=float(unread), doubts=doubts * unread)

    def _pieces(
        self, text: str, words: list[Part], options: SpellOptions, source: Profile
    ) -> Iterator[Piece]:
        signs, position, style = str.maketrans(source.punctuation), 0, options.style

        def between(start: int, end: int) -> Piece:
            copied = in_style(visible(text[start:end]).translate(signs), style)
            return Piece(copied, start, end) if copied.strip() else Piece(copied, 0, 0)

        for word in words:
            yield between(position, word.start)
            own = visible(text[word.start : word.end])
            written = word.rendering or with_latin_by(options.standard, own)
            # A style would romanise the letters blindly, and kanji as if they were Chinese.
            stays = not word.rendering and self._is_foreign(written)
            yield Piece(written if stays else in_style(written, style), word.start, word.end)
            position = word.end
        yield between(position, len(text))

    def _is_foreign(self, text: str) -> bool:
        return any(foreign_script(character, self._target) for character in text)
