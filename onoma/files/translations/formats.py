"""Tell a translator's file by its start or else by its name, and read it."""

import re
from pathlib import Path

from onoma.errors import InputError
from onoma.files.code_pages import SAMPLE_BYTES
from onoma.files.lines import open_bytes
from onoma.files.translations.cue_pairs import paired_cues
from onoma.files.translations.original import OriginalFile
from onoma.files.translations.po import read_po
from onoma.files.translations.subtitles import TIMING
from onoma.files.translations.tmx import read_tmx
from onoma.files.translations.units import TranslatedFile
from onoma.files.translations.xliff import read_xliff

_BILINGUAL = {"XLIFF": read_xliff, "TMX": read_tmx, "PO": read_po}
_SUFFIXES = {
    **dict.fromkeys((".xlf", ".xliff", ".sdlxliff", ".mqxliff", ".mxliff"), "XLIFF"),
    ".tmx": "TMX",
    ".po": "PO",
    ".pot": "PO",
    ".srt": "SubRip",
    ".vtt": "WebVTT",
}
_MARK = re.compile(rb"\A(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)")
_XML_ROOT = r"(?:<\?[^>]*>\s*|<!--(?s:.*?)-->\s*|<!DOCTYPE[^>]*>\s*)*+<(?:[\w.-]+:)?{}[\s>]"
_STARTS = {
    "XLIFF": re.compile(_XML_ROOT.format("xliff")),
    "TMX": re.compile(_XML_ROOT.format("tmx")),
    "PO": re.compile(r'(?:#[^\r\n]*\s*)*+msg(?:id|ctxt)\s*"'),
    "WebVTT": re.compile(r"WEBVTT(?!\S)"),
    "SubRip": re.compile(rf"(?:\d+\s+)?{TIMING.pattern}"),
}


def read_bilingual(path: Path, encoding: str | None) -> TranslatedFile:
    file = OriginalFile(path, encoding, path)
    form = _format_of(file.text[:SAMPLE_BYTES], path)
    if form not in _BILINGUAL:
        raise InputError(
            f"{path} is not XLIFF, PO or TMX: give subtitles or lines of text as --hypothesis, "
            "with their --source"
        )
    return TranslatedFile(file, form, [*_BILINGUAL[form](file)])


def read_subtitle_pair(
    source: tuple[Path, Path], translation: tuple[Path, Path], encoding: str | None
) -> TranslatedFile | None:
    """None for two files of plain lines. Each is a readable file and its name for the user."""
    source_format, form = subtitle_format(*source), subtitle_format(*translation)
    if not source_format and not form:
        return None
    if not source_format or not form:
        timed, plain = (translation, source) if form else (source, translation)
        raise InputError(f"{timed[1]} holds subtitles, but {plain[1]} does not")
    original, file = (OriginalFile(path, encoding, name) for path, name in (source, translation))
    return TranslatedFile(file, form, [*paired_cues(original, file)])


def subtitle_format(path: Path, shown_as: Path) -> str:
    """Empty for plain lines. A file that holds both languages is refused."""
    with open_bytes(path) as stream:
        start = stream.read(SAMPLE_BYTES)
    # Each format starts in ASCII, which UTF-16 and UTF-32 only pad with zeros.
    form = _format_of(_MARK.sub(b"", start.replace(b"\0", b"")).decode("latin-1"), shown_as)
    if form in _BILINGUAL:
        raise InputError(
            f"{shown_as} is {form}, which holds both languages: repair it with --input alone"
        )
    return form


def format_named(path: Path) -> str:
    return _SUFFIXES.get(Path(path.name.lower().removesuffix(".gz")).suffix, "")


def _format_of(start: str, path: Path) -> str:
    start = start.lstrip("\ufeff \t\r\n")
    return next(
        (form for form, opening in _STARTS.items() if opening.match(start)), format_named(path)
    )
