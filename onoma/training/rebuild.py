"""Bring a folder of bundles up to date with a folder of recipes."""

import logging
import os
import time
from collections.abc import Collection, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from onoma.bundle.manifest import REPAIR_FILE, read_manifest
from onoma.errors import InputError, RecipeError
from onoma.language.settings import read_toml
from onoma.repair.weights import read_weights, save_weights
from onoma.training.prepared_data import fitted_to_folder
from onoma.training.recipe import Recipe, load_recipe
from onoma.training.repair import tune_shared_weights
from onoma.training.run import Job, run_job
from onoma.training.stages import (
    STAGES,
    dependencies,
    digest,
    is_bundle,
    outside_inputs,
    read_record,
    stages_of,
    stale_stages,
    with_earlier_stages,
    write_record,
)
from onoma.training.tables.english_lexicon import LENDER, lender_for
from onoma.training.workspace import check_output, restore_bundle

logger = logging.getLogger(__name__)

_SHARED = "all pairs"


class Target(NamedTuple):
    """A bundle to keep up to date."""

    recipe: Recipe
    folder: Path
    lender: Path | None
    shares_repair: bool = False


def find_targets(
    names: Sequence[str], recipes: Path, output: Path, data_folder: Path | None
) -> list[Target]:
    """The named bundles and those that they need and `output` lacks, each after all it reads.

    With no names, every recipe that is not `on_demand`.
    """
    paths = {path.stem: path for path in sorted(recipes.glob("*.toml"))}
    if not paths:
        raise InputError(f"{recipes} holds no recipe: name their folder with --recipes")
    if unknown := [name for name in names if name not in paths]:
        raise InputError(f"{recipes} has no recipe {unknown[0]!r}: it has {', '.join(paths)}")
    is_everything = not names
    names = names or [name for name, path in paths.items() if not read_toml(path, Recipe).on_demand]
    folders = {name: output.resolve() / name for name in paths}
    targets: dict[str, Target] = {}
    # For each bundle, those of the recipes that it reads, and by which key.
    needs: dict[str, dict[str, str]] = {}
    pending = list(names)
    while pending:
        if (name := pending.pop(0)) not in targets:
            recipe, folder = load_recipe(paths[name], data_folder, folders), folders[name]
            targets[name] = Target(recipe, folder, lender_for(recipe, folders.get(LENDER)))
            read = reversed([*dependencies(recipe, targets[name].lender)])
            needs[name] = {d.bundle.name: d.key for d in read if d.bundle in folders.values()}
            pending += needs[name]
    order, wanted = _in_order(needs), set(names)
    for name in order:
        restore_bundle(folders[name])
    for name in reversed(order):
        if name in wanted:
            wanted |= {other for other in needs[name] if not is_bundle(folders[other])}
    fitted = {n: fitted_to_folder(targets[n].recipe, data_folder) for n in order if n in wanted}
    return [
        targets[name]._replace(
            recipe=own, shares_repair=is_everything and bool(own.repair and own.repair.shared)
        )
        for name, own in fitted.items()
    ]


def list_stale(
    targets: Sequence[Target], stages: Collection[str] = STAGES
) -> Iterator[tuple[str, str, str]]:
    """What `rebuild` would redo at most: each bundle and stage, with the reason."""
    renewed: dict[Path, Collection[str]] = {}
    for target in targets:
        for stage, reason in _due(target, stages, renewed).items():
            yield target.folder.name, stage, reason
    if "repair" in stages and (sharing := _sharing(targets)):
        is_awaited = any(renewed[own.folder] for own in sharing)
        if is_awaited or _is_stale(sharing):
            yield _SHARED, "repair", "follows the bundles and their translations"


def rebuild(
    targets: Sequence[Target],
    stages: Collection[str] = STAGES,
    *,
    force: bool = False,
    discard_work: bool = False,
    encoding: str | None = None,
) -> None:
    """Redo those of these stages that are stale, or with `force` all, and keep the others."""
    if int(os.environ.get("WORLD_SIZE", "1")) > 1:
        raise InputError(
            "onoma rebuild runs as one process: under torchrun, give each recipe to onoma train"
        )
    _check(targets, stages)
    for folder in (target.folder for target in targets if force and is_bundle(target.folder)):
        # Marked stale at the start, so that a run that is killed knows what it has redone.
        write_record(folder, {s: own for s, own in read_record(folder).items() if s not in stages})
    for target in targets:
        name, started = target.folder.name, time.monotonic()
        if due := _due(target, stages, {}):
            logger.info("%s: making its %s", name, ", ".join(due))
            earlier = target.folder if is_bundle(target.folder) else None
            job = Job(target.recipe, target.folder, tuple(due), earlier, target.lender, encoding)
            run_job(job, discard_work=discard_work).remove()
            logger.info("%s: done in %.0f s", name, time.monotonic() - started)
        if left := stale_stages(target.recipe, target.folder, target.lender, {}):
            logger.info("%s: kept, though stale: %s", name, ", ".join(left))
        elif not due:
            logger.info("%s: up to date", name)
    if "repair" in stages and (sharing := _sharing(targets)) and (force or _is_stale(sharing)):
        weights = tune_shared_weights([(own.folder, own.recipe) for own in sharing], encoding)
        path = sharing[0].folder.with_name(REPAIR_FILE)
        save_weights(path, replace(weights, made_from=_digest_of(sharing)))
        logger.info("%s: tuned %s", _SHARED, path)


def _sharing(targets: Sequence[Target]) -> list[Target]:
    """Those that tune repair's shared weights, which are only tuned on all of them together."""
    return [own for own in targets if own.shares_repair]


def _digest_of(sharing: Sequence[Target]) -> str:
    return digest(
        {
            own.folder.name: with_earlier_stages(
                outside_inputs(own.recipe, own.lender), own.folder
            )["repair"]
            for own in sharing
        }
    )


def _is_stale(sharing: Sequence[Target]) -> bool:
    path = sharing[0].folder.with_name(REPAIR_FILE)
    return not path.exists() or read_weights(path, "repair").made_from != _digest_of(sharing)


def _check(targets: Sequence[Target], stages: Collection[str]) -> None:
    """Find now what would otherwise stop the run hours later."""
    for target in targets:
        check_output(target.folder, overwrite=True)
        for needed in dependencies(target.recipe, target.lender):
            if all(needed.bundle != other.folder for other in targets):
                read_manifest(needed.bundle)
        kept = [stage for stage in stages_of(target.recipe) if stage not in stages]
        if kept and not is_bundle(target.folder):
            raise InputError(
                f"{target.folder} is not built yet, so its {kept[0]} cannot be kept: "
                "copy the bundle there, or leave out --stage and --keep"
            )
        # This reads every data file.
        _due(target, stages, {})


def _due(
    target: Target, stages: Collection[str], renewed: dict[Path, Collection[str]]
) -> dict[str, str]:
    """The stages to redo, each with its reason. They are added to `renewed`."""
    stale = stale_stages(target.recipe, target.folder, target.lender, renewed)
    due: dict[str, str] = {}
    for stage in stages_of(target.recipe):
        earlier = [f"its {other}" for other in STAGES[stage] if other in due]
        reason = stale.get(stage) or (f"follows {', '.join(earlier)}" if earlier else "")
        # The card's scores must be those of the bundle that it describes.
        if reason and (stage in stages or (stage == "card" and earlier)):
            due[stage] = reason
    renewed[target.folder] = due
    return due


def _in_order(needs: dict[str, dict[str, str]]) -> list[str]:
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        links = [f"{a} needs {b} ({needs[a][b]})" for a, b in pairwise(reversed(error.args[1]))]
        raise RecipeError(
            f"the recipes form a cycle: {', '.join(links)}; one of them must start from nothing"
        ) from error
