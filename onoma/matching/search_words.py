"""The words by which a name is sought in a list, and under which a list files it."""

from onoma.language.parts import GIVEN
from onoma.matching.matcher import Matcher
from onoma.matching.organizations.reading import OrganizationName
from onoma.matching.organizations.settings import WordKind
from onoma.matching.reading import ComparedName, ComparedPart, PartSpan
from onoma.matching.words import SOURCE, ComparedWord

_UNSOUGHT = (WordKind.JOINT, WordKind.LEGAL_FORM, WordKind.EMPTY)
_SPELLINGS_FILED = 5


def sought_ways(matcher: Matcher, text: str, kind: str) -> list[ComparedName]:
    """Ways to read a query that differ in their words, and not just in their order."""
    if matcher.is_organization(text, kind):
        return [as_words(matcher, way) for way in matcher.organizations.ways(text)]
    ways = matcher.reader.ways(text, SOURCE)
    likely = [way for way in ways if way.doubt < 4]
    return list({frozenset(part.word for part in way.parts): way for way in likely}.values())


def further_words(matcher: Matcher, text: str) -> list[ComparedWord]:
    """In Latin letters: an East Asian name's parts, and an organisation's translated words."""
    if text.isascii():
        ways = matcher.reader.ways(text, SOURCE)[1:] if "X" in text and text.isupper() else ()
        return [part.word for way in ways for part in way.parts]
    words, side = matcher.words, matcher.organizations.side_of(text)
    if side is None:
        return []
    names = list[ComparedName]()
    if matcher.organizations.may_be_one(text, side) and matcher.is_organization(text, ""):
        names = [as_words(matcher, way) for way in matcher.organizations.ways(text)]
    elif words.romanizations[side].has_syllables or words.romanizations[side].has_kanji(text):
        names = [way for way in matcher.reader.ways(text, side) if way.order == "surname first"]
    found = [span.word for name in names for span in name.spans if span.stop - span.start == 1]
    spelled = words.spellings.many(word for word in found if word.role)
    latin = [own for forms in spelled.values() for own in list(forms)[:_SPELLINGS_FILED]]
    return [*latin, *(word._replace(role="") for word in found)]


def as_words(matcher: Matcher, name: OrganizationName) -> ComparedName:
    """An organisation's telling words, each with its translation, in the form of a person's."""
    words, parts, spans, after = matcher.words, list[ComparedPart](), list[PartSpan](), 0
    latin, rules = words.latin, words.romanizations[name.side]
    for span in sorted(name.spans, key=lambda own: (own.start, not own.english, own.stop)):
        units = name.units[span.start : span.stop]
        if span.start < after or units[0].kind in _UNSOUGHT:
            continue
        text, after = "".join([unit.text for unit in units]), span.stop
        word = span.word or ComparedWord(min(span.keys, default=text), latin)
        if units[0].character and (rules.has_syllables or rules.has_kanji(text)):
            word = ComparedWord("".join([unit.character for unit in units]), name.side, GIVEN)
        english = words.profiles[latin].letters(span.english).split()
        forms = [word, *(ComparedWord(own, latin) for own in english if len(own) > 3)]
        forms += [span.word] if span.word and word.role and not english else []
        spans += [PartSpan(len(parts), len(parts) + 1, own) for own in forms]
        parts.append(ComparedPart(text, word, "name"))
    return ComparedName(tuple(parts), tuple(spans))
