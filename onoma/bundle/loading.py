"""Load a bundle's network, tables and engines."""

import zlib
from dataclasses import replace
from pathlib import Path
from weakref import WeakValueDictionary

import msgspec

from onoma.bundle.manifest import (
    ENGINES_FOLDER,
    HOUSE_FOLDER,
    NETWORK_FOLDER,
    RULES_FILE,
    TABLES_FOLDER,
    Manifest,
    _lender,
    lexicon_tables,
    read_tables,
    shipped_bundles,
)
from onoma.classical.catalogue import CLASSICAL_ENGINES
from onoma.classical.engine import Engine, Learned
from onoma.errors import BundleError
from onoma.lexicon.arrays import load_arrays
from onoma.lexicon.kanji import KANJI, KanjiNames
from onoma.lexicon.letter_model import LetterModel
from onoma.lexicon.lexicon import Lexicon
from onoma.lexicon.organizations import ORGANIZATIONS, Organizations
from onoma.lexicon.origin_model import NativeModel, OriginModel
from onoma.lexicon.own_words import OWN_WORDS, OwnWords
from onoma.lexicon.skeleton import Skeletons
from onoma.lexicon.tables import CHARACTER_NAMES, AttestedPairs, CharacterNames, EstablishedNames
from onoma.neural.decoder import Decoder
from onoma.rerank.resources import Resources
from onoma.rules.language import parse_rules
from onoma.rules.scorer import RuleScorer

_shipped_lexicons: WeakValueDictionary[Path, Lexicon] = WeakValueDictionary()


def load_lexicon(folder: Path, manifest: Manifest) -> Lexicon:
    """The models of a process share a shipped lexicon, which is most of their memory."""
    path = lexicon_tables(folder, manifest) / "lexicon"
    lexicon = _shipped_lexicons.get(path) or Lexicon.load(path)
    if _lender(folder, manifest) in shipped_bundles().values():
        _shipped_lexicons[path] = lexicon
    return lexicon


def load_resources(folder: Path, manifest: Manifest, threads: int | None) -> Resources:
    path, shared = folder / TABLES_FOLDER, lexicon_tables(folder, manifest)
    try:
        tables = read_tables(folder)
        rules = parse_rules(path / RULES_FILE, (path / RULES_FILE).read_text("utf-8").split("\n"))
        resources = Resources(
            source=manifest.source,
            target=manifest.target,
            decoder=Decoder(folder / NETWORK_FOLDER, threads=threads),
            tasks=manifest.tasks,
            search=manifest.search,
            skeletons=Skeletons(tables.source_classes, manifest.source),
            lexicon=load_lexicon(folder, manifest),
            attested=AttestedPairs(load_arrays(path / "attested")),
            rules=RuleScorer(rules, manifest.source.sounds),
            letter_model=LetterModel(load_arrays(shared / "letters")),
            clusters=tables.clusters,
            origin_model=OriginModel(load_arrays(path / "origins")) if tables.clusters else None,
            convention_model=OriginModel(own)
            if (own := load_arrays(path / "conventions"))
            else None,
            natives=tables.natives,
            native_model=NativeModel(own) if (own := load_arrays(path / "natives")) else None,
            own_words=OwnWords(own) if (own := load_arrays(path / OWN_WORDS)) else None,
            established=EstablishedNames(own)
            if (own := load_arrays(path / "established"))
            else None,
            character_names=CharacterNames(own)
            if (own := load_arrays(path / CHARACTER_NAMES))
            else None,
            kanji=KanjiNames(own) if (own := load_arrays(path / KANJI)) else None,
            organizations=Organizations(own)
            if (own := load_arrays(path / ORGANIZATIONS))
            else None,
            readings=tables.readings,
            taught=AttestedPairs(taught) if (taught := load_arrays(path / "taught")) else None,
            has_house=(folder / HOUSE_FOLDER).exists(),
            preferred=Lexicon.load(path / "preferred") if (path / "preferred").exists() else None,
        )
    except (OSError, ValueError, KeyError, RuntimeError, msgspec.DecodeError) as error:
        raise BundleError(f"the bundle {folder} is damaged: {error}") from error
    advisers = {name: load_engine(folder, name, resources) for name in manifest.advisers}
    return replace(resources, advisers=advisers)


def load_engine(folder: Path, name: str, resources: Resources) -> Engine:
    try:
        return CLASSICAL_ENGINES[name](resources, Learned.load(folder / ENGINES_FOLDER / name))
    except (OSError, EOFError, KeyError, zlib.error, msgspec.DecodeError) as error:
        raise BundleError(f"the engine {name} of {folder} cannot be read: {error}") from error
