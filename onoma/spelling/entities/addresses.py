"""Cut an address into its divisions, street and numbered units, and put them in English order."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from onoma.language.terms import LanguageTerms, PartKind, TermEntry
from onoma.rerank.pool import GLOSSARY
from onoma.spelling.entities.parts import CutLine, PartFinder, Segment, TypedPart, added, cheapest
from onoma.spelling.entities.settings import COSTS, LIMITS

Parts = list[TypedPart]
HOUSE_NUMBER = "{}"
_BREAKS = ",;،؛、，|"
NUMERALS = "〇一二三四五六七八九十"
MARKERS = (PartKind.DIVISION, PartKind.STREET, PartKind.UNIT)


class Component(NamedTuple):
    """A name or a number, and the word that says what it is."""

    body: Parts
    marker: TypedPart | None = None

    @property
    def kind(self) -> PartKind | None:
        return self.marker.kind if self.marker else None

    @property
    def is_house_number(self) -> bool:
        is_number = bool(self.body) and all(part.kind == PartKind.NUMBER for part in self.body)
        return is_number and (not self.marker or self.marker.text == HOUSE_NUMBER)

    @property
    def has_name(self) -> bool:
        return any(part.kind in (PartKind.NAME, PartKind.PLACE) for part in self.body)

    def written(self) -> Parts:
        if not self.marker:
            return self.body
        before, _, after = (own.strip() for own in self.marker.text.partition("{}"))
        if self.kind == PartKind.STREET and not self.has_name and not after.startswith("-"):
            before, after = f"{before} {after}".strip(), ""
        if after and self.body and self.body[-1].text.endswith(after):
            # The table's name for a province may already end in that word.
            after = ""
        ends = [self.marker.written(before)] * bool(before), [self.marker.written(after)]
        return [*ends[0], *self.body, *ends[1] * bool(after or not before)]


def is_address(components: Sequence[Component], is_sure: Callable[[TypedPart], bool]) -> bool:
    """With no kind given. A lone division or landmark is spelled as any place is."""
    marked = [own for own in components if own.marker and own.body]
    numbered = any(part.source[:1].isdigit() for own in components for part in own.body)
    sure = [own for own in marked if own.marker and is_sure(own.marker)]
    places = [own for own in components[:2] if own.body and own.body[0].kind == PartKind.PLACE]
    if places[:1] == [*components[:1]] and (len(places) > 1 or len(marked) > 1):
        sure += marked
    return bool(sure or (marked and numbered)) and (len(components) > 1 or numbered)


def has_parted_words(text: str, terms: LanguageTerms) -> bool:
    """Of the scripts that are read by character, only Hangul has spaces between its words."""
    return terms.profile.scripts == ("HANGUL",) and " " in text.strip()


class SpacedAddresses:
    """Where words have spaces, an address keeps its order."""

    def __init__(self, finder: PartFinder) -> None:
        self._finder, self._terms = finder, finder.terms

    def components(self, line: CutLine) -> list[Component]:
        found, stretch = list[Component](), list[TypedPart]()
        for part in [*cheapest(len(line.atoms), lambda n: self._options(line, n)), added(",")]:
            if part.kind in (PartKind.SIGN, PartKind.JOINT) and part.text in _BREAKS:
                found += self._of_stretch(stretch)
                stretch = []
            else:
                stretch.append(part)
        return [self._named(line, own) for own in found]

    def arranged(self, components: Sequence[Component]) -> list[Parts]:
        groups: list[Parts] = []
        for before, own in zip([None, *components], components, strict=False):
            # A house number stays as near to its street as it stood.
            is_near = before and not (before.marker and own.marker) and own.body and before.body
            has_number = before and (own.is_house_number or before.is_house_number)
            if is_near and has_number and before and self._adjoin(before, own):
                groups[-1] += own.written()
            else:
                groups.append(own.written())
        return groups

    def _adjoin(self, before: Component, after: Component) -> bool:
        last, first = ([*own.body, *filter(None, [own.marker])] for own in (before, after))
        gap = min(part.start for part in first) - max(part.end for part in last)
        return gap <= 1 and PartKind.UNIT not in (before.kind, after.kind)

    def _options(self, line: CutLine, first: int) -> Iterator[Segment]:
        if not line.is_word(first):
            yield Segment(COSTS.term, 1, (line.copied(first),))
            return
        yield Segment(COSTS.unknown_word, 1, (line.part(PartKind.NAME, first, 1),))
        for size, text in self._finder.entries_at(line, first):
            term = TermEntry(PartKind.NAME, text, table=GLOSSARY)
            yield Segment(COSTS.glossary - size, size, (line.part(term.kind, first, size, term),))
        if added_word := self._finder.address_word(line.atoms[first].key):
            size = 1 + line.is_followed_by(first, ".")
            if self._may_mark(line, first, size, part := line.part(added_word.kind, first, size)):
                yield Segment(COSTS.learned_term, size, (part._replace(term=added_word),))
        for table in (self._terms.units, self._terms.of_addresses):
            for _, size, term, _ in line.terms_at(first, table):
                part = line.part(term.kind, first, size, term)
                is_plain = self._terms.key(part.source) in table.exact
                if is_plain and self._may_mark(line, first, size, part):
                    yield Segment(COSTS.term, size, (part,))

    def _may_mark(self, line: CutLine, first: int, size: int, part: TypedPart) -> bool:
        """A unit needs its number, and a letter with a capital is an initial."""
        if part.kind == PartKind.UNIT:
            after = first + size
            after += after < len(line.atoms) and line.atoms[after].text in "№#:"
            is_lettered = line.is_word(after) and len(line.atoms[after].text) == 1
            return line.is_number(after) or line.is_number(first - 1) or is_lettered
        return not (len(line.atoms[first].text) == 1 and part.source.isupper())

    def _of_stretch(self, parts: Parts) -> Iterator[Component]:
        body: Parts = []
        marker: TypedPart | None = None
        for place, part in enumerate(parts):
            following = parts[place + 1 : place + 2]
            is_unit = part.kind == PartKind.UNIT
            if part.kind in MARKERS and marker and not body and not is_unit:
                # The first word after a marker is the name's: Nasr City Street.
                body = [part._replace(kind=PartKind.NAME, term=None)]
            elif part.kind in MARKERS and not marker and self._closes(part, body, following):
                start = len(body) - 1 if is_unit else 0
                yield from [Component(body[:start])] * bool(start)
                yield Component(body[start:], part)
                body = []
            elif part.kind in MARKERS or self._starts_anew(part, body, marker):
                yield from [Component(body, marker)] * bool(body or marker)
                body, marker = ([], part) if part.kind in MARKERS else ([part], None)
            elif part.kind == PartKind.SIGN and marker and not body and marker.text != "{}":
                marker = marker._replace(end=part.end)
            else:
                body.append(part)
        yield from [Component(body, marker)] * bool(body or marker)

    def _closes(self, marker: TypedPart, body: Parts, following: Parts) -> bool:
        """Whether a marker belongs to what stands before it."""
        kinds = [part.kind for part in following]
        if not body or marker.kind == PartKind.UNIT:
            is_numbered = bool(body) and body[-1].kind == PartKind.NUMBER
            return is_numbered and PartKind.NUMBER not in kinds and len(marker.source) > 1
        if body[-1].kind != PartKind.NAME:
            return False
        is_adjective = self._finder.places.is_adjective(self._terms.key(body[-1].source))
        is_open = is_adjective and not marker.source.endswith(".")
        return self._terms.file.markers_follow or is_open or PartKind.NAME not in kinds

    def _starts_anew(self, part: TypedPart, body: Parts, marker: TypedPart | None) -> bool:
        """A number after a name is a house's, and one right after a marker is the name's."""
        if not body or part.kind == PartKind.SIGN or body[-1].text in ("-", "/"):
            return False
        if marker and marker.kind == PartKind.UNIT:
            return body[-1].kind != PartKind.SIGN
        has_name = any(own.kind == PartKind.NAME for own in body)
        if part.kind == PartKind.NUMBER:
            return has_name
        return body[-1].kind == PartKind.NUMBER and not marker and body[-1].text.isdigit()

    def _named(self, line: CutLine, own: Component) -> Component:
        """With each run of words as one name, or as the place that a table knows."""
        body: Parts = []
        for part in own.body:
            is_open = bool(body) and body[-1].kind == PartKind.NAME and not body[-1].term
            is_word = (part.kind == PartKind.NAME and not part.term) or part.text in ".-\"'״"
            if is_open and is_word:
                start = body[-1].start
                body[-1] = body[-1]._replace(end=part.end, source=line.text[start : part.end])
            else:
                body.append(part)
        if own.kind == PartKind.STREET or len(body) != 1 or body[0].term:
            return own._replace(body=body)
        words = [atom for atom in self._terms.atoms(body[0].source) if atom.key]
        is_adjective = self._finder.places.is_adjective(words[-1].key)
        if is_adjective and not (own.marker and own.marker.start > body[0].start):
            # Before область it describes a place, and elsewhere it is a town's own name.
            return own._replace(body=body)
        least = LIMITS.known_place if is_adjective else LIMITS.least_place
        if place := self._finder.places.named(words, least):
            body = [body[0]._replace(kind=PartKind.PLACE, term=place)]
        return own._replace(body=body)


class UnspacedAddresses:
    """Chinese, Japanese and Korean addresses start with the largest, and English with the house."""

    def __init__(self, finder: PartFinder, is_listed: Callable[[str], bool]) -> None:
        """`is_listed` tells the keys of further places, which only have a reading."""
        self._finder, self._terms, self._is_listed = finder, finder.terms, is_listed

    def components(self, line: CutLine) -> list[Component]:
        found: list[Component] = []
        body: Parts = []
        for part in cheapest(len(line.atoms), lambda place: self._options(line, place)):
            if part.kind in MARKERS:
                found.append(Component(body, part))
            elif part.kind == PartKind.JOINT:
                found.append(Component(body))
            else:
                body.append(part)
                continue
            body = []
        found = list(_with_buildings(line, [own for own in found if own.body]))
        return [*map(self._with_marker_read, [Component([]), *found], found)]

    def _with_marker_read(self, before: Component, own: Component) -> Component:
        """The 町 of a town is read with its name. It is a word of its own only in a county."""
        if not own.marker or own.marker.source not in self._terms.file.read_with_name.split():
            return own
        *others, name = own.body
        if name.kind == PartKind.NUMBER or name.is_fixed:
            return own
        is_town = before.marker is not None and before.marker.text.endswith("-gun")
        kind = PartKind.DIVISION if is_town else PartKind.PLACE
        whole = TypedPart(kind, name.start, own.marker.end, name.source + own.marker.source)
        return Component([*others, whole])

    def arranged(self, components: Sequence[Component]) -> list[Parts]:
        groups: list[Parts] = []
        numbers = 0
        for before, own in zip([None, *components], components, strict=False):
            parts = own.written()
            takes_number = before and (before.kind != PartKind.UNIT or before.is_house_number)
            if takes_number and own.is_house_number:
                parts = [added("-"), *parts] if numbers else parts
                groups[-1][numbers:numbers] = parts
                numbers += len(parts)
                continue
            numbers = 0
            if before and before.kind == own.kind == PartKind.STREET and not own.has_name:
                groups[-1] += parts
            else:
                groups.append(parts)
        return groups[::-1]

    def _options(self, line: CutLine, first: int) -> Iterator[Segment]:
        """Each is a whole component, which ends in its marker or in an added sign."""
        end = (added(""),)
        is_letter = len(text := line.atoms[first].text) == 1 and text.isascii() and text.isalpha()
        if line.is_number(first) or is_letter or text in NUMERALS:
            yield from self._numbered(line, first, ())
        if not line.is_word(first):
            part = line.copied(first)
            is_kept = part.kind != PartKind.SIGN
            yield Segment(COSTS.unknown_word, 1, (*[part] * is_kept, *end))
            return
        yield Segment(COSTS.by_characters[0], 1, (line.part(PartKind.NAME, first, 1), *end))
        entries = dict(self._finder.entries_at(line, first))
        for cost, size in self._names(line, first):
            name, after = self._name(line, first, size, entries), first + size
            cost -= COSTS.listed_division * (name.term is not None) + size * (size in entries)
            if self._may_end(line, after) or name.term:
                is_listed = not name.term and self._has_reading(line, first, size)
                yield Segment(cost - COSTS.listed_area * is_listed, size, (name, *end))
            for _, more, term, _ in line.terms_at(after, self._terms.of_addresses):
                if self._may_end(line, after + more):
                    own = (
                        name
                        if term.kind == PartKind.STREET
                        else self._placed(line, first, name, more)
                    )
                    if term.kind == PartKind.STREET and name.kind == PartKind.PLACE:
                        own = name._replace(kind=PartKind.NAME)
                    saved = COSTS.marker + COSTS.listed_division * (
                        own.kind != name.kind and not name.term
                    )
                    yield Segment(
                        cost - saved, size + more, (own, line.part(term.kind, after, more, term))
                    )
            if line.is_number(after) and line.touches(after) and self._has_spaces(line):
                for option in self._numbered(line, after, (name,)):
                    yield Segment(cost - COSTS.marker, size + option.size, option.parts)

    def _names(self, line: CutLine, first: int) -> Iterator[tuple[float, int]]:
        """Those of one script, and listed ones that mix scripts."""
        sizes = {size: cost for cost, size in line.unknown_runs(first)}
        for size, _ in line.runs(first, LIMITS.longest_place):
            if size not in sizes and self._has_reading(line, first, size):
                sizes[size] = COSTS.by_characters[-1]
        return ((cost, size) for size, cost in sizes.items())

    def _name(self, line: CutLine, first: int, size: int, entries: dict[int, str]) -> TypedPart:
        if size in entries:
            term: TermEntry | None = TermEntry(PartKind.NAME, entries[size], table=GLOSSARY)
        else:
            term = self._finder.places.named(line.atoms[first : first + size], float("inf"))
        return line.part(term.kind if term else PartKind.NAME, first, size, term)

    def _placed(self, line: CutLine, first: int, name: TypedPart, more: int) -> TypedPart:
        """As a place if a table has it, with or without the marker that follows."""
        size = len(self._terms.atoms(name.source))
        if name.term:
            return name
        if place := self._finder.places.named(line.atoms[first : first + size], LIMITS.known_place):
            return name._replace(kind=PartKind.PLACE, term=place)
        is_listed = self._has_reading(line, first, size + more)
        return name._replace(kind=PartKind.PLACE) if is_listed else name

    def _has_reading(self, line: CutLine, first: int, size: int) -> bool:
        words = line.atoms[first : first + size]
        is_established = any(self._finder.places.among(words))
        return size > 1 and (is_established or self._is_listed("".join(w.key for w in words)))

    def _has_spaces(self, line: CutLine) -> bool:
        return has_parted_words(line.text, self._terms)

    def _may_end(self, line: CutLine, after: int) -> bool:
        """Where the writer has parted the words, a component ends with one."""
        return not (self._has_spaces(line) and line.touches(after) and line.is_word(after))

    def _numbered(
        self, line: CutLine, first: int, name: tuple[TypedPart, ...]
    ) -> Iterator[Segment]:
        size = 1
        if not line.is_word(first):
            number = line.copied(first)
        else:
            while first + size < len(line.atoms) and line.atoms[first + size].text in NUMERALS:
                size += 1
            number = line.part(PartKind.NUMBER, first, size)
            number = number.written(_value(number.source))
        tables = [self._terms.units] * (not name) + [self._terms.of_addresses] * line.is_number(
            first
        )
        for table in tables:
            for _, more, term, _ in line.terms_at(first + size, table):
                marker = line.part(term.kind, first + size, more, term)
                is_spoken = name and marker.source in self._terms.file.spoken_before.split()
                body = self._spoken(number) if is_spoken else number
                yield Segment(0 if name else COSTS.term, size + more, (*name, body, marker))

    def _spoken(self, number: TypedPart) -> TypedPart:
        spoken = self._terms.file.readings.get(number.text)
        return number.written(f"{number.text}({spoken})") if spoken else number


def _with_buildings(line: CutLine, components: Sequence[Component]) -> Iterator[Component]:
    """Bare words after the house's number are the name of a building."""
    number = next(
        (n for n, own in enumerate(components) if own.is_house_number and n), len(components)
    )
    yield from components[:number]
    for is_bare, run in groupby(components[number:], lambda own: not own.marker and own.has_name):
        own = list(run)
        start, end = own[0].body[0].start, own[-1].body[-1].end
        building = TypedPart(PartKind.INSTITUTION, start, end, line.text[start:end])
        yield from [Component([building])] if is_bare else own


def _value(numerals: str) -> str:
    tens, has_ten, ones = numerals.partition("十")
    digits = ["".join(str(int(unicodedata.numeric(c))) for c in own) for own in (tens, ones)]
    return (digits[0] or "1") + (digits[1] or "0") if has_ten else digits[0]
