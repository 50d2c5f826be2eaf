"""Tell a text file's encoding from its bytes."""

import codecs
import re
from collections.abc import Sequence
from pathlib import Path

from onoma.errors import InputError
from onoma.files.notices import notify

SAMPLE_BYTES = 1 << 16
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF", b"PAR1\x15", b"\x89PNG", b"\xff\xd8\xff")
_COMMON_ARABIC = "اليمن"
# Without ð, ý, þ and ÿ, whose bytes are far more often Turkish letters, or damage.
_WESTERN_LETTER = "a-zA-Zà-ïñ-öø-üÀ-ÏÑ-ÖØ-ÜßœŒšŠžŽ"
_WESTERN_LINE = re.compile(f"[\x00-\x7f{_WESTERN_LETTER}\xa0€£°ºª«»‘’“”–—…´·]*")


def choose_codec(sample: bytes, declared: str | None, path: Path) -> str:
    """From the start of a file. A file that starts as ASCII is taken for UTF-8."""
    for mark, codec in _BYTE_ORDER_MARKS:
        if sample.startswith(mark):
            return codec
    whole_lines = re.split(b"[\r\n]", sample)[: -1 if len(sample) >= SAMPLE_BYTES else None]
    lines = [line for line in whole_lines if not line.isascii()]
    damaged = sum(not _is_utf8(line) for line in lines)
    if declared:
        try:
            b" ".decode(declared, "ignore")
        except LookupError as error:
            raise InputError(f"unknown encoding {declared!r}: try utf-8 or cp1256") from error
        # One option covers all of a command's files, and valid UTF-8 is never an accident.
        return "utf-8" if lines and not damaged else declared
    if sample.startswith(_NOT_TEXT):
        raise InputError(f"{path} is not a text file: save it as .xlsx, CSV or plain text")
    # In UTF-16 every other byte of most alphabets is a control code, which text does not hold.
    even, odd = (sum(byte < 9 for byte in sample[start:4096:2]) for start in (0, 1))
    if max(even, odd) > len(sample[:4096]) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    if damaged > 0.9 * len(lines):
        if code_page := windows_code_page(lines, path):
            return code_page
        if damaged > 1:
            raise InputError(
                f"{path} is not UTF-8, and its code page cannot be told from its bytes: "
                "name it, as in --encoding cp1251 or --encoding iso-8859-6"
            )
    return "utf-8"


def windows_code_page(lines: Sequence[bytes], path: Path) -> str:
    """Arabic or Western, with a notice, if these lines read well in it. Otherwise nothing."""
    text = b"\n".join(lines)
    number = "1256" if _is_arabic(text) else "1252" if _is_western(text) else ""
    if number:
        notify(
            f"{path} is not Unicode; reading it as Windows-{number} "
            "(if its letters come out wrong, give --encoding)"
        )
    return number and f"cp{number}"


def _is_utf8(line: bytes) -> bool:
    try:
        line.decode()
    except UnicodeDecodeError:
        return False
    return True


def _is_arabic(sample: bytes) -> bool:
    """Other code pages, read as this one, mix the scripts within words or favour rare letters."""
    words = [
        word for word in re.findall(r"[^\W\d_]+", sample.decode("cp1256")) if not word.isascii()
    ]
    arabic = "".join(word for word in words if re.fullmatch("[\u0621-\u06d2]+", word))
    common = sum(letter in _COMMON_ARABIC for letter in arabic)
    return len(arabic) >= max(4, 0.97 * sum(map(len, words))) and common >= 0.3 * len(arabic)


def _is_western(sample: bytes) -> bool:
    """Other alphabets, read as this one, give words made of accented letters alone."""
    text = sample.decode("cp1252", "replace")
    lines = text.split("\n")
    plausible = sum(bool(_WESTERN_LINE.fullmatch(line)) for line in lines)
    words = "".join(w for w in re.findall(r"[^\W\d_]+", text) if not w.isascii())
    accented = sum(not letter.isascii() for letter in words)
    return plausible >= 0.95 * len(lines) and accented <= len(words) / 2
