"""The stages of a bundle, what each is made from, and which of them are out of date.

A bundle keeps a digest of each stage's inputs in `build.json`. Onoma's code is no input: after
changing it, redo the stages that it affects with `onoma rebuild --force`.
"""

import hashlib
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from onoma.bundle.manifest import (
    CARD_FILE,
    ENGINES_FOLDER,
    HOUSE_FOLDER,
    LEXICON_PARTS,
    MANIFEST_FILE,
    NETWORK_FOLDER,
    REPAIR_FILE,
    TABLES_FOLDER,
    TAGGER_FOLDER,
    find_bundle,
    read_manifest,
    read_tables,
)
from onoma.errors import BundleError, InputError
from onoma.files.storage import checksums_under, require_format, sha256, write_json
from onoma.language.romanization import ROMANIZATION_FILE
from onoma.language.settings import language_files
from onoma.training.recipe import Recipe, given_keys

FORMAT = 1
RECORD_FILE = "build.json"

STAGES = {
    "network": (),
    # The tables group countries as the network's origin tokens do.
    "tables": ("network",),
    "ranker": ("network", "tables"),
    "matching": ("network", "tables"),
    "tagger": ("network", "tables", "ranker"),
    "repair": ("network", "tables", "ranker", "tagger"),
    "card": ("network", "tables", "ranker"),
}
"""In their order, each with the earlier ones that it reads."""

FILES = {
    "network": (NETWORK_FOLDER,),
    "tables": (TABLES_FOLDER, ENGINES_FOLDER),
    "tagger": (TAGGER_FOLDER,),
    "repair": (REPAIR_FILE,),
    "card": (CARD_FILE,),
}
"""What each writes into the bundle. The weights of the other two are in the manifest."""

# A key that is not listed below decides which pairs are trained on and which are held out.
_READERS_OF_PAIRS = ("network", "tables", "ranker", "matching")
_READERS = {
    "on_demand": (),
    "training.precision": (),
    "training.threads": (),
    "training.checkpoint_seconds": (),
    "network": ("network",),
    "training": ("network",),
    "warm_start": ("network",),
    "back_transliteration": ("network",),
    "lender's clusters": ("network",),
    "corpus.lexicon": ("tables",),
    "corpus.character_names": ("tables",),
    "corpus.kanji_names": ("tables",),
    "corpus.organizations": ("tables",),
    "corpus.native_names": ("tables", "ranker", "tagger"),
    "corpus.established": ("tables", "tagger"),
    "engines": ("tables",),
    "share_lexicon": ("tables",),
    "language files": ("tables", "ranker", "matching", "tagger", "repair", "card"),
    "files on running text": ("tagger", "repair"),
    "lender's lexicon": ("tables", "ranker", "matching", "tagger", "repair", "card"),
    "search": ("ranker",),
    "reranker.advisers": ("ranker",),
    "reranker.firmness": ("ranker",),
    "reranker.hidden_share": ("ranker",),
    "reranker.recombined": ("ranker",),
    "reranker.lone_natives": ("ranker",),
    "reranker.own_conventions": ("ranker",),
    "reranker.bitext": ("ranker", "matching"),
    "tagger": ("tagger",),
    "repair": ("repair",),
    "name": ("card",),
    "notes": ("card",),
    "test": ("card",),
    "base_tests": ("card",),
    "corpus.catalogue": ("card",),
    "corpus.credits": ("card",),
}
_ON_RUNNING_TEXT = re.compile("running-text|tagger-frames|meanings-|examples")
# Larger data files are recognised by their size alone.
_LARGEST_HASHED = 1 << 30

Inputs = dict[str, dict[str, str]]
"""For each stage, a digest of each thing that it is made from."""


class _BuildRecord(msgspec.Struct):
    format: int
    stages: Inputs


class Dependency(NamedTuple):
    """Another bundle that a recipe reads."""

    key: str
    bundle: Path
    stages: tuple[str, ...]
    """Those of that bundle whose renewal may change what is read."""


def stages_of(recipe: Recipe) -> list[str]:
    own_repair = recipe.repair and not recipe.repair.shared
    optional = {"network": recipe.has_network, "tagger": recipe.tagger, "repair": own_repair}
    return [stage for stage in STAGES if optional.get(stage, True)]


def readers_of(key: str) -> tuple[str, ...]:
    return _READERS.get(key, _READERS.get(key.partition(".")[0], _READERS_OF_PAIRS))


def dependencies(recipe: Recipe, lender: Path | None) -> Iterator[Dependency]:
    """`lender` is the bundle whose English lexicon the recipe gets, if it gets one."""

    def folder(name: str) -> Path:
        # A bundle that is yet to be built is given by its absolute path.
        return Path(name) if Path(name).is_absolute() else find_bundle(name)

    if recipe.base:
        yield Dependency("base", folder(recipe.base), ("network", "tables", "ranker", "tagger"))
    if recipe.warm_start:
        yield Dependency("warm_start", folder(recipe.warm_start), ("network",))
    if made := recipe.back_transliteration:
        yield Dependency("back_transliteration.model", folder(made.model), ("network",))
    if lender:
        yield Dependency("lender's clusters", lender, ("network",))
        yield Dependency("lender's lexicon", lender, ("tables",))


def outside_inputs(recipe: Recipe, lender: Path | None) -> Inputs:
    """All but each stage's earlier stages: the recipe's keys, its data, and other bundles."""
    corpus = recipe.data
    profiles = [code for code in (corpus.source, corpus.target) if code.endswith(".toml")]
    files = [*map(str, recipe.files()), *profiles, *filter(None, [corpus.catalogue])]
    contents = {file: data_digest(Path(file)) for file in files}

    def by_content(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: by_content(item) for key, item in value.items()}
        return [*map(by_content, value)] if isinstance(value, list) else contents.get(value, value)

    values: dict[str, object] = {}
    for name, value in by_content(given_keys(recipe)).items():
        keys = value.items() if isinstance(value, dict) and value else [("", value)]
        values |= {f"{name}.{key}".rstrip("."): item for key, item in keys}
    # Without test files, pairs are held out of training in their place.
    values["test files"] = bool(recipe.test)
    if recipe.back_transliteration:
        # No pair is made for a test name.
        values["back_transliteration.test"] = values.get("test")
    for key, in_text in (("language files", False), ("files on running text", True)):
        values[key] = [_language_checksums(own, in_text) for own in (corpus.source, corpus.target)]
    values |= {own.key: _what_is_read(own) for own in dependencies(recipe, lender)}
    return {
        stage: {key: digest(value) for key, value in values.items() if stage in readers_of(key)}
        for stage in STAGES
    }


def with_earlier_stages(outside: Inputs, bundle: Path) -> Inputs:
    """These inputs, and for each stage what the bundle holds of those before it."""
    made = products(bundle)
    return {
        stage: inputs | {f"its {earlier}": made[earlier] for earlier in STAGES[stage]}
        for stage, inputs in outside.items()
    }


def products(bundle: Path) -> dict[str, str]:
    """A digest of what each stage left, for those that other stages read."""
    manifest = read_manifest(bundle)
    house = _under(manifest.checksums, [HOUSE_FOLDER])
    return {
        "network": digest(_under(manifest.checksums, FILES["network"])),
        "tables": digest(_under(manifest.checksums, FILES["tables"])),
        "ranker": digest((manifest.weights, manifest.search, manifest.advisers, *house.values())),
        "tagger": digest(checksums_under(bundle, FILES["tagger"])),
    }


def stale_stages(
    recipe: Recipe, bundle: Path, lender: Path | None, renewed: Mapping[Path, Collection[str]]
) -> dict[str, str]:
    """Each with its reason. `renewed` has the stages of other bundles that will be redone first."""
    outside = outside_inputs(recipe, lender)
    if not is_bundle(bundle):
        return dict.fromkeys(stages_of(recipe), "not built")
    recorded, wanted, stale = read_record(bundle), with_earlier_stages(outside, bundle), {}
    for stage in stages_of(recipe):
        was, now = recorded.get(stage, {}), wanted[stage]
        awaited = [
            own.bundle.name
            for own in dependencies(recipe, lender)
            if stage in readers_of(own.key) and {*own.stages} & {*renewed.get(own.bundle, ())}
        ]
        if stage in FILES and not (bundle / FILES[stage][0]).exists():
            stale[stage] = "not built"
        elif stage not in recorded:
            stale[stage] = "no record of how it was made"
        elif changed := sorted(key for key in {*was, *now} if was.get(key) != now.get(key)):
            stale[stage] = f"changed: {', '.join(changed)}"
        elif awaited:
            stale[stage] = f"follows {', '.join(dict.fromkeys(awaited))}"
    return stale


def is_bundle(folder: Path) -> bool:
    return (folder / MANIFEST_FILE).is_file()


def read_record(bundle: Path) -> Inputs:
    """Empty for a bundle that was made before there were records."""
    path = bundle / RECORD_FILE
    if not path.exists():
        return {}
    try:
        stored = msgspec.json.decode(path.read_bytes(), type=dict)
        require_format(str(path), stored.get("format"), FORMAT)
        return msgspec.convert(stored, _BuildRecord).stages
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise BundleError(f"{path} is damaged: delete it, and every stage is stale") from error


def write_record(bundle: Path, inputs: Inputs) -> None:
    write_json(
        bundle / RECORD_FILE, _BuildRecord(FORMAT, {s: inputs[s] for s in STAGES if s in inputs})
    )


def digest(value: object) -> str:
    return hashlib.sha256(msgspec.json.encode(value, order="deterministic")).hexdigest()[:16]


def data_digest(path: Path) -> str:
    """Of a file, or of the files of a data set."""
    if not path.exists():
        raise InputError(f"cannot read {path}: no such file (is --data-dir right?)")
    files = sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]
    sizes = ((file, file.stat().st_size) for file in files)
    return "".join(sha256(file) if size < _LARGEST_HASHED else str(size) for file, size in sizes)


def _what_is_read(dependency: Dependency) -> object:
    key, bundle, stages = dependency
    if not is_bundle(bundle):
        # It is yet to be built, which makes this stage stale in any case.
        return None
    if key == "lender's clusters":
        return read_tables(bundle).clusters
    if key == "lender's lexicon":
        parts = [f"{TABLES_FOLDER}/{part}" for part in LEXICON_PARTS]
        return _under(read_manifest(bundle).checksums, parts)
    return [value for stage, value in products(bundle).items() if stage in stages]


def _under(checksums: Mapping[str, str], folders: Collection[str]) -> dict[str, str]:
    starts = tuple(f"{folder}/" for folder in folders)
    return {name: checksum for name, checksum in checksums.items() if name.startswith(starts)}


def _language_checksums(code: str, in_text: bool) -> dict[str, str]:
    profile = language_files("profile.toml").get(code)
    checksums = checksums_under(profile.parent.parent, [code]) if profile else {}
    # Nothing is learned from a standard's rules.
    return {
        name: own
        for name, own in checksums.items()
        if not name.endswith(ROMANIZATION_FILE) and bool(_ON_RUNNING_TEXT.search(name)) == in_text
    }
