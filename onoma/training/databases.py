"""The names databases of a run: one for its tables, one for its network, and the names held out."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from onoma.data.database import NamesDatabase
from onoma.files.name_lists import read_name_lists
from onoma.files.pairs import NamePair
from onoma.lexicon.arrays import save_arrays
from onoma.training.back_transliteration import back_transliterate
from onoma.training.recipe import Recipe
from onoma.training.reranker.ordinary import hold_out_ordinary, ordinary_names
from onoma.training.tables.attested import build_attested
from onoma.training.workspace import Workspace

_NAMES_FILE, _NETWORK_FILE, _ORDINARY_FILE = "names.db", "network.db", "ordinary.db"


def prepare_databases(
    workspace: Workspace,
    recipe: Recipe,
    build: Callable[[], NamesDatabase],
    scored: Sequence[NamePair],
) -> NamesDatabase:
    """The one for the tables. `scored` are the dev and test names, which no made pair may hold."""

    def save_names(path: Path) -> None:
        database = build()
        if recipe.reranker.ordinary:
            database, held_out = hold_out_ordinary(
                database, recipe.data.natives, recipe.reranker.ordinary, recipe.seed
            )
            held_out.save(workspace.folder / _ORDINARY_FILE)
        database.save(path)

    database = NamesDatabase.load(workspace.stage(_NAMES_FILE, save_names))
    if settings := recipe.back_transliteration:

        def save_with_made_pairs(path: Path) -> None:
            names = read_name_lists(recipe.data.origins)
            held_out = [*scored, *ordinary_dev(workspace.folder)]
            made = back_transliterate(settings, database, names, held_out, recipe.seed)
            replace(database, words=database.words + made).save(path)

        workspace.stage(_NETWORK_FILE, save_with_made_pairs)
    return database


def network_database(folder: Path) -> NamesDatabase:
    has_own = (folder / _NETWORK_FILE).exists()
    return NamesDatabase.load(folder / (_NETWORK_FILE if has_own else _NAMES_FILE))


def ordinary_dev(folder: Path) -> list[NamePair]:
    path = folder / _ORDINARY_FILE
    return ordinary_names(NamesDatabase.load(path)) if path.exists() else []


def attest_ordinary(folder: Path, tables: Path) -> None:
    """Tuning is done, so the names that were held out for it can be looked up after all."""
    if (folder / _ORDINARY_FILE).exists():
        kept, held_out = (NamesDatabase.load(folder / n) for n in (_NAMES_FILE, _ORDINARY_FILE))
        whole = replace(kept, words=kept.words + held_out.words)
        save_arrays(tables / "attested", build_attested(whole).arrays)
