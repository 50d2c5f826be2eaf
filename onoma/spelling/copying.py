"""Copy what no model reads, but for the words that a glossary spells."""

from collections.abc import Iterator
from functools import lru_cache

from onoma.language.parser import parse_name
from onoma.language.parts import Part, visible, with_fixed, words_of
from onoma.language.profile import APOSTROPHES, Profile, script_of
from onoma.language.styles import in_style
from onoma.lexicon.glossary import Glossary
from onoma.rerank.pool import GLOSSARY
from onoma.results import Candidate, Explanation, Piece, Result
from onoma.spelling.options import SpellOptions
from onoma.spelling.user_lists import Pairs

ANY_SCRIPT = Profile()


def _script_of(character: str) -> str:
    """Unicode names the sign that repeats a Han character, as in 佐々木, apart from them."""
    return script_of(character).replace("IDEOGRAPHIC", "CJK")


def foreign_script(character: str, target: Profile) -> str:
    """The script of a letter that the target language lacks, or else an empty string."""
    if not character.isalpha() or character in APOSTROPHES or target.owns(character):
        return ""
    script = _script_of(character)
    return "" if script == "MODIFIER" else script


def is_unread(character: str, source: Profile) -> bool:
    """Whether the language has this letter, and its model cannot read it."""
    return character.isalpha() and _script_of(character) in source.unread_scripts


def without_read_endings(text: str, source: Profile, target: Profile, kind: str = "") -> str:
    """With a letter of its name in the place of each that a table reads, as the 世 of ルイ14世."""
    if not any(is_unread(character, source) for character in text):
        return text
    parts = sorted(parse_name(text, source, kind, target.code).parts, key=lambda p: p.start)
    for part in parts[1:]:
        if any(is_unread(character, source) for character in part.letters):
            text = text[: part.start].ljust(part.end, parts[0].letters[0]) + text[part.end :]
    return text


def sources_first(pairs: Pairs, target: Profile) -> Pairs:
    """A glossary's columns may come in either order."""

    def is_spelled(text: str) -> bool:
        return not any(foreign_script(character, target) for character in text)

    return tuple((b, a) if is_spelled(a) and not is_spelled(b) else (a, b) for a, b in pairs)


def entries_for(pairs: Pairs, source: Profile, target: Profile, *, unread: bool = False) -> Pairs:
    """The entries in the letters that a model reads, and maybe in its language's unread ones too.

    Of two that it reads alike, the first is kept.
    """
    kept: dict[str, tuple[str, str]] = {}
    for pair in sources_first(pairs, target):
        letters = source.letters(pair[0]).replace(" ", "")
        if any(source.owns(c) or (unread and is_unread(c, source)) for c in letters):
            kept.setdefault(letters, pair)
    return tuple(kept.values())


class Copier:
    """Text in the target's script is certain. Any other that is left in place has confidence 0."""

    def __init__(self, target: Profile, glossary: Pairs) -> None:
        self._target = target
        self._own = Glossary(sources_first(glossary, target), ANY_SCRIPT) if glossary else None
        self._glossary_with = lru_cache(2)(self._extended_glossary)

    def is_entry(self, text: str, options: SpellOptions) -> bool:
        """Whether the glossary spells the whole line."""
        glossary = self._glossary_with(options.glossary)
        return bool(glossary and glossary.spelling(ANY_SCRIPT.key(text)))

    def result(self, text: str, options: SpellOptions, source: Profile = ANY_SCRIPT) -> Result:
        """`source` is the language whose punctuation the text has, if that is known."""
        words = words_of(text, ANY_SCRIPT)
        if glossary := self._glossary_with(options.glossary):
            words = with_fixed(words, text, ANY_SCRIPT, glossary.spelling)
        pieces = list(self._pieces(text, words, options.style, source))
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
        return Result(text, (candidate,) if candidate.text else ())

    def _pieces(self, text: str, words: list[Part], style: str, source: Profile) -> Iterator[Piece]:
        signs, position = str.maketrans(source.punctuation), 0

        def between(start: int, end: int) -> Piece:
            copied = in_style(visible(text[start:end]).translate(signs), style)
            return Piece(copied, start, end) if copied.strip() else Piece(copied, 0, 0)

        for word in words:
            yield between(position, word.start)
            written = word.rendering or visible(text[word.start : word.end])
            # A style would romanise the letters blindly, and kanji as if they were Chinese.
            stays = not word.rendering and self._is_foreign(written)
            yield Piece(written if stays else in_style(written, style), word.start, word.end)
            position = word.end
        yield between(position, len(text))

    def _is_foreign(self, text: str) -> bool:
        return any(foreign_script(character, self._target) for character in text)

    def _extended_glossary(self, entries: Pairs) -> Glossary | None:
        if not entries:
            return self._own
        return Glossary(sources_first(entries, self._target), ANY_SCRIPT, self._own)
