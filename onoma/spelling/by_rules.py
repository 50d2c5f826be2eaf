"""Write a line by a system of rules, with no ranker: a standard, or a language's everyday one."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from onoma.language.parts import DOTS, Part, visible, with_fixed, words_of
from onoma.language.profile import Profile
from onoma.language.romanization import Rules, letters_left
from onoma.language.standards import with_latin_by
from onoma.language.styles import in_style
from onoma.rerank.pool import GLOSSARY
from onoma.results import Candidate, Explanation, Piece, Result
from onoma.spelling.options import SpellOptions
from onoma.spelling.risk import RISKY
from onoma.spelling.settings import BY_RULES

_MOST_WAYS = 12
_WIDE_FORMS = re.compile(r"[\s！-～]")


class RuleWord(NamedTuple):
    start: int
    end: int
    letters: str
    """What the rules read."""
    fixed: str = ""
    """What is written in its place."""
    joint: str = " "
    """What parts it from a word that it touches in the line."""
    found_by: str = ""
    """Where the letters come from, if they are not just the line's."""


Way = tuple[float, tuple[RuleWord, ...]]
"""A way to read some of a line, with its chance. The chances may leave some for other ways."""


def rule_words(text: str, script: Profile, fixed: Callable[[str], str] | None) -> list[RuleWord]:
    """The line's words in that script, as they stand but in lower case."""
    parts: Sequence[Part] = words_of(text, script)
    if fixed:
        parts = with_fixed(parts, text, script, fixed)
    return [
        RuleWord(
            start, end, _as_written(text[start:end]), rendering, found_by=rendering and GLOSSARY
        )
        for _, _, start, end, rendering in parts
    ]


def combined(by_word: Sequence[Sequence[Way]]) -> list[Way]:
    """The likeliest ways to read the whole, from those of its parts."""
    best: list[Way] = [(1.0, ())]
    for ways in by_word:
        grown = [(chance * own, words + more) for chance, words in best for own, more in ways]
        best = sorted(grown, key=lambda way: -way[0])[:_MOST_WAYS]
    return best


class RuleWriter:
    def __init__(self, rules: Rules, source: Profile) -> None:
        signs = dict.fromkeys(DOTS * (source.word_separator in DOTS), " ") | source.punctuation
        self._rules, self._signs = rules, str.maketrans(signs)

    def result(
        self,
        text: str,
        ways: Sequence[Way],
        options: SpellOptions,
        *,
        in_place: float = 0,
        doubt: str = "",
    ) -> Result:
        """`in_place` is the chance of the step for places, and `doubt` says why ways differ."""
        system, merged = self._rules.system, dict[str, tuple[float, Candidate]]()
        never = {system.in_passports} if options.style != "passport" else set()
        chances = {system.doubtful: BY_RULES.doubtful_step, system.in_places: in_place}
        variants = [(1.0, never)]
        for step, chance in ((step, chance) for step, chance in chances.items() if step):
            both = (((p * chance, own), (p * (1 - chance), own | {step})) for p, own in variants)
            variants = [variant for pair in both for variant in pair if variant[0]]
        for chance, words in ways:
            for share, without in variants:
                candidate = self._candidate(text, words, without, options)
                total, first = merged.get(candidate.text, (0.0, candidate))
                merged[candidate.text] = total + chance * share, first
        ranked = sorted(merged.values(), key=lambda pair: -pair[0])
        everything = sum(chance for chance, _ in ranked) or 1
        found = [
            Candidate(
                c.text,
                math.log(max(chance / everything, math.ulp(0))),
                0.0 if letters_left(c.text) else min(chance, 1.0),
                explanation=c.explanation,
                pieces=c.pieces,
            )
            for chance, c in ranked
            if c.text
        ]
        if not found:
            return Result(text, ())
        risk = max(0, 1 - found[0].confidence)
        doubts = _doubts(found, doubt) if options.explain and risk >= RISKY else ()
        return Result(text, tuple(found[: options.nbest]), "", risk, tuple(doubts))

    def _candidate(
        self, text: str, words: Sequence[RuleWord], without: set[str], options: SpellOptions
    ) -> Candidate:
        rules = self._rules
        latin = iter(rules.applied([word.letters for word in words if not word.fixed], without))
        pieces, explanation, position = list[Piece](), [], 0
        for word in words:
            source = text[word.start : word.end]
            written = word.fixed or rules.capitalised(next(latin), source.strip())
            gap = self._between(text, position, word.start, options)
            pieces.append(gap if gap.text or not pieces else Piece(word.joint, 0, 0))
            pieces.append(Piece(_styled(written, options.style), word.start, word.end))
            position = max(position, word.end)
            if options.explain:
                found_by = (*filter(None, [word.found_by]), *[rules.name] * (not word.fixed))
                explanation.append(Explanation(source.strip(), written, found_by, (), ()))
        pieces = list(_tidied([*pieces, self._between(text, position, len(text), options)]))
        spelled = "".join(piece.text for piece in pieces)
        kept = tuple(pieces) if options.pieces else ()
        return Candidate(spelled, 0, 0, explanation=tuple(explanation), pieces=kept)

    def _between(self, text: str, start: int, end: int, options: SpellOptions) -> Piece:
        copied = _WIDE_FORMS.sub(_narrow, visible(text[start:end]).translate(self._signs))
        copied = _styled(with_latin_by(options.standard, copied), options.style)
        # Scripts without spaces run their words and numbers together, as in 평리1동.
        if start and copied[:1].isdigit() and _is_wide(text[start - 1]):
            copied = f" {copied}"
        if copied[-1:].isdigit() and _is_wide(text[end : end + 1]):
            copied += " "
        return Piece(copied, start, end) if copied.strip() else Piece(copied, 0, 0)


def _narrow(sign: re.Match[str]) -> str:
    return " " if sign[0].isspace() else unicodedata.normalize("NFKC", sign[0])


def _is_wide(character: str) -> bool:
    return bool(character) and unicodedata.east_asian_width(character) == "W"


def _as_written(word: str) -> str:
    # NFKC would make Thai's ำ two characters, and a spacing accent a space.
    plain = (c if c in "ำ´" else unicodedata.normalize("NFKC", c) for c in visible(word))
    return unicodedata.normalize("NFC", " ".join("".join(plain).lower().split()))


def _styled(text: str, style: str) -> str:
    """A style would romanise blindly the letters that the rules left."""
    if style == "usual" or not (left := letters_left(text)):
        return in_style(text, style)
    return "".join(c if c in left else in_style(c, style) for c in text)


def _tidied(pieces: Sequence[Piece]) -> Iterator[Piece]:
    """With no space at either end, or after another."""
    last = max((n for n, piece in enumerate(pieces) if piece.text.strip()), default=-1)
    before = " "
    for place, piece in enumerate(pieces[: last + 1]):
        text = piece.text.lstrip() if before.endswith(" ") else piece.text
        if text := (text.rstrip() if place == last else text):
            before = text
            yield piece._replace(text=text)


def _doubts(found: Sequence[Candidate], cause: str) -> Iterator[str]:
    if left := letters_left(found[0].text):
        yield f"No table has {', '.join(dict.fromkeys(left))}, so it stays as it is."
        return
    yield cause or "The letters alone do not decide."
    yield from (f"It may be {own.text} ({own.confidence:.0%})." for own in found[1:3])
