"""Fit a recipe to a folder of `onoma data prepare`, which lacks the sources it had to leave out."""

import logging
import re
from pathlib import Path
from typing import Any, TypeVar

from msgspec.structs import asdict, replace

from onoma.bundle.manifest import shipped_bundles
from onoma.data.layout import Prepared
from onoma.data.recipe import Corpus, OrganizationFiles
from onoma.errors import InputError
from onoma.language.settings import Settings
from onoma.training.recipe import Recipe, RepairSettings, TaggerSettings

logger = logging.getLogger(__name__)

Section = TypeVar("Section", bound=Settings)
# A bundle can do without these.
_OPTIONAL_TABLES = ("native_names", "character_names", "kanji_names")
_DEV_OR_TEST = re.compile(r"\b(dev|test)\b")


def fitted_to_folder(recipe: Section, folder: Path | None) -> Section:
    """The recipe, with absolute paths, less each file and credit that the folder cannot have."""
    record = folder and Prepared.load(folder)
    if not folder or not record:
        return recipe
    if isinstance(recipe, Recipe) and {recipe.base, recipe.warm_start} & shipped_bundles().keys():
        logger.warning(
            "the recipe starts from a shipped bundle, which trained on many of this folder's dev "
            "and test names: their scores will be too high"
        )
    return _Fitter(folder.resolve(), record).fit(recipe)


class _Fitter:
    def __init__(self, folder: Path, record: Prepared) -> None:
        self._folder, self._record = folder, record
        self._noticed: set[str] = set()

    def fit(self, section: Section, *, optional: bool = False) -> Section:
        """The files of an `optional` section need not have been asked of `onoma data prepare`."""
        fields = {
            name: self._fit_value(value, optional or name in _OPTIONAL_TABLES)
            for name, value in asdict(section).items()
        }
        if isinstance(section, Corpus):
            lacking = {source for file in self._record.files.values() for source in file.lacks}
            lacking -= self._record.credits.keys()
            fields["credits"] = tuple(name for name in section.credits if name not in lacking)
        return replace(section, **fields)

    def _fit_value(self, value: Any, optional: bool) -> Any:
        if isinstance(value, TaggerSettings):
            texts = [self._fit_value(own, True) for own in (value.bitext, value.entities)]
            return self.fit(value, optional=True) if any(texts) else None
        if isinstance(value, RepairSettings):
            repair = self.fit(value, optional=True)
            return repair if repair.source and repair.reference and repair.systems else None
        if isinstance(value, OrganizationFiles):
            files = self.fit(value, optional=True)
            return files if files.names else None
        if isinstance(value, Settings):
            return None if self._skips(value, optional) else self.fit(value)
        if isinstance(value, tuple):
            return tuple(item for item in value if not self._skips(item, optional))
        return "" if self._skips(value, optional) else value

    def _skips(self, value: object, optional: bool) -> bool:
        path = getattr(value, "path", value)
        if not isinstance(path, str) or not Path(path).is_relative_to(self._folder):
            return False
        name, exists = Path(path).relative_to(self._folder).as_posix(), Path(path).exists()
        file = self._record.files.get(name)
        if file and file.lacks:
            verb = "is without" if exists else "is skipped, for lack of"
            self._notice(f"{name} {verb} {', '.join(file.lacks)}")
        elif not exists and not file and _DEV_OR_TEST.search(Path(name).name):
            self._notice(f"{name} is skipped: onoma data prepare does not make it")
        elif not exists and optional:
            self._notice(f"{name} is skipped: {self._folder} does not have it")
        elif not exists:
            raise InputError(
                f"{self._folder} has no {name}: run onoma data prepare --output {self._folder}"
            )
        return not exists

    def _notice(self, message: str) -> None:
        if message not in self._noticed:
            self._noticed.add(message)
            logger.warning("%s", message)
