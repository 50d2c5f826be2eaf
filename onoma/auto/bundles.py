"""The bundles that `auto` chooses among: the shipped ones into English, and any of the user's."""

from collections.abc import Sequence
from pathlib import Path

from onoma.bundle.installed import AUTO, AUTO_LANGUAGES, Bundles
from onoma.bundle.manifest import (
    TABLES_FILE,
    Manifest,
    find_bundle,
    read_manifest,
    read_tables,
    shipped_bundles,
    verify_tables,
)
from onoma.errors import BundleError, InputError
from onoma.spelling.other_scripts import RULES
from onoma.spelling.scripts import BETWEEN_MODELS, Claims

_LATIN = ("LATIN",)


def auto_bundles(added: Sequence[str | Path] = ()) -> Bundles:
    """By the name that results give each. One of the `added` replaces any for its language."""
    every = {n: (path, read_manifest(path)) for n, path in shipped_bundles().items()}
    own = {name: pair for name, pair in every.items() if pair[1].target.code == AUTO_LANGUAGES[1]}
    if not own:
        raise BundleError(f"{AUTO} needs a model into English, and none is installed")
    given: dict[str, str | Path] = {}
    for model in dict.fromkeys(added):
        folder = find_bundle(model)
        manifest = _checked(model, read_manifest(folder))
        code = manifest.source.code
        if code in given:
            raise InputError(f"{given[code]} and {model} both read {code}: give {AUTO} only one")
        given[code] = model
        own = {name: pair for name, pair in own.items() if pair[1].source.code != code}
        own[_free_name(manifest, own)] = folder, manifest
    return own


def claims_of(bundles: Bundles) -> Claims:
    natives, shipped = {}, shipped_bundles()
    for name, (folder, manifest) in bundles.items():
        verify_tables(folder, manifest, [TABLES_FILE])
        natives[name] = read_tables(folder).natives or _home_of(manifest)
    sources = {name: manifest.source for name, (_, manifest) in bundles.items()}
    added = frozenset(name for name, (folder, _) in bundles.items() if folder != shipped.get(name))
    return Claims(sources, next(iter(bundles.values()))[1].target, natives, added)


def _checked(model: str | Path, manifest: Manifest) -> Manifest:
    if manifest.target.scripts != _LATIN or "LATIN" in manifest.source.scripts:
        raise InputError(
            f"{AUTO} spells other scripts in Latin letters, and {model} goes from "
            f"{manifest.source.code} to {manifest.target.code}: use it as --model by itself"
        )
    return manifest


def _free_name(manifest: Manifest, taken: Bundles) -> str:
    """Its own, unless a result's `model` would then mean something else."""
    name = manifest.name.replace(BETWEEN_MODELS, "-")
    is_free = name and name not in taken and not name.startswith(RULES)
    return name if is_free else f"{manifest.source.code}-{manifest.target.code}"


def _home_of(manifest: Manifest) -> tuple[str, ...]:
    """Where its language is most spoken. A bundle with no language has its script's name."""
    # Its tables are slow to import, and most bundles list their natives.
    from langcodes import Language, tag_is_valid

    code = manifest.source.code
    if code.upper() in manifest.source.scripts or not tag_is_valid(code):
        return ()
    likely = Language.get(code).maximize()
    # A language that CLDR lacks comes back with the script and the country of English.
    return (likely.territory,) if likely.territory and likely.script != "Latn" else ()
