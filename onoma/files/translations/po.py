"""The PO files of gettext. Its libraries for Python do not tell where in the file a string is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from onoma.files.translations.original import OriginalFile
from onoma.files.translations.passages import Escape, Passage, TextRun, stand_in
from onoma.files.translations.units import TranslationUnit, Wording

_TOKEN = re.compile(
    r"[\s\ufeff\x1a]+"
    r"|(?P<comment>#[^\r\n]*)"
    r"|(?P<keyword>msgctxt|msgid_plural|msgid|msgstr\[\d+\]|msgstr)"
    r'|"(?P<string>(?:[^"\\\r\n]|\\[^\r\n])*+)"'
    r"|(?P<other>[^\r\n]+)"
)
_BYTE = re.compile(r"\\([0-3][0-7]{2}|[0-7]{1,2})|\\x([0-9a-fA-F]{1,2})")
_IN_STRING = re.compile(rf"(?P<plain>[^\\]+)|(?P<bytes>(?:{_BYTE.pattern})+)|\\(?P<escaped>.)")
_ESCAPED = dict(zip("abfnrtv\\\"'?", "\a\b\f\n\r\t\v\\\"'?", strict=True))
_ESCAPES = {"\\": r"\\", '"': r"\"", "\n": r"\n"}
# By an entry's flag, the characters that its text must double.
_DOUBLED = {
    "%": ("c-format", "objc-format", "python-format", "php-format", "javascript-format"),
    "{}": ("python-brace-format", "csharp-format"),
}
# The keywords that may follow each. An entry is whole after `msgstr` or any `msgstr[N]`.
_NEXT = {"": ("msgctxt", "msgid"), "msgctxt": ("msgid",), "msgid": ("msgstr", "msgid_plural")}


@dataclass(slots=True)
class _Message:
    flags: list[str] = field(default_factory=list)
    strings: dict[str, list[tuple[int, int]]] = field(default_factory=dict)
    """By keyword, where the insides of its quoted strings are."""

    @property
    def last(self) -> str:
        return next(reversed(self.strings), "")

    @property
    def is_whole(self) -> bool:
        return self.last.startswith("msgstr") and bool(self.strings[self.last])

    def expected(self) -> tuple[str, ...]:
        if self.last and not self.strings[self.last]:
            return ("a quoted string",)
        if "msgid_plural" in self.strings:
            return (f"msgstr[{sum(key.startswith('msgstr') for key in self.strings)}]",)
        return _NEXT.get(self.last, _NEXT[""])


def read_po(file: OriginalFile) -> Iterator[TranslationUnit]:
    header: dict[str, str] = {}
    for message in _messages(file):
        escape = _escape_for(message.flags)
        texts = {
            keyword: [own for span in spans for own in _runs(file, *span, escape)]
            for keyword, spans in message.strings.items()
        }
        if not texts["msgid"] and "msgctxt" not in texts:
            lines = "".join(own.text for own in texts.get("msgstr", ())).splitlines()
            fields = (line.partition(":") for line in lines)
            header = {name.strip().lower(): value.strip() for name, _, value in fields}
            continue
        for keyword in (key for key in texts if key.startswith("msgstr")):
            source = texts["msgid" if keyword in ("msgstr", "msgstr[0]") else "msgid_plural"]
            original = Wording(header.get("x-source-language", ""), Passage(source), True)
            translation = Wording(header.get("language", ""), Passage(texts[keyword]))
            yield TranslationUnit((original, translation))


def _messages(file: OriginalFile) -> Iterator[_Message]:
    """An obsolete entry is all comments, and so is passed over."""
    message, flags, latest = _Message(), list[str](), 0
    for token in _TOKEN.finditer(file.text):
        if comment := token["comment"]:
            if comment.startswith("#,"):
                flags += comment[2:].replace(",", " ").split()
            elif comment.startswith("#~"):
                flags = []
        elif token["string"] is not None and message.last:
            message.strings[message.last].append(token.span("string"))
        elif token.lastgroup:
            keyword, latest = token["keyword"], token.start()
            if message.is_whole and keyword in _NEXT[""]:
                yield message
                message = _Message()
            if keyword not in message.expected():
                is_unclosed = (token["other"] or "").startswith('"')
                expected = "a closing quote" if is_unclosed else " or ".join(message.expected())
                raise file.malformed(latest, f"not valid PO: expected {expected}")
            if not message.last:
                message.flags, flags = flags, []
            message.strings[keyword] = []
    if message.is_whole:
        yield message
    elif message.last:
        raise file.malformed(latest, f"not valid PO: expected {' or '.join(message.expected())}")


def _runs(file: OriginalFile, start: int, end: int, escape: Escape) -> Iterator[TextRun]:
    for part in _IN_STRING.finditer(file.text, start, end):
        if part["bytes"]:
            yield from _from_bytes(file, part, escape)
        elif text := part["plain"] or _ESCAPED.get(part["escaped"]):
            yield TextRun(*part.span(), text, escape)
        else:
            raise file.malformed(part.start(), f"not valid PO: {part[0]} is no escape")


def _from_bytes(file: OriginalFile, escapes: re.Match[str], escape: Escape) -> Iterator[TextRun]:
    """Octal and hexadecimal escapes are bytes, and a character may take several."""
    start, pending = escapes.start(), bytearray()
    for byte in _BYTE.finditer(file.text, *escapes.span()):
        pending.append(int(byte[1], 8) if byte[1] else int(byte[2], 16))
        if character := pending.decode(file.codec, "ignore"):
            yield TextRun(start, byte.end(), character, escape)
            start, pending = byte.end(), bytearray()
    if pending:
        yield stand_in(start)


def _escape_for(flags: list[str]) -> Escape:
    doubled = "".join(marks for marks, formats in _DOUBLED.items() if {*flags} & {*formats})
    return lambda text: "".join(_ESCAPES.get(c, c * 2 if c in doubled else c) for c in text)
