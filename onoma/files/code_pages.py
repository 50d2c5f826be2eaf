"""Tell a text file's encoding from its first bytes.

Unicode is known by its form. Any other file is decoded in each code page of each language, and the
reading that looks most like its language is kept.
"""

import codecs
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from onoma.errors import InputError
from onoma.files.languages import ASCII_CHARACTER, expected_languages, writings
from onoma.files.notices import notify
from onoma.language.profile import script_of

SAMPLE_BYTES = 1 << 16
LINES_WEIGHED = 100
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF", b"PAR1\x15", b"\x89PNG", b"\xff\xd8\xff")
_UTF_16 = ("utf-16-le", "utf-16-be")
# No code page uses these bytes inside a character, so they part words in all of them.
_BETWEEN_WORDS = re.compile(rb"[\x00-\x2f:;<=>?]+")
_WEIGHED_WORDS, _WEIGHED_BYTES = 200, 2000
# Log-probabilities in a language that Onoma does not know: of a byte over 127, and of one under 9.
_ANY_BYTE, _CONTROL_CODE = -4.4, -14.0
# What a reading's log-odds lose in a language that is not the model's, in one of all those that
# `auto` reads, and in a code page that is not its language's first.
_UNEXPECTED, _ONE_OF_MANY, _LESS_USUAL = 10.0, 1.0, 1.0
# For each byte in the model's own language, whose rarest names look no better than chance.
_LEEWAY = 0.8


class _Guess(NamedTuple):
    log_odds: float
    """Of the text against bytes in an unknown language."""
    codec: str
    name: str
    least: float = 0.0
    """The log-odds that it needs, even when it is the best."""


def choose_codec(sample: bytes, declared: str | None, path: Path) -> str:
    """The codec of a file that starts with `sample`. ASCII is taken for UTF-8."""
    if declared:
        try:
            b" ".decode(declared, "ignore")
        except LookupError as error:
            raise InputError(f"unknown encoding {declared!r}: try utf-8 or cp1256") from error
    for mark, codec in _BYTE_ORDER_MARKS:
        if sample.startswith(mark):
            return codec
    # A full sample may end inside a character.
    whole = sample if len(sample) < SAMPLE_BYTES else sample.rstrip(bytes(range(128, 256)))
    lines = [line for line in re.split(b"[\r\n]", whole or sample) if not line.isascii()]
    del lines[LINES_WEIGHED:]
    if declared:
        return _declared_codec(lines, declared, path)
    if sample.startswith(_NOT_TEXT):
        raise InputError(f"{path} is not a text file: save it as .xlsx, CSV or plain text")
    # In UTF-16 every other byte of most alphabets is a control code, which text does not hold.
    even, odd = (sum(byte < 9 for byte in sample[start:4096:2]) for start in (0, 1))
    if max(even, odd) > len(sample[:4096]) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    texts, damaged = [*filter(_is_utf8_text, lines)], sum(not _is_utf8(line) for line in lines)
    if len(texts) > damaged or not (lines or even or odd):
        return "utf-8"
    guesses = [*_in_code_pages(lines), *_in_utf16(sample)]
    if len(texts) > len(lines) / 10:
        # Either UTF-8 with many bad lines, or a code page in which some lines are valid by chance.
        guesses = guesses if _reads_well(texts, max(guesses).codec) else []
    if codec := _announced(guesses, path):
        return codec
    if damaged > max(1, 0.9 * len(lines)):
        raise InputError(
            f"{path} is not UTF-8, and reads as names in no code page that Onoma knows: "
            "give its own with --encoding, or save it as UTF-8"
        )
    return "utf-8"


def code_page_of(lines: Sequence[bytes], path: Path) -> str:
    """The code page that these lines read well in, with a notice. Empty if there is none."""
    is_utf8 = not lines or any(map(_is_utf8_text, lines))
    return "" if is_utf8 else _announced(_in_code_pages(lines), path)


def _declared_codec(lines: Sequence[bytes], declared: str, path: Path) -> str:
    """One option covers all of a command's files, so a file that is plainly UTF-8 stays that."""
    if codecs.lookup(declared).name.startswith("utf-8") or not all(map(_is_utf8, lines)):
        return declared
    if not any(map(_is_utf8_text, lines)) or _reads_well(lines, declared):
        return declared
    notify(f"{path} is UTF-8, and is read as that; --encoding {declared} is for other files")
    return "utf-8"


def _reads_well(lines: Sequence[bytes], codec: str) -> bool:
    words = _words(lines)
    return any(_log_odds(words, codec, code) > 0 for code in writings())


def _announced(guesses: Iterable[_Guess], path: Path) -> str:
    best = max(guesses, default=None)
    if best is None or best.log_odds <= best.least:
        return ""
    what = "has no byte-order mark" if best.codec in _UTF_16 else "is not Unicode"
    notify(
        f"{path} {what}; reading it as {best.name} (if its letters come out wrong, give --encoding)"
    )
    return best.codec


def _in_code_pages(lines: Sequence[bytes]) -> Iterable[_Guess]:
    words = _words(lines)
    for code, writing in writings().items():
        least = -_LEEWAY * sum(b > 127 for b in words) * (code in expected_languages()[:1])
        for place, (codec, name) in enumerate(writing.code_pages.items()):
            doubt = _doubt_of(code) + _LESS_USUAL * bool(place)
            yield _Guess(_log_odds(words, codec, code) - doubt, codec, name, least)


def _in_utf16(sample: bytes) -> Iterable[_Guess]:
    """Chinese, Japanese and Korean have few control codes to be told by."""
    for code in writings() if len(sample) % 2 == 0 else ():
        for codec in _UTF_16:
            log_odds = _log_odds(sample[:_WEIGHED_BYTES], codec, code)
            yield _Guess(log_odds - _doubt_of(code) - _LESS_USUAL, codec, "UTF-16")


def _doubt_of(code: str) -> float:
    expected = expected_languages()
    if code in expected[:1]:
        return 0.0
    is_open = not expected or expected[0] not in writings()
    return _ONE_OF_MANY if is_open or code in expected else _UNEXPECTED


def _log_odds(content: bytes, codec: str, language: str) -> float:
    unknown = sum(
        _ANY_BYTE if b > 127 else ASCII_CHARACTER if b > 8 else _CONTROL_CODE for b in content
    )
    return writings()[language].log_probability(content.decode(codec, "replace")) - unknown


def _words(lines: Sequence[bytes]) -> bytes:
    """The first distinct words that are not ASCII."""
    words = dict.fromkeys(w for w in _BETWEEN_WORDS.split(b" ".join(lines)) if not w.isascii())
    return b" ".join(islice(words, _WEIGHED_WORDS))[:_WEIGHED_BYTES]


def _is_utf8(line: bytes) -> bool:
    try:
        line.decode()
    except UnicodeDecodeError:
        return False
    return True


def _is_utf8_text(line: bytes) -> bool:
    """Some Chinese and Korean is valid UTF-8 by chance. It then reads as a jumble, such as `лΰ`."""
    if not _is_utf8(line):
        return False
    runs = re.findall("[A-Za-z]{0,2}[^\x00-\x7f]+[A-Za-z]{0,2}", line.decode())
    return not all(_is_jumble(run) for run in runs)


def _is_jumble(run: str) -> bool:
    """Characters of two bytes each, and no two neighbours in one script."""
    scripts = [script_of(character) for character in run]
    return len(run) > 1 and max(run) < "\u0800" and all(map(str.__ne__, scripts, scripts[1:]))
