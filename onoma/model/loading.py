"""Assemble a model from its bundle and a user's settings."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar, cast

from onoma.errors import BundleError, InputError
from onoma.files.name_lists import ListedName
from onoma.lexicon.glossary import Glossary
from onoma.model import bundle
from onoma.model.speller import Speller
from onoma.model.user_lists import Pairs, load_preferred
from onoma.rerank.names import NameRanker
from onoma.rerank.plans import engine_plan, full_plan, network_plan
from onoma.rerank.weights import Weights

Extension = TypeVar("Extension")


@dataclass(frozen=True)
class Setup:
    """All that is needed to load the same model again in another process.

    It holds the user's glossary and names themselves, as their files may not be there.
    """

    model: str | Path
    effort: str = "best"
    engine: str | None = None
    glossary: Pairs | None = None
    lexicon: Path | tuple[ListedName, ...] | None = None
    tagger: Path | None = None
    threads: int | None = None


class Model:
    """The working parts of a `Transliterator`, for one process."""

    def __init__(self, setup: Setup) -> None:
        self.folder = bundle.find_bundle(setup.model)
        # A shipped bundle keeps its name, since another machine has it in another folder.
        shipped = setup.model in bundle.shipped_bundles()
        self.setup = setup if shipped else replace(setup, model=self.folder)
        self.manifest = bundle.read_manifest(self.folder)
        self.engine = setup.engine or self.manifest.engines[0]
        if self.engine not in self.manifest.engines:
            raise InputError(
                f"the model {self.manifest.name} has no engine {self.engine!r}: choose one of "
                f"{', '.join(self.manifest.engines)}, or train it with onoma train --engine"
            )
        bundle.verify(self.folder, self.manifest)
        self.speller = Speller(self._ranker(), self._glossary())
        self.resources = self.speller.resources
        self._extensions: dict[object, object] = {}

    @property
    def has_tagger(self) -> bool:
        return self.setup.tagger is not None or (self.folder / bundle.TAGGER_FOLDER).exists()

    def extension(self, make: "Callable[[Model], Extension]") -> Extension:
        """What a later package builds on this model, such as its tagger. It is made once."""
        if make not in self._extensions:
            self._extensions[make] = make(self)
        return cast(Extension, self._extensions[make])

    def _glossary(self) -> Glossary | None:
        if self.setup.glossary is None:
            return None
        return Glossary(self.setup.glossary, self.manifest.source)

    def _ranker(self) -> NameRanker:
        setup = self.setup
        resources = bundle.load_resources(self.folder, self.manifest, setup.threads)
        if self.engine == "network":
            plan = network_plan(resources, setup.effort)
            return NameRanker(resources, plan, Weights({}, {"beam_score": 1}))
        if setup.lexicon is not None:
            preferred = load_preferred(setup.lexicon, resources.lexicon)
            resources = replace(resources, preferred=preferred)
        if self.engine != "full":
            engine = bundle.load_engine(self.folder, self.engine, resources)
            plan = engine_plan(resources, self.engine, engine)
            return NameRanker(resources, plan, Weights({}, {self.engine: 1}))
        if setup.effort not in self.manifest.weights:
            raise BundleError(
                f"the bundle {self.folder} is damaged: it has no weights for effort {setup.effort}"
            )
        plan = full_plan(resources, setup.effort)
        return NameRanker(resources, plan, self.manifest.weights[setup.effort])
