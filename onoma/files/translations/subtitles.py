"""The cues of SubRip (.srt) and WebVTT (.vtt) files."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from onoma.files.translations.original import LINE_END, OriginalFile
from onoma.files.translations.passages import Escape, TextRun

_TIME = r"(?:(\d{1,9}):)?(\d\d?):(\d\d?)(?:[,.:](\d{1,3}))?"
TIMING = re.compile(rf"[ \t]*{_TIME}[ \t]*-->[ \t]*{_TIME}(?!\S)")
_BROKEN_TIMING = re.compile(r"\s*\d+:\d\S*\s*[-–—]*\s*>|\s*\S*\d\s*-->")
_LINE = re.compile(r"\ufeff*([^\r\n\x1a]*)(?:\r*\n|[\r\x1a]|\Z)")
_NO_CUE = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?!\S)")
_LANGUAGE = re.compile(r"Language:\s*(\S+)")
# An escaped angle bracket is left as a placeholder, or it would be taken for part of a tag.
_REFERENCE = re.compile(r"&(?!lt;|gt;)(?:[a-zA-Z]+|#\d{1,7}|#x[0-9a-fA-F]{1,6});")


class Cue(NamedTuple):
    start: int
    end: int
    """In milliseconds."""
    runs: list[TextRun]


class Subtitles(NamedTuple):
    language: str
    cues: list[Cue]


def read_subtitles(file: OriginalFile) -> Subtitles:
    is_vtt = file.text.lstrip("\ufeff \t\r\n").startswith("WEBVTT")
    escape = _escape_for(file, is_vtt)
    lines = [line for line in _LINE.finditer(file.text) if line[1].strip()]
    language, cues, in_cue, in_note = "", list[Cue](), False, False
    for place, line in enumerate(lines):
        text, offset = line[1], line.start(1)
        before = lines[place - 1] if place else None
        after = lines[place + 1] if place + 1 < len(lines) else None
        gap = file.text[before.end() : line.start()] if before else "\n"
        is_number, in_note = text.strip().isdecimal(), in_note and not gap
        if timing := TIMING.match(text):
            times = timing.groups()
            cues.append(Cue(_milliseconds(*times[:4]), _milliseconds(*times[4:]), []))
            in_cue, in_note = True, False
        elif in_note or (is_vtt and gap and _NO_CUE.match(text)):
            in_cue, in_note = False, True
            if not cues and (declared := _LANGUAGE.match(text)):
                language = declared[1]
        elif (gap or not in_cue) and _BROKEN_TIMING.match(text):
            raise file.malformed(offset, "expected times, as in 00:00:01,000 --> 00:00:02,500")
        elif after and _names_cue(line, after, bool(gap), is_number and not is_vtt):
            in_cue = False
        elif not in_cue or (gap and (is_number or (is_vtt and not gap.strip("\r\n")))):
            raise file.malformed(offset, "this belongs to no cue: the times are missing")
        else:
            # Players put up with an empty line inside a SubRip cue.
            if before and cues[-1].runs:
                cues[-1].runs.append(TextRun(before.end(1), offset, "\n", escape))
            cues[-1].runs.extend(_runs(file.text, *line.span(1), escape, is_vtt))
    return Subtitles(language, cues)


def _names_cue(line: re.Match[str], after: re.Match[str], opens: bool, is_number: bool) -> bool:
    """Whether the line is the id of the next cue. A number needs no empty line before it."""
    if not (TIMING.match(after[1]) or _BROKEN_TIMING.match(after[1])):
        return False
    return (opens or is_number) if after.start() == line.end() else (opens and is_number)


def _milliseconds(hours: str | None, minutes: str, seconds: str, fraction: str | None) -> int:
    whole = (int(hours or 0) * 60 + int(minutes)) * 60 + int(seconds)
    return whole * 1000 + int((fraction or "").ljust(3, "0"))


def _runs(text: str, start: int, end: int, escape: Escape, is_vtt: bool) -> Iterator[TextRun]:
    for reference in _REFERENCE.finditer(text, start, end) if is_vtt else ():
        if len(character := html.unescape(reference[0])) == 1:
            yield TextRun(start, reference.start(), text[start : reference.start()], escape)
            yield TextRun(*reference.span(), character, escape)
            start = reference.end()
    yield TextRun(start, end, text[start:end], escape)


def _escape_for(file: OriginalFile, is_vtt: bool) -> Escape:
    """SubRip has no escapes."""
    line_end = found[0] if (found := LINE_END.search(file.text)) else "\n"
    return lambda text: (html.escape(text, False) if is_vtt else text).replace("\n", line_end)
