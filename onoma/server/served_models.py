"""What the serving process knows of its models: their manifests, since it loads none."""

from typing import Any

from onoma.errors import InputError
from onoma.language.profile import Profile
from onoma.model.bundle import TAGGER_FOLDER, find_bundle, read_manifest
from onoma.server.settings import ServiceSettings


class ServedModels:
    def __init__(self, settings: ServiceSettings) -> None:
        self._settings = settings
        self._folders = {name: find_bundle(setup.model) for name, setup in settings.models.items()}
        self._manifests = {name: read_manifest(folder) for name, folder in self._folders.items()}

    def choose(self, name: str | None) -> str:
        """A request can only pick among those served, never name a folder."""
        if name is not None and name not in self._folders:
            raise InputError(f"unknown model: choose one of {', '.join(self._folders)}")
        return name or self._settings.default_model

    def target(self, name: str) -> Profile:
        return self._manifests[name].target

    def described(self) -> list[dict[str, Any]]:
        return [
            {
                "name": name,
                "source": manifest.source.code,
                "target": manifest.target.code,
                "tags": self._settings.models[name].tagger is not None
                or (self._folders[name] / TAGGER_FOLDER).exists(),
            }
            for name, manifest in self._manifests.items()
        ]
