"""XML elements whose texts know their places in the file. No entity or DTD is ever read."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat
from xml.sax.saxutils import escape

from onoma.errors import InputError
from onoma.files.translations.original import OriginalFile
from onoma.files.translations.passages import TextRun, stand_in

_BYTES_AT_ONCE = 1 << 20
# Real files stay under twenty, and the readers recurse.
_DEEPEST = 200


@dataclass(slots=True, eq=False)
class XmlElement:
    name: str
    """Without its namespace, unless that is another than the root's."""
    attributes: dict[str, str]
    """By their names without a prefix."""
    start: int
    parent: "XmlElement | None"
    content: "list[XmlElement | TextRun]" = field(default_factory=list)

    def children(self, name: str) -> "list[XmlElement]":
        return [own for own in self.content if isinstance(own, XmlElement) and own.name == name]

    def descendants(self) -> "Iterator[XmlElement]":
        for own in self.content:
            if isinstance(own, XmlElement):
                yield own
                yield from own.descendants()

    def lineage(self) -> "Iterator[XmlElement]":
        """Itself, and then each element around it."""
        yield self
        if self.parent:
            yield from self.parent.lineage()

    def inherited(self, attribute: str) -> str:
        values = (own.attributes.get(attribute) for own in self.lineage())
        return next(filter(None, values), "")


class ElementReader:
    """Reads the elements with the wanted names, each whole. Those around them have no content."""

    def __init__(self, file: OriginalFile, root: str, wanted: Collection[str]) -> None:
        self._file, self._root, self._wanted = file, root, wanted
        self._bytes = file.text.encode("utf-8", "surrogatepass")
        self._bytes_passed = self._characters_passed = 0
        self._namespace, self._in_cdata = "", False
        self._open: list[XmlElement] = []
        self._collecting: XmlElement | None = None
        self._finished: list[XmlElement] = []
        # Expat opens nothing by itself: that would take a handler for external entities.
        self._parser = parser = expat.ParserCreate("utf-8", " ")
        parser.specified_attributes = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.StartCdataSectionHandler = parser.EndCdataSectionHandler = self._toggle_cdata
        parser.SkippedEntityHandler = self._unknown_entity
        parser.EntityDeclHandler = self._refuse_entity

    def __iter__(self) -> Iterator[XmlElement]:
        for start in range(0, len(self._bytes) + 1, _BYTES_AT_ONCE):
            end = start + _BYTES_AT_ONCE
            try:
                self._parser.Parse(self._bytes[start:end], end > len(self._bytes))
            except expat.ExpatError as error:
                raise InputError(
                    f"{self._file.path}, line {error.lineno}: "
                    f"not valid XML: {expat.ErrorString(error.code)}"
                ) from error
            yield from self._finished
            self._finished.clear()

    def _offset(self) -> int:
        """Where the parser is, in characters."""
        passed = self._parser.CurrentByteIndex
        self._characters_passed += len(self._bytes[self._bytes_passed : passed].decode())
        self._bytes_passed = passed
        return self._characters_passed

    def _start(self, full_name: str, attributes: dict[str, str]) -> None:
        namespace, _, name = full_name.rpartition(" ")
        start = self._offset()
        if not self._open:
            self._namespace = namespace
            if name != self._root:
                raise self._file.malformed(start, f"the root is <{name}>, not <{self._root}>")
        if len(self._open) >= _DEEPEST:
            raise self._file.malformed(start, f"elements are nested over {_DEEPEST} deep")
        element = XmlElement(
            name if namespace in (self._namespace, "") else full_name,
            {key.rpartition(" ")[2]: value for key, value in attributes.items()} | attributes,
            start,
            self._open[-1] if self._open else None,
        )
        if self._collecting:
            self._open[-1].content.append(element)
        elif element.name in self._wanted:
            self._collecting = element
        self._open.append(element)

    def _end(self, _: str) -> None:
        if (element := self._open.pop()) is self._collecting:
            self._finished.append(element)
            self._collecting = None

    def _text(self, text: str) -> None:
        """Expat reports each reference and each line end by itself."""
        if not self._collecting:
            return
        start, written = self._offset(), self._file.text
        if written[start] == "&" and not self._in_cdata:
            end = written.index(";", start) + 1
        else:
            end = start + len(text) + written.startswith("\r\n", start)
        how = self._escape_in_cdata if self._in_cdata else self._escape
        self._open[-1].content.append(TextRun(start, end, text, how))

    def _toggle_cdata(self) -> None:
        self._in_cdata = not self._in_cdata

    def _unknown_entity(self, *_: object) -> None:
        """One that only the unread DTD could explain."""
        if self._collecting:
            self._open[-1].content.append(stand_in(self._offset()))

    def _refuse_entity(self, name: str, *_: object) -> NoReturn:
        raise self._file.malformed(
            self._offset(), f"it declares the entity {name}, and Onoma expands none"
        )

    def _escape(self, text: str) -> str:
        codec = self._file.codec
        return escape(text).encode(codec, "xmlcharrefreplace").decode(codec)

    def _escape_in_cdata(self, text: str) -> str:
        """The section is left for what it cannot hold, or what might end it."""
        escaped = self._escape(text)
        is_safe = escaped == escape(text) and "]" not in text and ">" not in text
        return text if is_safe else f"]]>{escaped}<![CDATA["
