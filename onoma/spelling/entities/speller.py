"""From a line to its English, if it is an organisation or an address.

1. Parse. The line is cut into typed parts, as an organisation (`parts`) and as an address
   (`addresses`). With no kind given, those parts say whether it is either.
2. Order. The parts are put as English has them (`organizations`, `addresses`).
3. Spell. Terms and places come from tables, and the rest is spelled (`proper_names`).
4. Write. An institution that the bundle lists gets its own name first.

Any other line goes to the speller of names.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from anyascii import anyascii

from onoma.language.terms import PartKind, TermEntry
from onoma.lexicon.organizations import LEARNED
from onoma.rerank.cover import covers_line
from onoma.rerank.pool import GLOSSARY
from onoma.rerank.resources import Resources
from onoma.results import Candidate, Explanation, Piece, Result
from onoma.spelling.entities.parser import EntityParser, ParsedEntity
from onoma.spelling.entities.parts import LISTED_INSTITUTIONS, TypedPart
from onoma.spelling.entities.proper_names import (
    PartRequest,
    PartSpelling,
    ProperNames,
    Spell,
    SpelledPart,
    request_of,
)
from onoma.spelling.entities.settings import RISKS
from onoma.spelling.kanji import KanjiReader
from onoma.spelling.options import Item, SpellOptions
from onoma.spelling.risk import RISKY
from onoma.spelling.speller import rounded
from onoma.spelling.writing import pieces_in_style

_MOST_WAYS = 10
_NO_SPACE_BEFORE, _NO_SPACE_AFTER = tuple(",.;:)]-/"), tuple("([-/#")


class _Way(NamedTuple):
    chance: float
    changed: tuple[tuple[int, PartSpelling], ...]
    """By their places, the parts that do not have their first spelling."""


class EntitySpeller:
    def __init__(
        self, resources: Resources, parser: EntityParser, spell: Spell, kanji: KanjiReader | None
    ) -> None:
        """`spell` takes all other lines, and the names inside these."""
        self._parser, self._spell, self._source = parser, spell, resources.source
        self._resources, self._kanji = resources, kanji

    @cached_property
    def _names(self) -> ProperNames:
        return ProperNames(self._resources, self._parser.terms, self._spell, self._kanji)

    def results(self, items: Sequence[Item], options: SpellOptions) -> list[Result]:
        entities = [self._parsed(text, options.kind) for text, _ in items]
        others = [item for item, entity in zip(items, entities, strict=True) if not entity]
        if len(others) == len(items):
            return self._spell(items, options)
        requests = [
            _requests(entity, country) if entity else []
            for entity, (_, country) in zip(entities, items, strict=True)
        ]
        names = self._names.spelled([own for line in requests for own in line if own])
        spelled = iter(self._spell(others, options))
        return [
            _result(text, entity, [own and names[own] for own in line], options)
            if entity
            else next(spelled)
            for (text, _), entity, line in zip(items, entities, requests, strict=True)
        ]

    def _parsed(self, text: str, kind: str) -> ParsedEntity | None:
        entity = self._parser.parse(text, kind)
        parts = entity.parts if entity else []
        spans = [(part.start, part.end) for part in parts]
        has_text = any(part.text for part in parts if part.kind != PartKind.SIGN)
        is_whole = has_text and covers_line(text, spans, self._source)
        return entity if entity and (entity.listed or is_whole) else None


def _requests(entity: ParsedEntity, country: str) -> list[PartRequest | None]:
    return [
        None if part.term else request_of(part, after, country, entity.kind)
        for part, after in zip(entity.parts, [*entity.parts[1:], None], strict=False)
    ]


def _result(
    text: str, entity: ParsedEntity, names: Sequence[SpelledPart | None], options: SpellOptions
) -> Result:
    parts = entity.parts
    spelled = [own or _of_term(part) for part, own in zip(parts, names, strict=True)]
    spelled = [
        _doubted(own) if p.is_doubtful else own for p, own in zip(parts, spelled, strict=True)
    ]
    candidates = (
        [_candidate(parts, spelled, way, options) for way in _ways(spelled)] if parts else []
    )
    risk = 1 - math.prod([1 - own.risk for own in spelled])
    doubts = list(_doubts(parts, spelled))
    if entity.listed:
        term = TermEntry(PartKind.INSTITUTION, entity.listed, table=LISTED_INSTITUTIONS)
        whole = TypedPart(term.kind, 0, len(text), text.strip(), term)
        (risk, chance), doubts = RISKS.institution, []
        first = _candidate([whole], [_of_term(whole)], _Way(chance, ()), options)
        candidates = [
            first,
            *(replace(c, confidence=c.confidence * (1 - chance)) for c in candidates),
        ]
    distinct = {own.text.lower(): own for own in reversed(candidates) if own.text}
    kept = sorted(distinct.values(), key=candidates.index)
    total = sum(own.confidence for own in kept) or 1
    kept = [replace(c, score=math.log(max(c.confidence / total, math.ulp(0)))) for c in kept]
    doubts = doubts or ["It has many parts, each of which may be worded otherwise."]
    told = tuple(doubts) if options.explain and risk >= RISKY else ()
    return rounded(Result(text, tuple(kept[: options.nbest]), "", risk, told))


def _of_term(part: TypedPart) -> SpelledPart:
    term = part.term or TermEntry(part.kind, part.source)
    risk, chance = RISKS.listed
    if term.table in ("", GLOSSARY) or part.kind in (PartKind.DIVISION, PartKind.UNIT):
        risk, chance = 0.0, 1.0
    elif term.table == LEARNED:
        risk, chance = RISKS.weak if term.is_weak else RISKS.learned
    text = anyascii(term.text) if part.kind == PartKind.NUMBER else term.text
    spellings = [PartSpelling(text, chance, term.table)]
    if part.kind == PartKind.LEGAL_FORM and term.other:
        share = RISKS.second_form
        spellings = [
            PartSpelling(own, chance * p, term.table)
            for own, p in ((text, 1 - share), (term.other, share))
        ]
    return SpelledPart(spellings, risk)


def _doubted(own: SpelledPart) -> SpelledPart:
    risk, chance = RISKS.unknown_word
    spellings = [spelling._replace(chance=spelling.chance * chance) for spelling in own.spellings]
    return SpelledPart(spellings, max(own.risk, risk))


def _ways(spelled: Sequence[SpelledPart]) -> list[_Way]:
    """The first spelling of every part, and then the likeliest with one part changed."""
    best = math.prod([own.spellings[0].chance for own in spelled])
    others = [
        _Way(best * min(1, other.chance / (own.spellings[0].chance or 1)), ((place, other),))
        for place, own in enumerate(spelled)
        for other in own.spellings[1:]
    ]
    return [_Way(best, ()), *sorted(others, key=lambda way: -way.chance)[: _MOST_WAYS - 1]]


def _candidate(
    parts: Sequence[TypedPart], spelled: Sequence[SpelledPart], way: _Way, options: SpellOptions
) -> Candidate:
    changed, pieces, explanation = dict(way.changed), list[Piece](), []
    last, previous = "", None
    for place, (part, own) in enumerate(zip(parts, spelled, strict=True)):
        spelling = changed.get(place, own.spellings[0])
        if text := spelling.text:
            if last and not _is_tight(last, text, previous, part):
                pieces.append(Piece(" ", 0, 0))
            last, previous = text, part
        pieces.append(Piece(text, part.start, part.end))
        if options.explain and part.end and part.kind != PartKind.SIGN:
            found_by = (spelling.found_by,) * bool(spelling.found_by)
            explanation.append(
                Explanation(part.source, text, found_by, (), (), taken_for=f"as {part.kind}")
            )
    if options.style != "usual":
        pieces = pieces_in_style(pieces, options.style)
    written = "".join([piece.text for piece in pieces])
    kept = tuple(pieces) if options.pieces else ()
    return Candidate(written, 0, way.chance, explanation=tuple(explanation), pieces=kept)


def _is_tight(last: str, text: str, before: TypedPart | None, part: TypedPart) -> bool:
    if before and before.kind == part.kind == PartKind.NUMBER:
        return False
    # Latin letters, signs and digits that stood together stay so: AT&T, 3M.
    are_copied = before and all(own.term and not own.term.table for own in (before, part))
    touch = before and are_copied and before.end == part.start > 0 and last[-1] != ","
    return bool(touch) or text.startswith(_NO_SPACE_BEFORE) or last.endswith(_NO_SPACE_AFTER)


def _doubts(parts: Sequence[TypedPart], spelled: Sequence[SpelledPart]) -> Iterator[str]:
    for part, own in zip(parts, spelled, strict=True):
        text = own.spellings[0].text
        if part.is_doubtful:
            yield f"No table has {part.source}, so it is only written out: it may be a word."
        elif own.risk >= RISKY and part.term:
            yield f"{text} was learned for {part.source} from few examples."
        elif own.risk >= RISKY:
            rivals = "".join(f", or {other.text}" for other in own.spellings[1:2])
            yield f"{part.source} may be {text}{rivals}, or something else."
