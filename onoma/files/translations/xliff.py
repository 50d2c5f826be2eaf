"""XLIFF 1.2 and 2.x, with the locks that translation tools add."""

from collections.abc import Iterator

from onoma.files.translations.inline_tags import InlineText
from onoma.files.translations.original import OriginalFile
from onoma.files.translations.units import TranslationUnit, Wording
from onoma.files.translations.xml_elements import ElementReader, XmlElement

_YES = ("yes", "true", "1", "locked")
# By an attribute's name in any namespace, the values that lock, in lower case.
_LOCKS = {
    "approved": _YES,
    "state": ("final", "signed-off", "reviewed"),
    "locked": _YES,
    "lock": _YES,
    "conf": ("approvedtranslation", "approvedsignoff"),  # Trados
    "status": ("proofread", "reviewer1confirmed", "reviewer2confirmed"),  # memoQ
}
_TRADOS_SEGMENT = "http://sdl.com/FileTypes/SdlXliff/1.0 seg"


def read_xliff(file: OriginalFile) -> Iterator[TranslationUnit]:
    for unit in ElementReader(file, "xliff", ("trans-unit", "unit")):
        sources, targets = InlineText(), InlineText()
        is_excluded = unit.inherited("translate") == "no"
        segments = _segments_of_2 if unit.name == "unit" else _segments_of_1
        for source, target, is_locked in segments(file, unit):
            original = Wording(
                _language(source, "source-language", "srcLang"), sources.passage(source), True
            )
            translation = Wording(
                _language(target, "target-language", "trgLang"),
                targets.passage(target),
                is_locked=is_excluded or is_locked or any(map(_locks, target.lineage())),
            )
            yield TranslationUnit((original, translation))


def _segments_of_1(
    file: OriginalFile, unit: XmlElement
) -> Iterator[tuple[XmlElement, XmlElement, bool]]:
    """Each source and target, and whether something apart from the target locks it."""
    source = _source_of(file, unit)
    locked = {
        own.attributes.get("id", "")
        for own in unit.descendants()
        if own.name == _TRADOS_SEGMENT and _locks(own)
    }
    sources = {mid: own for parted in unit.children("seg-source") for mid, own in _marked(parted)}
    for target in unit.children("target"):
        marked = _marked(target)
        if marked and all(mid in sources for mid, _ in marked):
            # Trados writes a space in an id as _x0020_ in the mark.
            yield from ((sources[m], own, m.replace("_x0020_", " ") in locked) for m, own in marked)
        else:
            yield source, target, bool(locked) or any(_locks(own) for _, own in marked)


def _segments_of_2(
    file: OriginalFile, unit: XmlElement
) -> Iterator[tuple[XmlElement, XmlElement, bool]]:
    for part in unit.content:
        if isinstance(part, XmlElement) and part.name in ("segment", "ignorable"):
            source = _source_of(file, part)
            for target in part.children("target"):
                yield source, target, part.name == "ignorable"


def _source_of(file: OriginalFile, holder: XmlElement) -> XmlElement:
    if not (sources := holder.children("source")):
        raise file.malformed(holder.start, f"<{holder.name}> has no <source>")
    return sources[0]


def _marked(element: XmlElement) -> list[tuple[str, XmlElement]]:
    """The outermost marks of segments, each with its id."""
    marks = [own for own in element.descendants() if own.attributes.get("mtype") == "seg"]
    every = set(marks)
    return [
        (own.attributes.get("mid", ""), own)
        for own in marks
        if len(every.intersection(own.lineage())) == 1
    ]


def _language(element: XmlElement, *attributes: str) -> str:
    """The file's, or else the text's own. Tools often leave a copied source's on a target."""
    holders = (own for own in element.lineage() if own.name in ("source", "seg-source", "target"))
    own = next(holders).attributes.get("lang", "")
    return next(filter(None, map(element.inherited, attributes)), own)


def _locks(element: XmlElement) -> bool:
    return any(element.attributes.get(key, "").lower() in values for key, values in _LOCKS.items())
