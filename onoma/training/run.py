"""One run, from a recipe to a sealed bundle: of all its stages, or of some, with the rest kept."""

import logging
import os
import shutil
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from dataclasses import replace as replace_fields
from functools import cached_property, partial
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from msgspec.structs import replace

from onoma.bundle.house import HOUSE_NETWORK, read_house, write_house
from onoma.bundle.loading import load_resources
from onoma.bundle.manifest import (
    CARD_FILE,
    ENGINES_FOLDER,
    HOUSE_FOLDER,
    LEXICON_PARTS,
    NETWORK_FOLDER,
    REPAIR_FILE,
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
from onoma.data.build import CorpusRow, build_database
from onoma.data.database import NamesDatabase
from onoma.data.name_stock import NameStock, read_name_stock
from onoma.data.own_people import with_own_forms
from onoma.data.sources import credit_lines
from onoma.errors import InputError, require_extra
from onoma.files.name_lists import read_name_lists
from onoma.files.pairs import NamePair, read_pairs
from onoma.files.storage import copy_folder, write_json
from onoma.rerank.resources import Resources, Search
from onoma.rerank.weights import Weights
from onoma.spelling.model import Model, Setup
from onoma.text.random_field import field_trainer
from onoma.training.budget import Budget
from onoma.training.card import fine_tuned_card, model_card, score_bundle
from onoma.training.databases import (
    add_made_pairs,
    attest_ordinary,
    names_database,
    network_database,
    ordinary_dev,
)
from onoma.training.engines.stage import choose_engines, learn_engine
from onoma.training.engines.training_pairs import TrainingPairs
from onoma.training.house.base import earlier_pairs
from onoma.training.house.scores import scores_beside_base
from onoma.training.house.stage import learn_house
from onoma.training.matching import tune_matching
from onoma.training.recipe import Recipe
from onoma.training.repair import read_translations, tune_repair_weights
from onoma.training.reranker.dev_set import Case, mined_dev, read_cases
from onoma.training.reranker.tuning import tune_ranker
from onoma.training.reranker.users_mix import Natives
from onoma.training.splits import read_splits, read_tests, report_unusable_dev, write_pairs
from onoma.training.stages import (
    FILES,
    STAGES,
    outside_inputs,
    products,
    read_record,
    readers_of,
    stages_of,
    with_earlier_stages,
    write_record,
)
from onoma.training.tables.attested import build_attested
from onoma.training.tables.english_lexicon import LENDER, EnglishLexicon, is_english, lender_for
from onoma.training.tables.stage import build_tables, core_rules, extend_tables
from onoma.training.tagger.stage import build_tagger, check_texts, mine_markup
from onoma.training.workspace import Workspace, check_output, restore_bundle, work_folder
from onoma.transliterator import Transliterator, workers_of

logger = logging.getLogger(__name__)

Stored = TypeVar("Stored")

TRAINING_MODULES = ("torch", "transformers", "datasets", "accelerate", "tensorboard")
# The manifest's fields that a stage decides, and that stay when it is kept.
_FIELDS = {
    "network": ("network", "tasks"),
    "tables": ("source", "target", "engines", "lexicon_from"),
    "ranker": ("advisers", "search", "weights"),
    "matching": ("matching",),
    "card": ("name", "credits", "scores"),
}


@dataclass(frozen=True)
class Job:
    recipe: Recipe
    output: Path
    stages: tuple[str, ...]
    """Those to make."""
    earlier: Path | None = None
    """The bundle that gives the other stages, and any files that its owner added."""
    lender: Path | None = None
    """The bundle that gives the English lexicon."""
    encoding: str | None = None


def train(
    recipe: Recipe,
    output: Path,
    *,
    overwrite: bool = False,
    keep_work: bool = False,
    encoding: str | None = None,
) -> None:
    """Make every stage, with the installed bundles for those that the recipe names."""
    output = output.resolve()
    if int(os.environ.get("RANK", "0")):
        _help_with_network(recipe, work_folder(output))
        return
    restore_bundle(output)
    if recipe.base and not recipe.engines and not (base := _manifest_of(recipe.base)).tasks:
        # A base with no network is fine-tuned without one.
        recipe = replace(recipe, engines=base.engines)
    check_output(output, overwrite)
    job = Job(recipe, output, tuple(stages_of(recipe)), None, lender_for(recipe), encoding)
    workspace = run_job(job, discard_work=overwrite)
    if not keep_work:
        workspace.finish()
    logger.info("wrote %s; try: onoma transliterate --model %s NAME", output, output)


def run_job(job: Job, *, discard_work: bool) -> Workspace:
    run = _Run(job, discard_work)
    run.make_network_and_tables()
    run.workspace.publish(run.finished_bundle())
    return run.workspace


def _manifest_of(model: str) -> Manifest:
    return read_manifest(find_bundle(model))


def _help_with_network(recipe: Recipe, folder: Path) -> None:
    """A further process under `torchrun` waits for the data, and takes no part in the rest."""
    from onoma.training.network.devices import accelerated
    from onoma.training.network.stage import train_network

    base = find_bundle(recipe.base) if recipe.base else None
    recipe = replace(recipe, network=read_manifest(base).network) if base else recipe
    with accelerated(recipe.training) as accelerator:
        accelerator.wait_for_everyone()
        if not (folder / NETWORK_FOLDER).exists():
            database, dev = network_database(folder), list(read_pairs(folder / "dev.tsv"))
            own = read_manifest(base) if base else None
            is_same = own and (own.source, own.target) == (database.source, database.target)
            train_network(
                accelerator,
                recipe,
                database,
                dev,
                base=base,
                folder=folder,
                beside_base=bool(is_same),
            )


class _Run:
    def __init__(self, job: Job, discard_work: bool) -> None:
        """What can be wrong with the recipe or its pairs fails here, before any long work."""
        self._started, self._job, recipe = time.monotonic(), job, job.recipe
        self._kept = {s for s in stages_of(recipe) if s not in job.stages}
        self._base = find_bundle(recipe.base) if recipe.base else None
        base = _verified(self._base) if self._base else None
        self._recipe = recipe = replace(recipe, network=base.network) if base else recipe
        self._check_needs()
        self._budget = Budget(recipe.minutes)
        held_out = self._budget.affordable_names(recipe.reranker.held_out)
        taught = earlier_pairs(self._base, base) if self._base and base else []
        self._splits = read_splits(
            recipe, base, most_held_out=held_out, encoding=job.encoding, earlier=taught
        )
        source, target = self._splits.source, self._splits.target
        self._core = core_rules(recipe.reranker.rules, source.code, target.code)
        self._parent = base if self._splits.is_fine_tuning else None
        self._base_tests = read_tests(recipe.base_tests if self._parent else (), job.encoding)
        self._english = None
        if job.lender and not self._parent and is_english(target.code):
            logger.info("using the English lexicon; --no-english-lexicon turns that off")
            self._english = EnglishLexicon(job.lender)
        self._manifest = self._with_kept_stages(self._new_manifest(base))
        if not set(self._manifest.advisers) <= set(self._manifest.engines) - set(NEURAL_ENGINES):
            engines = ", ".join(self._manifest.engines)
            raise InputError(f"the advisers must be classical engines among {engines}")
        self._inputs = outside_inputs(job.recipe, job.lender)
        if "tagger" in job.stages and recipe.tagger:
            check_texts(recipe.tagger, self._manifest, job.encoding)
        held = products(job.earlier) if job.earlier else {}
        kept = {stage: held.get(stage, "") for stage in self._kept}
        self.workspace = Workspace(
            job.output, recipe, self._inputs, kept, discard_work=discard_work
        )
        self._folder, self._spent_before = self.workspace.folder, self.workspace.seconds_spent

    def make_network_and_tables(self) -> None:
        if "network" not in self._job.stages:
            self._prepare()
            return
        from onoma.training.network.devices import accelerated
        from onoma.training.network.stage import train_network

        splits, budget = self._splits, self._budget
        with accelerated(self._recipe.training) as accelerator:
            self._prepare()
            scored = [*splits.dev, *splits.test_pairs]
            add_made_pairs(self.workspace, self._recipe, self._database, scored)
            accelerator.wait_for_everyone()
            if not (self._folder / NETWORK_FOLDER).exists():
                spent = self._spent_before + time.monotonic() - self._started
                dev = budget.affordable_dev(splits.dev)
                train_network(
                    accelerator,
                    self._recipe,
                    network_database(self._folder),
                    splits.dev,
                    base=self._base,
                    folder=self._folder,
                    seconds=budget.for_network(spent, dev, splits.test_pairs),
                    beside_base=splits.is_fine_tuning,
                )

    def finished_bundle(self) -> Path:
        """Make the stages that follow the network and the tables."""
        stages, step, manifest = self._job.stages, self.workspace.step, self._manifest
        # A fine-tuning keeps its base's weights, so that names unlike its pairs keep their answers.
        if "matching" in stages and not self._parent:
            matching = self._stored("matching.json", self._tune_matching, dict[str, float])
            manifest = replace(manifest, matching=matching)
        if "ranker" in stages and self._parent:
            step(HOUSE_FOLDER, self._learn_house)
        elif "ranker" in stages:
            weights = self._stored("ranker.json", self._tune_ranker, dict[str, Weights])
            manifest = replace(manifest, weights=weights)
        # The last stages load this as any bundle is loaded. It has its own copy of the lexicon.
        speller = step("speller", partial(self._assemble, manifest))
        recipe, encoding = self._recipe, self._job.encoding
        if "tagger" in stages and recipe.tagger:
            mined = step("mined", partial(mine_markup, speller, recipe.tagger, encoding))
            build = partial(build_tagger, speller, recipe.tagger, mined, recipe.data, encoding)
            step(TAGGER_FOLDER, build)
        if "repair" in stages and recipe.repair:
            step(REPAIR_FILE, partial(self._tune_repair, speller))
        if "card" in stages:
            score = partial(self._score, speller)
            owed = self._english.credits(speller / TABLES_FOLDER) if self._english else ()
            manifest = replace(
                manifest,
                scores=self._stored("scores.json", score, dict[str, Any]),
                credits=tuple(dict.fromkeys(manifest.credits + owed)),
            )
        return step("bundle", partial(self._seal, speller, manifest))

    def _check_needs(self) -> None:
        recipe, stages = self._recipe, self._job.stages
        if "ranker" in stages and recipe.search and recipe.search.hidden_units:
            require_extra("train", "a ranker with hidden_units", ("torch",))
        if "tagger" in stages:
            field_trainer()
        if "repair" in stages and recipe.repair:
            read_translations(recipe.repair, self._job.encoding)
        if "network" in stages:
            require_extra("train", "training a network", TRAINING_MODULES)
            start = recipe.warm_start and _manifest_of(recipe.warm_start)
            if start and start.network != recipe.network:
                raise InputError(
                    f"[network] differs from that of the warm_start {recipe.warm_start}, "
                    f"{start.network}: leave warm_start out to train another size from nothing"
                )

    def _new_manifest(self, base: Manifest | None) -> Manifest:
        recipe, parent, splits = self._recipe, self._parent, self._splits
        has_readings = any(row.pair.reading for row in splits.rows)
        languages = Languages(splits.source, splits.target, has_readings)
        engines, advisers = choose_engines(recipe.engines, languages), recipe.reranker.advisers
        if parent and self._keeps_engines:
            # The few pairs of a fine-tuning run would make poorer engines than the base has.
            engines = parent.engines
            advisers = advisers or parent.advisers
        tasks = parent.tasks if parent else recipe.training.task_shares
        pair = f"{splits.source.code}-{splits.target.code}"
        shares = self._english and recipe.share_lexicon
        return Manifest(
            name=recipe.name or (self._job.output.name if parent else pair),
            source=splits.source,
            target=splits.target,
            network=recipe.network,
            tasks=tuple(tasks) if recipe.has_network else (),
            engines=engines,
            lexicon_from=LENDER if shares else "",
            advisers=advisers,
            search=recipe.search or (parent.search if parent else Search()),
            weights=parent.weights if parent else {},
            matching=parent.matching if parent else {},
            credits=tuple(
                dict.fromkeys((*credit_lines(recipe.data), *(base.credits if base else ())))
            ),
            recipe=recipe.portable(),
        )

    @property
    def _keeps_engines(self) -> bool:
        return self._parent is not None and self._recipe.engines in ((), self._parent.engines)

    def _with_kept_stages(self, manifest: Manifest) -> Manifest:
        """With the earlier bundle's fields, and its recipe's keys, for what is not made anew."""
        if not self._job.earlier or not self._kept:
            return manifest
        earlier = _verified(self._job.earlier)
        codes = [f"{own.source.code} to {own.target.code}" for own in (earlier, manifest)]
        if codes[0] != codes[1] or ("network" in self._kept and not earlier.tasks):
            raise InputError(
                f"{self._job.earlier} has no network and tables from {codes[1]} to keep: "
                "rebuild all its stages"
            )
        fields = {name: getattr(earlier, name) for s in self._kept for name in _FIELDS.get(s, ())}
        keys = {k: v for k, v in earlier.recipe.items() if self._kept.issuperset(readers_of(k))}
        # A kept network owes its credits still, whatever the recipe now trains on.
        owed = earlier.credits if "network" in self._kept else ()
        credits = tuple(dict.fromkeys(manifest.credits + owed))
        unmade = {k: None for k in ("tagger", "repair") if k in self._kept}
        recipe = manifest.recipe | unmade | keys
        return replace(manifest, **{"credits": credits, "recipe": recipe} | fields)

    def _prepare(self) -> None:
        """Everything that comes before the training of the network."""
        step, earlier = self.workspace.step, self._job.earlier
        write_pairs(self._folder / "dev.tsv", self._splits.dev)
        write_pairs(self._folder / "test.tsv", self._splits.test_pairs)
        if earlier and "network" in self._kept:
            step(NETWORK_FOLDER, partial(copy_folder, earlier / NETWORK_FOLDER))
        if earlier and "tables" in self._kept:
            step(TABLES_FOLDER, partial(self._copy_tables, earlier))
            step(ENGINES_FOLDER, partial(_copy_if_there, earlier / ENGINES_FOLDER))
        else:
            database = self._database
            step(TABLES_FOLDER, partial(self._build_tables, database))
            step(ENGINES_FOLDER, partial(self._build_engines, database))

    @cached_property
    def _database(self) -> NamesDatabase:
        return names_database(self.workspace, self._recipe, self._build_database)

    @cached_property
    def _stock(self) -> NameStock:
        corpus, source, target = self._recipe.data, self._manifest.source, self._manifest.target
        rows = with_own_forms(self._splits.rows, corpus.natives, source, target)
        held_out = {source.key(pair.source) for pair in ordinary_dev(self._folder)}
        return read_name_stock(corpus, rows, source, self._job.encoding, held_out)

    def _build_database(self) -> NamesDatabase:
        corpus, source, target = self._recipe.data, self._manifest.source, self._manifest.target
        rows = with_own_forms(self._splits.rows, corpus.natives, source, target)
        database = build_database(rows, corpus, source, target)
        # A network and its tables must group the countries in the same way.
        if self._job.earlier and self._kept & {"network", "tables"}:
            clusters = read_tables(self._job.earlier).clusters
        elif self._parent and self._base:
            clusters = read_tables(self._base).clusters
        elif self._english:
            clusters = self._english.renamed(database.clusters, corpus.natives)
        else:
            return database
        return replace_fields(database, clusters=clusters)

    def _copy_tables(self, earlier: Path, folder: Path) -> None:
        copy_folder(earlier / TABLES_FOLDER, folder)
        if name := self._manifest.lexicon_from:
            lent = (self._job.lender or find_bundle(name)) / TABLES_FOLDER
            for part in LEXICON_PARTS:
                copy_folder(lent / part, folder / part)

    def _build_tables(self, database: NamesDatabase, folder: Path) -> None:
        corpus, encoding = self._recipe.data, self._job.encoding
        if self._parent and self._base:
            rows = [*self._splits.rows, *map(CorpusRow, self._splits.held_out)]
            whole = build_database(rows, corpus, database.source, database.target)
            whole = replace_fields(whole, clusters=database.clusters)
            extend_tables(folder, self._base, whole, corpus, encoding)
        else:
            known = self._english, self._splits.own_people, self._stock
            build_tables(folder, database, corpus, self._core, encoding, *known)

    def _build_engines(self, database: NamesDatabase, folder: Path) -> None:
        folder.mkdir()
        resources = self._load(replace(self._manifest, advisers=()))
        training_pairs, dev = TrainingPairs.of(database), read_cases(self._splits.dev, resources)
        if not self._keeps_engines:
            report_unusable_dev(self._splits.dev, [case.references for case in dev])
        for name in (name for name in self._manifest.engines if name not in NEURAL_ENGINES):
            if self._base and self._keeps_engines:
                copy_folder(self._base / ENGINES_FOLDER / name, folder / name)
            else:
                learn_engine(folder / name, name, training_pairs, resources, dev)

    def _load(self, manifest: Manifest) -> Resources:
        return load_resources(self._folder, replace(manifest, lexicon_from=""), threads=None)

    def _for_tuning(self) -> tuple[Resources, list[Case]]:
        resources, settings = self._load(self._manifest), self._recipe.reranker
        if settings.ordinary and "tables" in self._kept:
            # A finished bundle's tables attest the names that were held out for tuning.
            resources = replace_fields(resources, attested=build_attested(self._database))
        mine = partial(mined_dev, settings.bitext, resources, self._job.encoding)
        mined = self._stored("mined-dev.json", mine, list[NamePair])
        dev = [*self._splits.dev, *mined, *ordinary_dev(self._folder)]
        return resources, read_cases(self._budget.affordable_dev(dev), resources)

    def _tune_matching(self) -> dict[str, float]:
        return tune_matching(*self._for_tuning(), {})

    def _tune_ranker(self) -> dict[str, Weights]:
        resources, cases = self._for_tuning()
        natives = self._natives() if resources.own_words else None
        return tune_ranker(resources, cases, self._recipe.reranker, natives)

    def _learn_house(self, folder: Path) -> None:
        assert self._base is not None
        splits, network = self._splits, self._folder / NETWORK_FOLDER / HOUSE_NETWORK
        pairs, base = [row.pair for row in splits.rows], Model(Setup(self._base))
        write_house(folder, learn_house(base, network, pairs, splits.dev, splits.held_out))

    def _score(self, speller: Path) -> dict[str, Any]:
        splits = self._splits
        if not self._base or not read_house(speller):
            return score_bundle(speller, splits.tests)
        of_base = self._budget.affordable_tests(self._base_tests)
        return scores_beside_base(speller, self._base, splits.tests, splits.held_out, of_base)

    def _card(self, speller: Path, manifest: Manifest) -> str:
        if self._parent and (style := read_house(speller)):
            return fine_tuned_card(manifest, self._recipe.notes, self._parent, style)
        return model_card(manifest, self._recipe.notes)

    def _natives(self) -> Natives:
        return Natives(
            self._database,
            self._stock,
            list(read_name_lists(self._recipe.data.origins, self._job.encoding)),
            {pair.source for pair in self._splits.own_people},
            [reference for pair in self._splits.test_pairs for reference in pair.targets],
        )

    def _tune_repair(self, speller: Path, path: Path) -> None:
        model = Transliterator.load(speller, tagger=self._tagger())
        with closing(workers_of(model)):
            tune_repair_weights(model, self._recipe, self._job.encoding, path)

    def _tagger(self) -> Path | None:
        """The one just made, or else the base's, or else the one that the bundle had."""
        base = self._base if self._parent and "tagger" not in self._kept else None
        folders = filter(None, (self._folder, base, self._job.earlier))
        return next(filter(Path.exists, (folder / TAGGER_FOLDER for folder in folders)), None)

    def _stored(self, name: str, compute: Callable[[], Stored], kind: type[Stored]) -> Stored:
        path = self.workspace.step(name, lambda draft: write_json(draft, compute()))
        return msgspec.json.decode(path.read_bytes(), type=kind)

    def _assemble(self, manifest: Manifest, folder: Path) -> None:
        for part in (NETWORK_FOLDER, TABLES_FOLDER, ENGINES_FOLDER):
            copy_folder(self._folder / part, folder / part)
        if learned := (self._job.earlier if "ranker" in self._kept else self._folder):
            copy_folder(learned / HOUSE_FOLDER, folder / HOUSE_FOLDER)
        if "tables" in self._job.stages and not self._parent:
            attest_ordinary(self._folder, folder / TABLES_FOLDER)
        write_manifest(folder, replace(manifest, lexicon_from=""))

    def _seal(self, speller: Path, manifest: Manifest, folder: Path) -> None:
        earlier, stages = self._job.earlier, self._job.stages
        if earlier:
            anew = {*FILES["network"], *FILES["tables"], *FILES["tagger"], HOUSE_FOLDER}
            shutil.copytree(
                earlier, folder, ignore=lambda at, _: anew if at == str(earlier) else ()
            )
        copy_folder(speller, folder)
        for part in LEXICON_PARTS if manifest.lexicon_from else ():
            shutil.rmtree(folder / TABLES_FOLDER / part)
        if tagger := self._tagger():
            copy_folder(tagger, folder / TAGGER_FOLDER)
        if "repair" in stages:
            shutil.copyfile(self._folder / REPAIR_FILE, folder / REPAIR_FILE)
        elif self._parent and self._base and (self._base / REPAIR_FILE).exists():
            shutil.copyfile(self._base / REPAIR_FILE, folder / REPAIR_FILE)
        if "card" in stages:
            (folder / CARD_FILE).write_text(self._card(speller, manifest), "utf-8")
        write_manifest(folder, manifest)
        made = with_earlier_stages(self._inputs, folder)
        write_record(folder, read_record(folder) | {s: made[s] for s in STAGES if s in stages})


def _verified(bundle: Path) -> Manifest:
    manifest = read_manifest(bundle)
    verify(bundle, manifest)
    return manifest


def _copy_if_there(source: Path, target: Path) -> None:
    target.mkdir()
    copy_folder(source, target)
