"""The names databases of a run: one for its tables, one for its network, and the names held out."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path

from onoma.data.database import NamesDatabase, WordPair
from onoma.files.name_lists import read_name_lists
from onoma.files.pairs import NamePair
from onoma.lexicon.arrays import save_arrays
from onoma.training.back_transliteration import back_transliterate
from onoma.training.recipe import Recipe
from onoma.training.tables.attested import build_attested
from onoma.training.workspace import NAMES_DATABASE, NETWORK_DATABASE, ORDINARY_DATABASE, Workspace

# A name that was seen more often than this is worth more in training.
_MOST_SIGHTINGS = 2.0
_MOST_HELD_OUT_SHARE = 0.15
_MOST_FROM_ONE_COUNTRY = 0.15
_SHORTEST = 3
_WORDS_FOR_A_WHOLE_NAME = 2


def names_database(
    workspace: Workspace, recipe: Recipe, build: Callable[[], NamesDatabase]
) -> NamesDatabase:
    """What `build` gives, less the ordinary names that are held out for tuning."""

    def save(path: Path) -> None:
        database = build()
        if recipe.reranker.ordinary:
            database, held_out = hold_out_ordinary(
                database, recipe.data.natives, recipe.reranker.ordinary, recipe.seed
            )
            held_out.save(workspace.folder / ORDINARY_DATABASE)
        database.save(path)

    return NamesDatabase.load(workspace.step(NAMES_DATABASE, save))


def add_made_pairs(
    workspace: Workspace, recipe: Recipe, database: NamesDatabase, scored: Sequence[NamePair]
) -> None:
    """For the network alone. `scored` are the dev and test names, which no made pair may hold."""
    if settings := recipe.back_transliteration:

        def save(path: Path) -> None:
            names = read_name_lists(recipe.data.origins)
            held_out = [*scored, *ordinary_dev(workspace.folder)]
            made = back_transliterate(settings, database, names, held_out, recipe.seed)
            replace(database, words=database.words + made).save(path)

        workspace.step(NETWORK_DATABASE, save)


def network_database(folder: Path) -> NamesDatabase:
    has_own = (folder / NETWORK_DATABASE).exists()
    return NamesDatabase.load(folder / (NETWORK_DATABASE if has_own else NAMES_DATABASE))


def ordinary_dev(folder: Path) -> list[NamePair]:
    path = folder / ORDINARY_DATABASE
    return ordinary_names(NamesDatabase.load(path)) if path.exists() else []


def attest_ordinary(folder: Path, tables: Path) -> None:
    """Tuning is done, so the names that were held out for it can be looked up after all."""
    if (folder / ORDINARY_DATABASE).exists():
        kept, held_out = (
            NamesDatabase.load(folder / n) for n in (NAMES_DATABASE, ORDINARY_DATABASE)
        )
        whole = replace(kept, words=kept.words + held_out.words)
        save_arrays(tables / "attested", build_attested(whole).arrays)


def hold_out_ordinary(
    database: NamesDatabase, natives: Collection[str], count: int, seed: int
) -> tuple[NamesDatabase, NamesDatabase]:
    """The database without some rare words of these countries, and those words with their names.

    Dev files hold notable people, whose names the lexicon lists. Users' lists are mostly the
    language's own people, with rare family names that no table has, so the ranker is tuned on both.
    """
    key = database.source.key
    by_key: dict[str, list[WordPair]] = defaultdict(list)
    for word in database.words:
        by_key[key(word.source)].append(word)
    rare = [
        source
        for source, words in by_key.items()
        if len(source) >= _SHORTEST
        and all(word.country in natives for word in words)
        and sum(word.weight for word in words) <= _MOST_SIGHTINGS
    ]
    rare.sort(key=lambda source: zlib.crc32(f"{seed}{source}".encode()))
    count, taken = min(count, int(len(rare) * _MOST_HELD_OUT_SHARE)), Counter[str]()
    quota = count * max(_MOST_FROM_ONE_COUNTRY, 1 / max(1, len(natives)))
    held: set[str] = set()
    for source in rare:
        country = by_key[source][0].country
        if len(held) < count and taken[country] < quota:
            taken[country] += 1
            held.add(source)
    words = [key(word.source) in held for word in database.words]
    names = [
        not held.isdisjoint(map(key, (name.source, *database.source.units(name.source))))
        for name in database.names
    ]
    kept, held_out = (
        replace(
            database,
            words=[w for w, is_held in zip(database.words, words, strict=True) if is_held == part],
            names=[n for n, is_held in zip(database.names, names, strict=True) if is_held == part],
        )
        for part in (False, True)
    )
    return kept, held_out


def ordinary_names(held_out: NamesDatabase) -> list[NamePair]:
    """Each word alone with all its spellings, and some of the whole names that they stood in."""
    by_key: dict[str, list[WordPair]] = defaultdict(list)
    for word in held_out.words:
        by_key[held_out.source.key(word.source)].append(word)
    alone = [
        NamePair(
            words[0].source, tuple(dict.fromkeys(w.target for w in words)), 1, words[0].country
        )
        for words in by_key.values()
    ]
    whole = [
        NamePair(name.source, (name.target,), 1, name.country)
        for name in held_out.names
        if len(held_out.source.units(name.source)) > 1
    ]
    return alone + whole[::_WORDS_FOR_A_WHOLE_NAME]
