"""Read name pairs out of a Wikidata JSON dump, plain or compressed, in constant memory."""

import bz2
import gzip
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import msgspec

from onoma.errors import InputError
from onoma.files.pairs import NamePair
from onoma.files.rows import SkippedRows
from onoma.language.countries import country_codes

Entity = dict[str, Any]

HUMAN = "Q5"
_INSTANCE_OF, _CITIZENSHIP, _COUNTRY, _ISO_CODE = "P31", "P27", "P17", "P297"
# Wikidata's label for all languages that have none of their own.
_DEFAULT_LANGUAGE = "mul"


def read_wikidata(
    path: Path, source: str, target: str, *, classes: frozenset[str], aliases: bool
) -> Iterator[NamePair]:
    """A pair for each instance of `classes` that is named in both languages.

    The dump is read twice, since a country may stand anywhere in it.
    """
    countries = {
        entity["id"]: code
        for entity in _entities(path, f'"{_ISO_CODE}"', None)
        for code in _values(entity, _ISO_CODE)
        if code in country_codes()
    }
    skipped = SkippedRows(path)
    for entity in _entities(path, "", skipped):
        if classes.isdisjoint(_values(entity, _INSTANCE_OF)):
            continue
        sources, targets = (_names(entity, language, aliases) for language in (source, target))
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
                        skipped.add(number, f"not one JSON entity ({error})")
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


def _names(entity: Entity, language: str, aliases: bool) -> list[str]:
    labels = _section(entity, "labels")
    label = labels.get(language) or labels.get(_DEFAULT_LANGUAGE)
    terms = [label] if label else []
    if aliases:
        terms += _section(entity, "aliases").get(language, [])
    names = (" ".join(term["value"].partition(" (")[0].replace("|", " ").split()) for term in terms)
    return list(dict.fromkeys(filter(None, names)))
