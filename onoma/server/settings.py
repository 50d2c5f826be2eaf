"""What the service serves, and its limits."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from onoma.auto.bundles import auto_bundles, claims_of
from onoma.auto.choice import LanguageChooser
from onoma.bundle.installed import AUTO, AUTO_LANGUAGES, described
from onoma.bundle.manifest import find_bundle, read_manifest
from onoma.errors import InputError
from onoma.repair.repairing import NO_TAGGER
from onoma.results import InstalledModel
from onoma.spelling.model import Setup
from onoma.spelling.notices import standard_notices, unread_notices
from onoma.spelling.options import Item, SpellOptions, spell_options
from onoma.text.language_check import wrong_pair_notice, wrong_source_notice


@dataclass(frozen=True)
class Limits:
    body_bytes: int = 1_000_000
    items: int = 1000
    """Names or sentences in one request."""
    queue: int = 5000
    """Names or sentences waiting. Small requests have as much room again, to themselves."""
    upload_bytes: int = 25_000_000
    upload_rows: int = 100_000
    stall_seconds: int = 30
    """How long a client may pause while it sends a body or reads an answer."""


@dataclass(frozen=True)
class ServedList:
    """The file of names that `/v1/search` searches."""

    path: Path
    columns: tuple[str, ...] = ()
    encoding: str | None = None


@dataclass(frozen=True)
class ServiceSettings:
    models: dict[str, Setup]
    """By the name that requests use. The first is the default, and is loaded at the start."""
    limits: Limits = Limits()
    api_key: str = field(default="", repr=False)
    names: ServedList | None = None

    @property
    def default_model(self) -> str:
        return next(iter(self.models))


class ServedModels:
    """What the serving process knows of its models: their manifests, since it loads none."""

    def __init__(self, settings: ServiceSettings) -> None:
        bundles = auto_bundles(settings.models[AUTO].added if AUTO in settings.models else ())
        self._settings, self._claims = settings, claims_of(bundles)
        self._chooser = LanguageChooser(bundles, self._claims)
        setups = settings.models.items()
        self._folders = {name: find_bundle(s.model) for name, s in setups if s.model != AUTO}
        self._manifests = {name: read_manifest(folder) for name, folder in self._folders.items()}

    def choose(self, name: str | None) -> str:
        """A request can only pick among those served, never name a folder."""
        if name is not None and name not in self._settings.models:
            raise InputError(f"unknown model: choose one of {', '.join(self._settings.models)}")
        return name or self._settings.default_model

    def options(self, name: str, **asked: Any) -> SpellOptions:
        if manifest := self._manifests.get(name):
            return spell_options(manifest.target, source=manifest.source, **asked)
        return spell_options(self._claims.target, **asked)

    def notices(self, name: str, items: Sequence[Item], standard: str) -> list[str]:
        """One for each cause that keeps a model from reading some letters."""
        if not (manifest := self._manifests.get(name)):
            return list(self._chooser.notices(items, standard).values())
        if standard:
            return list(standard_notices(standard, self._folders[name], manifest, items).values())
        return list(unread_notices(self._folders[name], manifest, items).values())

    def text_notices(
        self, name: str, sources: Sequence[str], translations: Sequence[str] | None = None
    ) -> list[str]:
        """On running text, which a model has just tagged or repaired."""
        manifest = self._manifests[name]
        if translations is None:
            return list(filter(None, [wrong_source_notice(manifest, sources)]))
        wrong = wrong_pair_notice(manifest, sources, translations)
        return [wrong] if wrong else [NO_TAGGER] * (not self._described(name).tags)

    def described(self) -> list[dict[str, Any]]:
        return [self._described(name).to_dict() for name in self._settings.models]

    def _described(self, name: str) -> InstalledModel:
        if name not in self._manifests:
            return InstalledModel(name, *AUTO_LANGUAGES, tags=False, scores={})
        own = described(name, self._folders[name], self._manifests[name])
        return replace(own, tags=own.tags or self._settings.models[name].tagger is not None)
