"""What is installed, from the manifests alone."""

from pathlib import Path

from onoma.bundle.manifest import (
    TAGGER_FOLDER,
    Manifest,
    read_manifest,
    shipped_bundles,
)
from onoma.results import InstalledModel, ModelScore

AUTO = "auto"
"""In place of a model's name: choose for each name among the installed models into English."""
AUTO_LANGUAGES = ("mul", "en")
"""`mul` is ISO 639's code for several languages."""

Bundles = dict[str, tuple[Path, Manifest]]


def installed_models() -> list[InstalledModel]:
    """The models that can be loaded by name. None is loaded to list it.

    Returns:
        Each one's languages and test scores, in order of their names.

    Raises:
        BundleError: A model's manifest is damaged, or newer than this Onoma.
    """
    return [
        described(name, folder, read_manifest(folder)) for name, folder in shipped_bundles().items()
    ]


def described(name: str, folder: Path, manifest: Manifest) -> InstalledModel:
    scores = {
        test.removesuffix(".tsv").removesuffix(".test"): ModelScore(
            own["names"],
            own["loose"]["acc"]["value"],
            own["loose"]["top_5"]["value"],
            own["calibration_error"],
        )
        for test, own in manifest.scores.items()
    }
    tags = (folder / TAGGER_FOLDER).exists()
    return InstalledModel(name, manifest.source.code, manifest.target.code, tags, scores)
