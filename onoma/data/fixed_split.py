"""The dev and test names of a prepared data folder. The same sources always give the same ones."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping

from onoma.data.layout import HeldOut
from onoma.language.profile import Profile, load_profile

Cells = tuple[str, ...]
Table = list[Cells]
_COUNTRY, _PROVENANCE = 2, -1


def take_held_out(plan: HeldOut, tables: dict[str, Table]) -> dict[str, tuple[Cells, Table]]:
    """The columns and rows of each dev and test file. Their names are removed from `tables`.

    A name is held out only if neither of its sides is written anywhere else, even loosely. So
    held-out words are rare ones, and no common word is lost to training.
    """
    source, target = map(load_profile, plan.languages)
    keyed = {name: [(source.key(row[0]), row) for row in tables[name]] for name in plan.among}
    groups: dict[str, Table] = defaultdict(list)
    written_by: dict[tuple[int, str], set[str]] = defaultdict(set)
    for key, row in (item for rows in keyed.values() for item in rows):
        groups[key].append(row)
        for side, profile in enumerate((source, target)):
            for form in _forms(row[side], profile, plan.unit):
                written_by[side, form].add(key)

    def is_candidate(key: str) -> bool:
        own = [row for row in groups[key] if row[_PROVENANCE] == plan.source]
        if not own or (" " in own[0][0]) != (plan.unit == "name"):
            return False
        forms = {(0, key), *((1, target.key(row[1])) for row in groups[key])}
        return all(written_by[form] == {key} for form in forms)

    candidates = sorted(filter(is_candidate, groups), key=_digest)
    # A source with few names must keep most of them for training.
    size = min(plan.size, len(candidates) // 4)
    chosen = {"dev": candidates[: 2 * size : 2], "test": candidates[1 : 2 * size : 2]}
    held = {key for keys in chosen.values() for key in keys}
    for name, rows in keyed.items():
        tables[name] = [row for key, row in rows if key not in held]
    files: dict[str, tuple[Cells, Table]] = {}
    for part, keys in chosen.items():
        names = [[r for r in groups[key] if r[_PROVENANCE] == plan.source] for key in keys]
        files[f"{plan.name}.{part}.tsv"] = (
            ("source", "references", "country"),
            [(own[0][0], _joined(own, 1), own[0][_COUNTRY]) for own in names],
        )
        files[f"{plan.reversed}.{part}.tsv"] = (
            ("source", "references"),
            [(own[0][1], _joined(own, 0)) for own in names],
        )
    return files


def held_out_files(plan: HeldOut) -> list[str]:
    return [f"{name}.{part}.tsv" for name in (plan.name, plan.reversed) for part in ("dev", "test")]


def without_names_of(rows: Table, held_out: Mapping[str, Table]) -> Table:
    names = {row[0].casefold() for table in held_out.values() for row in table}
    return [row for row in rows if names.isdisjoint(cell.casefold() for cell in row[:2])]


def _forms(text: str, profile: Profile, unit: str) -> Iterator[str]:
    words = profile.folded(profile.letters(text)).split()
    yield "".join(words)
    if unit == "word":
        yield from words


def _joined(rows: Table, side: int) -> str:
    return "|".join(dict.fromkeys(row[side] for row in rows))


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()
