"""Tell an organisation by its parts, and put them in English order.

A name is one or more bodies, each with its generic word. `Lanzhou Institute of Chemical Physics`
has a lead, that word, and fields. A company's fields precede the word, and its legal form is last.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile, groupby, pairwise

from onoma.language.countries import find_country
from onoma.language.parts import DOTS
from onoma.language.terms import LANGUAGE_TERMS, LanguageTerms, PartKind, ends_in
from onoma.lexicon.own_words import OwnWords
from onoma.spelling.entities.parts import TypedPart, added
from onoma.spelling.entities.settings import LIMITS

Parts = list[TypedPart]
DEDICATION = "named after"
QUOTES = "\"'«»“”„‟‘’「」『』《》〈〉״"
_PROPER = (PartKind.NAME, PartKind.PLACE, PartKind.INSTITUTION)
_BETWEEN_FIELDS = ("and", ",", "&")


class OrganizationGrammar:
    def __init__(self, terms: LanguageTerms, own_words: OwnWords | None) -> None:
        self._terms, self._english, self._own_words = terms, terms.target, own_words
        self._adjective = re.compile(terms.target.adjective)

    def is_organization(self, parts: Sequence[TypedPart]) -> bool:
        """With no kind given. Many a person's name has a word that is also a term."""
        words = [part for part in parts if part.kind != PartKind.SIGN]
        kinds = [part.kind for part in words]
        forms = (part for part in words if part.kind == PartKind.LEGAL_FORM)
        if not all(map(self._only_looks_inflected, forms)) or kinds[:1] == [PartKind.INSTITUTION]:
            return len(words) > 1
        if self._terms.by_character:
            return self._ends_as_one(parts) or self._is_described(parts)
        has_field = any(own.kind == PartKind.FIELD and self._is_sure(own) for own in words)
        for place, part in enumerate(words):
            if part.kind == PartKind.GENERIC and len(words) > 1:
                is_placed = not place or part.source.islower() or self._terms.file.markers_follow
                is_placed |= PartKind.JOINT in kinds
                # People bear such words as surnames, and then with a capital.
                key = self._terms.key(part.source)
                is_plain = not place or part.source.islower()
                is_plain &= key not in self._terms.given_names
                if (
                    has_field
                    or (is_placed and self._is_sure(part))
                    or (is_plain and self._is_listed(part))
                ):
                    return True
        return len(words) > 1 and self._is_last_trade(words[-1]) and self._is_sure(words[-1])

    def is_short_name(self, parts: Sequence[TypedPart]) -> bool:
        """Whether a word looks like a company's everyday name: 현대모비스, SK하이닉스.

        A foreigner's name may look so by chance.
        """
        (first, *rest), terms = parts, self._terms
        is_parted = any(part.source in DOTS + "=＝-" for part in parts)
        if not terms.by_character or is_parted or first.is_fixed:
            return False
        size, is_one_word = sum(len(own.source) for own in rest), _is_one_word(parts)
        if first.kind == PartKind.NAME and first.term and len(first.text) > 1:
            if not first.text.isupper():
                # In characters, 格力 opens Gregory too, so a known word must follow.
                may_go_on = terms.file.any_trade_ends and size > 1 and is_one_word
                is_sure = self._is_sure(first) and (not rest or may_go_on)
                return is_sure or (self._is_listed(first) and size > 1 and bool(rest[-1].term))
            # Letters that are spelled out, as 에스케이 is, make words too.
            is_clear = first.source.isascii() or len(first.source) > 3 or all(p.term for p in rest)
            if rest and is_clear and is_one_word:
                return True
        last = parts[-1]
        is_trade = last.kind in (PartKind.FIELD, PartKind.GENERIC) and self._is_listed(last)
        is_trade &= len(last.source) > 1 and terms.key(last.source) not in terms.given_names
        has_name = bool(rest) and len(first.source) > 1
        return terms.file.any_trade_ends and is_trade and has_name and is_one_word

    def is_company(self, parts: Sequence[TypedPart]) -> bool:
        return any(
            (part.kind == PartKind.LEGAL_FORM and bool(part.text))
            or (part.kind == PartKind.GENERIC and ends_in(part.text, self._english.company_words))
            for part in parts
        ) or not any(part.kind == PartKind.GENERIC for part in parts)

    def arranged(self, found: Sequence[TypedPart]) -> Parts:
        """Every part but the quotes is kept."""
        parts = _with_people(_with_brands(list(found)))
        forms = [part for part in parts if part.kind == PartKind.LEGAL_FORM]
        parts = _trimmed([part for part in parts if part.kind != PartKind.LEGAL_FORM])
        if not any(part.kind in (PartKind.GENERIC, PartKind.INSTITUTION) for part in parts):
            # Nothing else says what kind of body it is.
            forms = [own if own.text else _in_other_form(own) for own in forms]
        is_company = self.is_company([*parts, *forms])
        parts = [self._as_division(part, is_company) for part in parts]
        if self._terms.by_character:
            return self._largest_first(parts, forms, is_company)
        bodies = [self._body(own, is_company) for own in self._bodies(parts)]
        has_quotes = any(part.source in QUOTES for part in found if part.kind == PartKind.SIGN)
        if has_quotes and len(bodies) > 1 and not any(own.kind in _PROPER for own in bodies[0]):
            # What stands before the quotes says only what kind of body it is.
            bodies = [[*bodies[1], *bodies[0]], *bodies[2:]]
        is_branch = ends_in(bodies[-1][-1].text, "branch") if bodies[-1] else False
        return [*_between(bodies, "," if is_branch else "of the"), *forms]

    def _ends_as_one(self, parts: Sequence[TypedPart]) -> bool:
        closed = next((n for n, own in enumerate(parts) if n and own.text == "("), len(parts))
        *others, last = parts if parts[-1].text != ")" else parts[:closed]
        others = [part for part in others if part.kind != PartKind.SIGN]
        if not others or not (last.kind == PartKind.GENERIC or self._is_last_trade(last)):
            return False
        has_field = others[-1].kind in (PartKind.FIELD, PartKind.GENERIC)
        is_foreign = any(part.source in DOTS for part in parts) or (
            not self._is_sure(last) and len(last.source) > 1
        )
        if len(last.source) == 1 or is_foreign:
            is_long = len(last.source) > 1 and len(others) > 1 and others[0].kind == PartKind.PLACE
            return is_long or (has_field and len(others[-1].source) > 1)
        # One character before a term is a surname.
        return sum(len(part.source) for part in others) > 1

    def _is_described(self, parts: Sequence[TypedPart]) -> bool:
        terms = [
            part
            for part in parts
            if part.kind in (PartKind.FIELD, PartKind.GENERIC) and len(part.source) > 1
            if self._is_sure(part)
        ]
        size = sum(len(part.source) for part in parts)
        is_long = size >= LIMITS.shortest_described and all(own.source not in DOTS for own in parts)
        has_generic = any(part.kind == PartKind.GENERIC for part in terms)
        return is_long and (has_generic or len(terms) > 1)

    def _is_sure(self, part: TypedPart) -> bool:
        return self._is_listed(part) and self._terms.key(part.source) not in self._terms.also_names

    def _is_listed(self, part: TypedPart) -> bool:
        is_term = part.term is not None and part.term.table == LANGUAGE_TERMS
        return is_term and not self._only_looks_inflected(part)

    def _only_looks_inflected(self, part: TypedPart) -> bool:
        """A name that natives bear may share a term's stem: Муза is no museum."""
        if self._terms.by_character or not self._own_words:
            return False
        key = self._terms.key(part.source)
        return key not in self._terms.of_organizations.exact and self._own_words.commonness(key) > 0

    def _is_last_trade(self, part: TypedPart) -> bool:
        return part.kind == PartKind.FIELD and ends_in(part.text, self._english.last_trades)

    def _is_adjective(self, part: TypedPart) -> bool:
        is_word = part.kind == PartKind.FIELD and bool(part.text)
        # A generic word that describes another: University Hospital.
        return is_word and (
            self._adjective.fullmatch(part.text.lower().split()[-1]) is not None
            or (
                self._terms.file.adjectives_follow
                and ends_in(part.text, self._english.generic_words)
            )
        )

    def _is_scope(self, part: TypedPart) -> bool:
        """Whether it describes the whole body wherever it stands, as National and Jordanian do."""
        is_listed = ends_in(part.text, self._english.scopes) or bool(find_country(part.text))
        return part.kind == PartKind.FIELD and is_listed

    def _as_division(self, part: TypedPart, is_company: bool) -> TypedPart:
        if part.kind != PartKind.DIVISION:
            return part
        word = (part.term and part.term.other) or part.text.replace("{}", "").strip()
        return part.written("" if is_company or word.startswith("-") else word)

    def _preposition(self, generic: Sequence[TypedPart], fields: Sequence[TypedPart]) -> str:
        """That which leads from a generic word to these fields, if they follow it."""
        english, word = self._english, " ".join(part.text for part in generic)
        if ends_in(word, english.with_for):
            return "for"
        is_noun = not self._is_adjective(fields[-1])
        has_noun = is_noun or bool(fields[-1].term and fields[-1].term.other)
        follows = (has_noun and ends_in(word, english.with_of)) or (
            is_noun and ends_in(word, english.with_of_before_a_noun)
        )
        return "of" * follows

    def _largest_first(self, parts: Parts, forms: Parts, is_company: bool) -> Parts:
        """Chinese, Japanese and Korean end each body with its generic word, the parent first."""
        if is_company:
            if [n for n, own in enumerate(parts) if own.kind == PartKind.GENERIC] == [
                0
            ] and not forms:
                parts = [*parts[1:], parts[0]]
            after = [part for part in parts if forms and part.start > forms[-1].start > 0]
            rest = parts[: len(parts) - len(after)]
            return [*rest, *forms, *[added(",")] * bool(after and rest), *after]
        bodies: list[Parts] = [[]]
        for part, following in pairwise([*parts, added("")]):
            bodies[-1].append(part)
            is_end = part.kind in (PartKind.GENERIC, PartKind.INSTITUTION)
            if is_end and following.kind not in (PartKind.GENERIC, PartKind.SIGN):
                bodies.append([])
        *named, rest = bodies
        named = [self._with_fields_last(body) for body in named]
        if len(named) > 1 and ends_in(named[-1][-1].text, "hospital school clinic"):
            return [*_between(named, ""), *rest, *forms]
        return [*_between(named[::-1], ","), *rest, *forms]

    def _with_fields_last(self, body: Parts) -> Parts:
        end = start = len(body) - 1
        while start and body[start - 1].kind in (PartKind.FIELD, PartKind.JOINT):
            start -= 1
        while start < end and ends_in(body[start].text, self._english.scopes):
            start += 1
        lead, fields, generic = body[:start], body[start:end], body[end:]
        if ends_in(generic[0].text, self._english.with_a_people):
            lead = [*map(_in_other_form, lead[:1]), *lead[1:]]
        word, of, subject = generic[0].text.partition(" of ")
        if fields and of:
            return [*lead, generic[0].written(word + " of"), *fields, generic[0].written(subject)]
        if not fields or not (preposition := self._preposition(generic, fields)):
            return [*lead, *fields, *generic]
        return [*lead, *generic, added(preposition), *_as_nouns(fields)]

    def _bodies(self, parts: Parts) -> Iterator[Parts]:
        """A later generic word opens the parent's name, with any adjectives before it."""
        body: Parts = []
        for part in parts:
            has_generic = any(own.kind == PartKind.GENERIC for own in body)
            if part.kind == PartKind.GENERIC and has_generic:
                is_listed = body[-1].kind == PartKind.GENERIC or body[-1].text == "and"
                if is_listed or self._is_no_parent(part):
                    part = part._replace(kind=PartKind.FIELD)
                else:
                    start = len(body)
                    while not self._terms.file.adjectives_follow and (
                        self._is_adjective(body[start - 1]) or self._is_place_word(body[start - 1])
                    ):
                        start -= 1
                    yield _trimmed(body[:start])
                    body, part = body[start:], part._replace(joint="")
            body.append(part)
        yield body

    def _is_no_parent(self, part: TypedPart) -> bool:
        """A parent's word has no article, since its own name follows: جامعة, but الجامعة."""
        forms = self._terms.without_prefix(self._terms.atoms(part.source)[0])
        is_definite = any(not joint for joint, _ in list(forms)[1:])
        return is_definite or part.joint in ("and", "for") or self._terms.file.markers_follow

    def _is_place_word(self, part: TypedPart) -> bool:
        is_adjective = re.fullmatch(self._terms.file.place_adjective, self._terms.key(part.source))
        return part.kind == PartKind.PLACE and bool(is_adjective)

    def _body(self, parts: Parts, is_company: bool) -> Parts:
        at = next((n for n, part in enumerate(parts) if part.kind == PartKind.GENERIC), None)
        if at is None:
            return self._fields(_with_joints(parts), "")
        before, generic, after = parts[:at], parts[at : at + 1], _with_joints(parts[at + 1 :])
        if after and after[0].text == "of" and after[0].end:
            return [*before, *generic, *after]
        lead, adjectives, fields, where = self._sorted(after)
        lead = [*(p for p in lead if p.is_person), *before, *(p for p in lead if not p.is_person)]
        if not self._terms.file.adjectives_follow and before:
            names = [own for own in lead if own.start > generic[0].start and own.kind in _PROPER]
            lead = [*names, *(own for own in lead if own not in names)]
        word, places = generic[0].text, [own for own in lead if own.kind == PartKind.PLACE]
        is_of_a_place = ends_in(word, self._english.with_of_before_a_noun + " bank embassy")
        if is_of_a_place and lead == places != before and not (fields or adjectives or where):
            return [*generic, added("of"), *places]
        content = _without_opening_joint(fields)
        preposition = (
            self._preposition(generic, self._fields(content, ""))
            if content and not is_company
            else ""
        )
        if not preposition and content and ends_in(word, self._english.with_of) and not is_company:
            preposition = "of"
        if not content and not lead and adjectives and ends_in(word, "ministry department"):
            content, adjectives, preposition = adjectives, [], "of"
        spent = [own.written("") for own in fields[: len(fields) - len(content)]]
        if preposition:
            rest = _as_nouns(self._fields(content, "of"))
            return [*lead, *adjectives, *generic, *spent, added(preposition), *rest, *where]
        if where and where[0].text == "of":
            lead, where = [*where[1:], *lead], []
        return [*lead, *adjectives, *spent, *self._fields(content, ""), *generic, *where]

    def _sorted(self, after: Parts) -> tuple[Parts, Parts, Parts, Parts]:
        """What follows a generic word: its names, its adjectives, its fields, and where it is."""
        lead, adjectives, fields, where = (list[TypedPart]() for _ in range(4))
        if after and after[-1].kind == PartKind.PLACE and len(after) > 1:
            if after[-2].text in ("in", "of", ","):
                after, where = after[:-2], after[-2:]
            elif after[-2].kind == PartKind.FIELD and not self._terms.file.adjectives_follow:
                after, where = after[:-1], [added("of"), after[-1]]
        for place, part in enumerate(after):
            before = after[place - 1] if place else None
            is_bound = before is not None and before.kind == PartKind.JOINT and before.text != ""
            is_word = part.source.islower() or self._is_place_word(part)
            is_name = part.kind in _PROPER and not is_word
            if part.is_person or (is_name and not is_bound):
                lead.append(part)
            elif is_name and before and before.text == "and" and after[place - 2] in lead[-1:]:
                lead += [fields.pop(), part]
            elif part.kind in (PartKind.NUMBER, PartKind.SIGN) and part.text != "," and not fields:
                (lead if self._is_among(lead, after[place + 1 :]) else where).append(part)
            elif self._terms.file.adjectives_follow and (
                self._is_scope(part) or (not fields and self._is_adjective(part))
            ):
                adjectives.insert(0, part)
            else:
                fields.append(part._replace(is_doubtful=part.kind == PartKind.NAME))
        return lead, adjectives, fields, where

    def _is_among(self, lead: Parts, rest: Parts) -> bool:
        """Whether a sign or a number is part of a name, and not the body's own number."""
        return bool(lead) or any(part.kind in _PROPER and not part.is_person for part in rest)

    def _fields(self, parts: Parts, joint: str) -> Parts:
        """Each run of nouns and adjectives as English has it. `joint` may part two nouns."""
        ordered: Parts = []
        for is_field, run in groupby(parts, lambda part: part.kind == PartKind.FIELD):
            own = list(run)
            if is_field and self._terms.file.adjectives_follow:
                ordered += own[::-1]
            elif is_field and joint and not self._terms.file.markers_follow:
                ordered.append(own[0])
                for before, part in pairwise(own):
                    ordered += [*[added(joint)] * (not self._is_adjective(before)), part]
            else:
                ordered += own
        return ordered


def _is_one_word(parts: Sequence[TypedPart]) -> bool:
    return all(one.end == other.start for one, other in pairwise(parts))


def _with_brands(parts: Parts) -> Parts:
    """Without the quotes. In quotes, one word is a name whatever it means, and so are several that
    all have capitals: «Наука», «Нова Пошта».
    """
    quotes = [
        n for n, part in enumerate(parts) if part.kind == PartKind.SIGN and part.source in QUOTES
    ]
    for start, end in pairwise(quotes):
        inside = parts[start + 1 : end]
        is_enclosed = bool(inside) and (parts[start].end, parts[end].start) == (
            inside[0].start,
            inside[-1].end,
        )
        kinds = (PartKind.FIELD, PartKind.GENERIC) if len(inside) == 1 else (PartKind.FIELD,)
        is_brand = all(
            own.kind in kinds and own.source.isalpha() and not own.is_fixed for own in inside
        ) and (len(inside) == 1 or all(own.source.istitle() for own in inside))
        if is_enclosed and is_brand:
            parts[start + 1 : end] = [own._replace(kind=PartKind.NAME, term=None) for own in inside]
    return [own for own in parts if own.kind != PartKind.SIGN or own.source not in QUOTES + DOTS]


def _with_people(parts: Parts) -> Parts:
    """Those after whom it is named, each as one part."""
    kept: Parts = []
    for part in parts:
        is_open = bool(kept) and kept[-1].is_person
        is_listed = part.kind == PartKind.NAME and part.term is not None
        is_word = (
            (part.kind in _PROPER and not is_listed)
            or part.text == "-"
            or (is_open and not kept[-1].source)
        )
        if part.kind == PartKind.JOINT and part.text == DEDICATION:
            kept += [part.written(""), TypedPart(PartKind.NAME, 0, 0, is_person=True)]
        elif is_open and not kept[-1].source:
            kept[-1] = part._replace(kind=PartKind.NAME, term=None, is_person=True)
        elif is_open and is_word and not (part.kind == PartKind.PLACE and _is_whole(kept[-1])):
            gap = " " * (part.start > kept[-1].end)
            kept[-1] = kept[-1]._replace(end=part.end, source=kept[-1].source + gap + part.source)
        else:
            kept.append(part)
    return [part for part in kept if part.end]


def _is_whole(person: TypedPart) -> bool:
    return " " in person.source and not person.source.endswith(".")


def _with_joints(parts: Parts) -> Parts:
    """With the meaning of each prefix as a word before its part."""
    return [
        own
        for part in parts
        for own in (*[added(part.joint)] * bool(part.joint), part._replace(joint=""))
    ]


def _without_opening_joint(fields: Parts) -> Parts:
    return list(dropwhile(lambda part: part.kind == PartKind.JOINT and part.text != "and", fields))


def _in_other_form(part: TypedPart) -> TypedPart:
    return part.written(part.term.other) if part.term and part.term.other else part


def _as_nouns(fields: Parts) -> Parts:
    """The last word of each field: Agricultural University, but Ministry of Agriculture."""
    return [
        _in_other_form(part) if after is None or after.text in _BETWEEN_FIELDS else part
        for part, after in zip(fields, [*fields[1:], None], strict=True)
    ]


def _trimmed(parts: Parts) -> Parts:
    """Without the commas at its ends, and the brackets that held only a legal form."""
    for place in reversed(range(len(parts) - 1)):
        if [part.text for part in parts[place : place + 2]] == ["(", ")"]:
            parts = parts[:place] + parts[place + 2 :]
    while parts and parts[-1].text in (",", ".", "-"):
        parts = parts[:-1]
    return parts[1:] if parts and parts[0].text in (",", ".") else parts


def _between(bodies: Sequence[Parts], joint: str) -> Parts:
    return [part for n, body in enumerate(bodies) for part in [*[added(joint)] * bool(n), *body]]
