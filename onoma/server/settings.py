"""What the service serves, and its limits."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from onoma.auto.choice import LanguageChooser
from onoma.auto.model import auto_bundles, claims_of
from onoma.bundle.installed import AUTO, AUTO_LANGUAGES, described
from onoma.bundle.manifest import find_bundle, read_manifest
from onoma.errors import InputError
from onoma.language.profile import Profile
from onoma.results import InstalledModel
from onoma.spelling.model import Setup
from onoma.spelling.notices import unread_notices
from onoma.spelling.options import Item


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
        self._settings, self._claims = settings, claims_of(bundles := auto_bundles())
        self._chooser = LanguageChooser(bundles, self._claims)
        setups = settings.models.items()
        self._folders = {name: find_bundle(s.model) for name, s in setups if s.model != AUTO}
        self._manifests = {name: read_manifest(folder) for name, folder in self._folders.items()}

    def choose(self, name: str | None) -> str:
        """A request can only pick among those served, never name a folder."""
        if name is not None and name not in self._settings.models:
            raise InputError(f"unknown model: choose one of {', '.join(self._settings.models)}")
        return name or self._settings.default_model

    def target(self, name: str) -> Profile:
        return self._manifests[name].target if name in self._manifests else self._claims.target

    def notices(self, name: str, items: Sequence[Item]) -> list[str]:
        """One for each script whose letters are left in place."""
        if name in self._manifests:
            return list(unread_notices(self._manifests[name], items).values())
        return list(self._chooser.notices(items).values())

    def described(self) -> list[dict[str, Any]]:
        return [self._described(name).to_dict() for name in self._settings.models]

    def _described(self, name: str) -> InstalledModel:
        if name not in self._manifests:
            return InstalledModel(name, *AUTO_LANGUAGES, tags=False, scores={})
        own = described(name, self._folders[name], self._manifests[name])
        return replace(own, tags=own.tags or self._settings.models[name].tagger is not None)
