"""A model bundle on disk: where it is, its manifest and its checksums. See docs/stability.md."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated, Any

import msgspec

from onoma.bundle.hub import HUB, download_bundle, is_on_hub, pinned
from onoma.classical.catalogue import NEURAL_ENGINES
from onoma.errors import BundleError
from onoma.files.storage import checksums_under, require_format, write_json
from onoma.files.verification import verify_checksums, verifying_checksums
from onoma.language.own_names import own_naming
from onoma.language.profile import Profile
from onoma.neural.settings import NetworkSettings
from onoma.rerank.resources import Search
from onoma.rerank.weights import Weights

FORMAT = 3
MANIFEST_FILE = "manifest.json"
CARD_FILE = "README.md"
REPAIR_FILE = "repair.json"
NETWORK_FOLDER = "network"
TABLES_FOLDER = "tables"
ENGINES_FOLDER = "engines"
TAGGER_FOLDER = "tagger"
HOUSE_FOLDER = "house"
SEALED_FOLDERS = (NETWORK_FOLDER, TABLES_FOLDER, ENGINES_FOLDER, HOUSE_FOLDER)
_DOWNLOADED = (*(f"{part}/*" for part in (*SEALED_FOLDERS, TAGGER_FOLDER)), CARD_FILE, REPAIR_FILE)
TABLES_FILE = "tables.json"
RULES_FILE = "rules.txt"
LEXICON_PARTS = ("lexicon", "letters")
_FORMER_INSISTENCE = {"ko": 0.8, "ru": 1.2, "uk": 6.5, "zh": 9.0}


class Tables(msgspec.Struct, frozen=True):
    """The tables that are small enough for JSON."""

    source_classes: dict[str, tuple[str, ...]]
    clusters: dict[str, str]
    readings: dict[str, str]
    natives: tuple[str, ...] = ()


class Manifest(msgspec.Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    name: str
    source: Profile
    target: Profile
    network: NetworkSettings
    tasks: tuple[str, ...]
    engines: Annotated[tuple[str, ...], msgspec.Meta(min_length=1)] = NEURAL_ENGINES
    """The first is the default."""
    lexicon_from: str = ""
    """The shipped bundle whose lexicon this one shares, if it has none of its own."""
    advisers: tuple[str, ...] = ()
    search: Search = Search()
    weights: dict[str, Weights] = {}
    """By effort."""
    matching: dict[str, float] = {}
    credits: tuple[str, ...] = ()
    recipe: dict[str, Any] = {}
    scores: dict[str, Any] = {}
    checksums: dict[str, str] = {}


def shipped_folder() -> Path:
    package = Path(__file__).parents[1]
    # A wheel carries the bundles inside the package; a checkout keeps them beside it.
    return package / "bundles" if (package / "bundles").is_dir() else package.parent / "models"


def shipped_bundles() -> dict[str, Path]:
    manifests = sorted(shipped_folder().glob(f"*/{MANIFEST_FILE}"))
    return {path.parent.name: path.parent for path in manifests}


def find_bundle(model: str | os.PathLike[str]) -> Path:
    """A shipped name wins over a folder of that name, which `./name` reaches."""
    shipped = shipped_bundles()
    if isinstance(model, str) and model in shipped:
        return shipped[model]
    if is_on_hub(model):
        return download_bundle(str(model), MANIFEST_FILE, _DOWNLOADED)
    if model and os.path.isdir(model):
        return Path(model).resolve()
    raise BundleError(
        f"unknown model {os.fspath(model)!r}: give one of {', '.join(shipped)}, a folder, "
        f"or {HUB}OWNER/NAME"
    )


def lasting_name(model: str | Path) -> str | Path:
    """What finds the same bundle from another working folder, and if it can, another machine."""
    folder = find_bundle(model)
    if is_on_hub(model):
        return pinned(str(model), folder)
    return model if model in shipped_bundles() else folder


def read_manifest(folder: Path) -> Manifest:
    try:
        stored = msgspec.json.decode((folder / MANIFEST_FILE).read_bytes(), type=dict)
        require_format(f"the bundle {folder}", stored.get("format"), FORMAT)
        manifest = msgspec.convert(stored, Manifest)
        return manifest if manifest.format >= FORMAT else _with_former_bonuses(manifest)
    except OSError as error:
        raise BundleError(f"{folder} is not a bundle: {MANIFEST_FILE}: {error.strerror}") from error
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise BundleError(f"the bundle {folder} is damaged: {MANIFEST_FILE}: {error}") from error


def _with_former_bonuses(manifest: Manifest) -> Manifest:
    """Before format 3, the weights of a few features stood in the code, and were not tuned."""
    naming, has_layer = own_naming(manifest.source), bool(manifest.search.hidden_units)
    insistence = naming.insistence or _FORMER_INSISTENCE.get(manifest.source.code, 0)
    standard = ("surname", "given") if naming.has_surnames else ("native",)

    def completed(effort: str, old: Weights) -> Weights:
        bonuses = {f"romanized_{kind}": insistence for kind in standard}
        if has_layer:
            bonuses |= (
                {"renown": 1.5} if effort == "best" else {"renown": 1.05, "renown_if_far": 1.05}
            )
        elif "native_bearers" in old.words and manifest.target.scripts == ("LATIN",):
            bonuses["renown"] = 3.0
        shortlist, words = (
            own and own | {name: own.get(name, 0) + bonus for name, bonus in bonuses.items()}
            for own in (old.shortlist, old.words)
        )
        names = old.names and old.names | {"far_behind&known_name": 1.5}
        return msgspec.structs.replace(old, shortlist=shortlist, words=words, names=names)

    weights = {effort: completed(effort, old) for effort, old in manifest.weights.items()}
    return msgspec.structs.replace(manifest, weights=weights)


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """Seal the bundle, but for the model card and the tagger, which its owner may replace."""
    checksums = checksums_under(folder, SEALED_FOLDERS)
    write_json(
        folder / MANIFEST_FILE,
        msgspec.structs.replace(manifest, format=FORMAT, checksums=checksums),
    )


def verify(folder: Path, manifest: Manifest) -> None:
    with verifying(folder, manifest):
        pass


@contextmanager
def verifying(folder: Path, manifest: Manifest) -> Iterator[None]:
    """The block may load the bundle meanwhile, but must not run its network or give an answer."""
    sealed = [(folder, manifest.checksums)]
    if manifest.lexicon_from:
        lender = _lender(folder, manifest)
        shared = tuple(f"{TABLES_FOLDER}/{part}/" for part in LEXICON_PARTS)
        checksums = read_manifest(lender).checksums.items()
        sealed.insert(
            0, (lender, {name: own for name, own in checksums if name.startswith(shared)})
        )
    with ExitStack() as stack:
        for bundle, own in sealed:
            stack.enter_context(verifying_checksums(f"the bundle {bundle}", bundle, own))
        yield


def verify_tables(folder: Path, manifest: Manifest, tables: Iterable[str]) -> None:
    """For a reader of these few tables alone."""
    starts = tuple(f"{TABLES_FOLDER}/{table}" for table in tables)
    own = {name: value for name, value in manifest.checksums.items() if name.startswith(starts)}
    verify_checksums(f"the bundle {folder}", folder, own)


def lexicon_tables(folder: Path, manifest: Manifest | None = None) -> Path:
    """The folder that holds a bundle's `LEXICON_PARTS`."""
    return _lender(folder, manifest or read_manifest(folder)) / TABLES_FOLDER


def _lender(folder: Path, manifest: Manifest) -> Path:
    """Only a shipped bundle lends, so a copy of the borrower works wherever Onoma is installed."""
    if manifest.lexicon_from and manifest.lexicon_from not in shipped_bundles():
        raise BundleError(
            f"the bundle {folder} shares the lexicon of {manifest.lexicon_from}, "
            "which this Onoma lacks: upgrade or reinstall Onoma"
        )
    return shipped_bundles()[manifest.lexicon_from] if manifest.lexicon_from else folder


def read_tables(folder: Path) -> Tables:
    return msgspec.json.decode((folder / TABLES_FOLDER / TABLES_FILE).read_bytes(), type=Tables)
