"""The XML of the NEWS shared tasks on transliteration."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import parse

from onoma.errors import InputError

_ROOTS = ("TransliterationCorpus", "TransliterationTaskResults")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})


def read_news_xml(path: Path) -> Iterator[tuple[str, list[str]]]:
    """Each source name with its target names, in the order of their IDs."""
    try:
        root = parse(path).getroot()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except (ParseError, DefusedXmlException, ValueError, LookupError) as error:
        raise InputError(f"{path} is not valid NEWS XML: {error}") from error
    if root is None or root.tag.rpartition("}")[2] not in _ROOTS:
        raise InputError(f"{path} is not NEWS XML: its root must be {' or '.join(_ROOTS)}")
    for name in root.iterfind("{*}Name"):
        targets = [_text(target) for target in sorted(name.findall("{*}TargetName"), key=_rank)]
        yield _text(name.find("{*}SourceName")), [target for target in targets if target]


def news_xml_lines(
    results: Iterable[tuple[str, Sequence[str]]], source_language: str, target_language: str
) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield (
        f'<TransliterationTaskResults SourceLang="{_escape(source_language)}" '
        f'TargetLang="{_escape(target_language)}" GroupID="Onoma" RunID="1" RunType="Standard">'
    )
    for number, (source, given) in enumerate(results, 1):
        targets = [target for target in given if target.strip('" ')]
        if not targets or not source.strip():
            # The shared task's scorer counts a missing name as wrong, but fails on an empty one.
            continue
        yield f'  <Name ID="{number}">'
        yield f"    <SourceName>{_escape(source)}</SourceName>"
        for rank, target in enumerate(targets, 1):
            yield f'    <TargetName ID="{rank}">{_escape(target)}</TargetName>'
        yield "  </Name>"
    yield "</TransliterationTaskResults>"


def _text(element: Element | None) -> str:
    return "" if element is None else " ".join("".join(element.itertext()).split())


def _rank(target: Element) -> int:
    rank = target.get("ID", "").strip()
    return int(rank) if rank.isdecimal() else 0


def _escape(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text).translate(_ESCAPES)
