"""What is installed, from the manifests alone."""

from pathlib import Path

from onoma.errors import BundleError
from onoma.model import bundle
from onoma.model.claims import Claims
from onoma.results import InstalledModel, ModelScore

AUTO = "auto"
"""In place of a model's name: choose for each name among the installed models into English."""
AUTO_LANGUAGES = ("mul", "en")
"""`mul` is ISO 639's code for several languages."""

Bundles = dict[str, tuple[Path, bundle.Manifest]]


def installed_models() -> list[InstalledModel]:
    """The models that can be loaded by name. None is loaded to list it.

    Returns:
        Each one's languages and test scores, in order of their names.

    Raises:
        BundleError: A model's manifest is damaged, or newer than this Onoma.
    """
    return [
        described(name, folder, bundle.read_manifest(folder))
        for name, folder in bundle.shipped_bundles().items()
    ]


def described(name: str, folder: Path, manifest: bundle.Manifest) -> InstalledModel:
    scores = {
        test.removesuffix(".tsv").removesuffix(".test"): ModelScore(
            own["names"],
            own["loose"]["acc"]["value"],
            own["loose"]["top_5"]["value"],
            own["calibration_error"],
        )
        for test, own in manifest.scores.items()
    }
    tags = (folder / bundle.TAGGER_FOLDER).exists()
    return InstalledModel(name, manifest.source.code, manifest.target.code, tags, scores)


def auto_bundles() -> Bundles:
    """Those that `auto` chooses among."""
    every = {n: (path, bundle.read_manifest(path)) for n, path in bundle.shipped_bundles().items()}
    own = {name: pair for name, pair in every.items() if pair[1].target.code == AUTO_LANGUAGES[1]}
    if not own:
        raise BundleError(f"{AUTO} needs a model into English, and none is installed")
    return own


def claims_of(bundles: Bundles) -> Claims:
    natives = {}
    for name, (folder, manifest) in bundles.items():
        bundle.verify_tables(folder, manifest, [bundle.TABLES_FILE])
        natives[name] = bundle.read_tables(folder).natives
    sources = {name: manifest.source for name, (_, manifest) in bundles.items()}
    return Claims(sources, next(iter(bundles.values()))[1].target, natives)
