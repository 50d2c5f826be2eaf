"""Read name pairs out of a Wikidata JSON dump, plain or compressed, in constant memory."""

import bz2
import gzip
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import msgspec

from onoma.data.languages import require_language, script_test
from onoma.errors import InputError
from onoma.files.pairs import NamePair
from onoma.files.rows import SkippedRows
from onoma.language.countries import country_names

Entity = dict[str, Any]

HUMAN = "Q5"
_INSTANCE_OF, _CITIZENSHIP, _COUNTRY, _ISO_CODE = "P31", "P27", "P17", "P297"
# Wikidata's label for all languages that have none of their own.
_DEFAULT_LANGUAGE = "mul"
# Many Chinese labels stand only under a variety of the language.
_FALLBACKS = {"zh": ("zh-hans", "zh-cn"), "zh-hans": ("zh-cn",), "zh-hant": ("zh-tw",)}
# As in `Nino (singer)`. Chinese, Japanese and Korean put no space before the bracket.
_QUALIFIER = re.compile(r"(?<=\S)\s*[(（［【].*")


def read_wikidata(
    path: Path, source: str, target: str, *, classes: frozenset[str], aliases: bool
) -> Iterator[NamePair]:
    """A pair for each instance of `classes` that is named in both languages.

    The dump is read twice, since a country may stand anywhere in it.
    """
    source, target = source.lower(), target.lower()
    for code in (source, target):
        require_language(code)
    if source == target:
        raise InputError(f"the source and the target language are both {source}")
    return _pairs(path, source, target, classes, aliases)


def _pairs(
    path: Path, source: str, target: str, classes: frozenset[str], aliases: bool
) -> Iterator[NamePair]:
    countries = {
        entity["id"]: code
        for entity in _entities(path, f'"{_ISO_CODE}"', None)
        for code in _values(entity, _ISO_CODE)
        if code in country_names()
    }
    skipped = SkippedRows(path)
    for entity in _entities(path, "", skipped):
        if classes.isdisjoint(_values(entity, _INSTANCE_OF)):
            continue
        sources = _names(entity, source, target, aliases)
        targets = _names(entity, target, source, aliases) if sources else []
        places = _values(entity, _CITIZENSHIP) or _values(entity, _COUNTRY)
        origin = next((countries[place] for place in places if place in countries), "")
        for name in sources:
            if spellings := tuple(text for text in targets if text != name):
                yield NamePair(name, spellings, origin=origin)
    skipped.summarise()


def _entities(path: Path, containing: str, skipped: SkippedRows | None) -> Iterator[Entity]:
    needle = containing.encode()
    try:
        with _open(path) as stream:
            for number, raw in enumerate(stream, 1):
                line = raw.strip().removeprefix(b"\xef\xbb\xbf").rstrip(b",")
                if line in (b"", b"[", b"]") or needle not in line:
                    continue
                try:
                    entity = msgspec.json.decode(line, type=dict)
                except (msgspec.DecodeError, UnicodeDecodeError) as error:
                    if skipped:
                        skipped.add(number, f"a dump has one JSON entity on each line ({error})")
                    continue
                if "id" in entity:
                    yield entity
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"cannot read {path}: {getattr(error, 'strerror', '') or error}"
        ) from error


def _open(path: Path) -> IO[bytes] | gzip.GzipFile:
    if path.suffix == ".gz":
        return gzip.open(path)
    return bz2.open(path) if path.suffix == ".bz2" else path.open("rb")


def _section(entity: Entity, name: str) -> Entity:
    # Dumps write an empty section as a list.
    section = entity.get(name)
    return section if isinstance(section, dict) else {}


def _values(entity: Entity, property_id: str) -> list[str]:
    """The items or strings that a property has, preferred ones first and deprecated ones never."""
    statements = _section(entity, "claims").get(property_id, [])
    values = []
    for statement in sorted(statements, key=lambda statement: statement.get("rank") != "preferred"):
        value = statement.get("mainsnak", {}).get("datavalue", {}).get("value")
        if value and statement.get("rank") != "deprecated":
            values.append(
                value
                if isinstance(value, str)
                else value.get("id") or f"Q{value.get('numeric-id')}"
            )
    return values


def _names(entity: Entity, language: str, other: str, aliases: bool) -> list[str]:
    """The label first. `other` is the pair's other language."""
    in_script, in_other_script = script_test(language), script_test(other)
    labels: list[str] = []
    further: list[str] = []
    for code in (language, *_FALLBACKS.get(language, ()), _DEFAULT_LANGUAGE):
        label = _section(entity, "labels").get(code)
        terms = _section(entity, "aliases").get(code, []) if aliases else []
        for names, found in ((labels, [label] if label else []), (further, terms)):
            values = filter(None, (term.get("value") for term in found))
            texts = (_QUALIFIER.sub("", value).replace("|", " ") for value in values)
            # A language's own label may be a copy of the other's, such as a Latin one in Georgian.
            names += [
                " ".join(text.split())
                for text in texts
                if in_script(text) or not (code == _DEFAULT_LANGUAGE or in_other_script(text))
            ]
    return list(dict.fromkeys(filter(None, labels[:1] + further)))
