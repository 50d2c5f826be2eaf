"""One training run, from a recipe to a sealed bundle. Each stage is skipped once it is done."""

import logging
import os
import shutil
import time
from contextlib import closing
from dataclasses import replace as replace_fields
from pathlib import Path

import msgspec
from msgspec.structs import replace

from onoma.bundle.loading import load_resources
from onoma.bundle.manifest import (
    CARD_FILE,
    ENGINES_FOLDER,
    NETWORK_FOLDER,
    TABLES_FOLDER,
    TAGGER_FOLDER,
    Manifest,
    find_bundle,
    read_manifest,
    read_tables,
    verify,
    write_manifest,
)
from onoma.classical.catalogue import NEURAL_ENGINES
from onoma.classical.engine import Languages
from onoma.data.build import build_database
from onoma.data.database import NamesDatabase
from onoma.data.own_people import with_own_forms
from onoma.data.sources import credit_lines
from onoma.errors import InputError
from onoma.evaluation.runner import evaluate_pairs
from onoma.files.extras import require_extra
from onoma.files.pairs import read_pairs
from onoma.files.storage import atomic, copy_folder, write_json
from onoma.rerank.resources import Search
from onoma.training.budget import Budget
from onoma.training.card import model_card
from onoma.training.databases import (
    attest_ordinary,
    network_database,
    ordinary_dev,
    prepare_databases,
)
from onoma.training.engines.stage import choose_engines, learn_engine
from onoma.training.engines.training_pairs import TrainingPairs
from onoma.training.pair_checks import report_unusable_dev
from onoma.training.recipe import Recipe
from onoma.training.reranker.dev_set import read_cases
from onoma.training.reranker.mined_dev import mined_dev
from onoma.training.reranker.stage import Tuned, tune
from onoma.training.splits import read_splits, write_pairs
from onoma.training.tables.english_lexicon import english_lexicon_for
from onoma.training.tables.stage import build_tables, core_rules, extend_tables
from onoma.training.workspace import Workspace, check_output, release_mapped_files, work_folder
from onoma.transliterator import Transliterator, workers_of

logger = logging.getLogger(__name__)

TRAINING_MODULES = ("torch", "transformers", "datasets", "accelerate", "tensorboard")


def train(
    recipe: Recipe,
    output: Path,
    *,
    overwrite: bool = False,
    keep_work: bool = False,
    encoding: str | None = None,
) -> None:
    if not recipe.engines or set(recipe.engines) & set(NEURAL_ENGINES):
        require_extra("train", "training a network", TRAINING_MODULES)
    output = output.resolve()
    base = find_bundle(recipe.base) if recipe.base else None
    base_manifest = read_manifest(base) if base else None
    if base and base_manifest:
        verify(base, base_manifest)
        recipe = replace(recipe, network=base_manifest.network)
    if recipe.warm_start:
        size = read_manifest(find_bundle(recipe.warm_start)).network
        if size != recipe.network:
            raise InputError(
                f"[network] differs from that of the warm_start {recipe.warm_start}, {size}: "
                "leave warm_start out to train another size from nothing"
            )
    if int(os.environ.get("RANK", "0")):
        _follow(recipe, work_folder(output), base)
        return
    run = _Run(recipe, output, base, base_manifest, overwrite=overwrite, encoding=encoding)
    if run.has_network:
        run.train_network()
    else:
        run.prepare()
    run.pack()
    run.workspace.finish(keep=keep_work)


def _follow(recipe: Recipe, folder: Path, base: Path | None) -> None:
    """A further process under `torchrun` waits for the data, and helps with the network alone."""
    from onoma.training.network.devices import make_accelerator
    from onoma.training.network.stage import train_network

    accelerator = make_accelerator(recipe.training)
    accelerator.wait_for_everyone()
    if not (folder / NETWORK_FOLDER).exists():
        database, dev = (
            network_database(folder),
            list(read_pairs(folder / "dev.tsv")),
        )
        train_network(
            accelerator, recipe, database, dev, base=base, folder=folder, seconds=float("inf")
        )
    accelerator.end_training()


class _Run:
    def __init__(
        self,
        recipe: Recipe,
        output: Path,
        base: Path | None,
        base_manifest: Manifest | None,
        *,
        overwrite: bool,
        encoding: str | None,
    ) -> None:
        """Everything that can be wrong with the input fails here, before any long work."""
        self._started = time.monotonic()
        self._recipe, self._output, self._base, self._encoding = recipe, output, base, encoding
        self._budget = Budget(recipe.minutes)
        check_output(output, overwrite)
        held_out = self._budget.affordable_names(recipe.reranker.held_out)
        self._splits = read_splits(recipe, base_manifest, most_held_out=held_out, encoding=encoding)
        source, target = self._splits.source, self._splits.target
        self._core = core_rules(recipe.reranker.rules, source.code, target.code)
        # A base for another pair lends only its network.
        same_pair = base_manifest and (base_manifest.source, base_manifest.target) == (
            source,
            target,
        )
        self._parent = base_manifest if same_pair else None
        self._english = None if self._parent else english_lexicon_for(recipe, target)
        inherited = base_manifest.credits if base_manifest else ()
        has_readings = any(row.pair.reading for row in self._splits.rows)
        languages = Languages(source, target, has_readings)
        engines = choose_engines(recipe.engines, languages)
        self.has_network = "full" in engines
        advisers = recipe.reranker.advisers
        if self._parent and not recipe.engines:
            # The few pairs of a fine-tuning run would make poorer engines than the base has.
            engines = tuple(dict.fromkeys((*NEURAL_ENGINES, *self._parent.engines)))
            advisers = advisers or self._parent.advisers
        if not set(advisers) <= set(engines) - set(NEURAL_ENGINES):
            raise InputError(f"the advisers must be classical engines among {', '.join(engines)}")
        self._manifest = Manifest(
            name=recipe.name or f"{source.code}-{target.code}",
            source=source,
            target=target,
            network=recipe.network,
            tasks=tuple(recipe.training.task_shares) if self.has_network else (),
            engines=engines,
            advisers=advisers,
            search=recipe.search or (self._parent.search if self._parent else Search()),
            credits=tuple(dict.fromkeys((*credit_lines(recipe.data), *inherited))),
            recipe=recipe.portable(),
        )
        self.workspace = Workspace(output, recipe, overwrite=overwrite)
        self._spent_before = self.workspace.seconds_spent

    def prepare(self) -> None:
        """Everything that comes before the network."""
        workspace = self.workspace
        write_pairs(workspace.folder / "dev.tsv", self._splits.dev)
        write_pairs(workspace.folder / "test.tsv", self._splits.test_pairs)
        scored = [*self._splits.dev, *self._splits.test_pairs]
        database = prepare_databases(workspace, self._recipe, self._build_database, scored)
        workspace.stage(TABLES_FOLDER, lambda draft: self._build_tables(draft, database))
        workspace.stage(ENGINES_FOLDER, lambda draft: self._build_engines(draft, database))

    def train_network(self) -> None:
        from onoma.training.network.devices import make_accelerator
        from onoma.training.network.stage import train_network

        splits, folder = self._splits, self.workspace.folder
        accelerator = make_accelerator(self._recipe.training)
        self.prepare()
        accelerator.wait_for_everyone()
        if not (folder / NETWORK_FOLDER).exists():
            spent = self._spent_before + time.monotonic() - self._started
            seconds = self._budget.for_network(
                spent, self._budget.affordable_dev(splits.dev), splits.test_pairs
            )
            train_network(
                accelerator,
                self._recipe,
                network_database(folder),
                splits.dev,
                base=self._base,
                folder=folder,
                seconds=seconds,
            )
        accelerator.end_training()

    def pack(self) -> None:
        stored = self.workspace.stage("weights.json", self._tune).read_bytes()
        weights, matching = msgspec.json.decode(stored, type=Tuned)
        manifest = replace(self._manifest, weights=weights, matching=matching)
        if self._english:
            owed = self._english.credits(self.workspace.folder / TABLES_FOLDER)
            manifest = replace(manifest, credits=tuple(dict.fromkeys(manifest.credits + owed)))
        with atomic(self._output) as draft:
            for part in (NETWORK_FOLDER, TABLES_FOLDER, ENGINES_FOLDER):
                if any((self.workspace.folder / part).glob("*")):
                    shutil.copytree(self.workspace.folder / part, draft / part)
            if not self._parent:
                attest_ordinary(self.workspace.folder, draft / TABLES_FOLDER)
            if self._english and self._recipe.share_lexicon:
                manifest = replace(manifest, lexicon_from=self._english.lend_to(draft))
            if self._parent and self._base and (self._base / TAGGER_FOLDER).exists():
                copy_folder(self._base / TAGGER_FOLDER, draft / TAGGER_FOLDER)
            write_manifest(draft, manifest)
            manifest = replace(manifest, scores=self._evaluate(draft))
            (draft / CARD_FILE).write_text(model_card(manifest, self._recipe.notes), "utf-8")
            write_manifest(draft, manifest)
            release_mapped_files()
        logger.info(
            "wrote %s; try: onoma transliterate --model %s NAME", self._output, self._output
        )

    def _build_database(self) -> NamesDatabase:
        splits = self._splits
        rows = with_own_forms(splits.rows, self._recipe.data.natives, splits.source, splits.target)
        database = build_database(rows, self._recipe.data, splits.source, splits.target)
        if self._parent and self._base:
            # The base's origin embeddings and tables are by its clusters.
            database = replace_fields(database, clusters=read_tables(self._base).clusters)
        elif self._english:
            clusters = self._english.renamed(database.clusters, self._recipe.data.natives)
            database = replace_fields(database, clusters=clusters)
        return database

    def _build_tables(self, folder: Path, database: NamesDatabase) -> None:
        if self._parent and self._base:
            extend_tables(folder, self._base, database, self._recipe.data, self._encoding)
        else:
            build_tables(
                folder,
                database,
                self._recipe.data,
                self._core,
                self._encoding,
                self._english,
                held_out=self._splits.own_people,
            )

    def _build_engines(self, folder: Path, database: NamesDatabase) -> None:
        folder.mkdir()
        manifest = replace(self._manifest, advisers=())
        resources = load_resources(self.workspace.folder, manifest, threads=None)
        training_pairs, dev = TrainingPairs.of(database), read_cases(self._splits.dev, resources)
        report_unusable_dev(self._splits.dev, [case.references for case in dev])
        for name in (name for name in manifest.engines if name not in NEURAL_ENGINES):
            if self._parent and self._base and not self._recipe.engines:
                copy_folder(self._base / ENGINES_FOLDER / name, folder / name)
            else:
                learn_engine(folder / name, name, training_pairs, resources, dev)

    def _tune(self, path: Path) -> None:
        resources = load_resources(self.workspace.folder, self._manifest, threads=None)
        mined = mined_dev(self._recipe.reranker.bitext, resources, self._encoding)
        dev = [*self._splits.dev, *mined, *ordinary_dev(self.workspace.folder)]
        settings = self._recipe.reranker
        write_json(path, tune(resources, self._budget.affordable_dev(dev), settings, self._parent))

    def _evaluate(self, folder: Path) -> dict[str, object]:
        model = Transliterator.load(folder)
        scores: dict[str, object] = {}
        # Workers map the bundle's files, and Windows cannot rename it while they do.
        with closing(workers_of(model)):
            for name, pairs in self._splits.tests.items():
                report = evaluate_pairs(model, pairs)
                accuracy = 100 * report.overall.loose["acc"].value
                logger.info("%s: loose top-1 %.1f%%", name, accuracy)
                scores[name] = report.to_dict()
        return scores
