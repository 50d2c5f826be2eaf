"""The text of an XLIFF or TMX element, from among its inline tags."""

from collections.abc import Iterator

from onoma.files.translations.passages import Passage, TextRun, stand_in
from onoma.files.translations.xml_elements import XmlElement

_AROUND_TEXT = ("g", "pc", "mrk", "hi")
# Each opens or closes a format, and holds nothing but native code. Any other tag is a placeholder.
_HALVES = ("bx", "ex", "sc", "ec", "bpt", "ept", "it", "sm", "em")
_LINE_BREAKS = ("lb", "xlf:lb")


class InlineText:
    """Make one for each side of a unit, since `<sm>` may protect text up to a later segment."""

    def __init__(self) -> None:
        self._protecting: set[str] = set()

    def passage(self, element: XmlElement) -> Passage:
        return Passage([*self._runs(element)])

    def _runs(self, element: XmlElement) -> Iterator[TextRun]:
        is_protected = any(_protects(own) for own in element.lineage() if own.name in _AROUND_TEXT)
        for own in element.content:
            if isinstance(own, TextRun):
                yield own._replace(escape=None) if is_protected or self._protecting else own
            elif own.name in _AROUND_TEXT:
                # Trados keeps the text that a tracked change deleted.
                if own.attributes.get("mtype") != "x-sdl-deleted":
                    yield from self._runs(own)
            elif own.name == "sm" and _protects(own):
                self._protecting.add(own.attributes.get("id", ""))
            elif own.name == "em":
                self._protecting.discard(own.attributes.get("startRef", ""))
            elif any(own.attributes.get(key) in _LINE_BREAKS for key in ("ctype", "subType")):
                yield TextRun(own.start, own.start, "\n", None)
            elif own.name not in _HALVES:
                yield stand_in(own.start)


def _protects(tag: XmlElement) -> bool:
    return tag.attributes.get("translate") == "no" or tag.attributes.get("mtype") == "protected"
