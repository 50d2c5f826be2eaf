"""Take in a user's glossary and lexicon, as files or as Python values."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from onoma.bundle.installed import AUTO, AUTO_LANGUAGES
from onoma.bundle.manifest import find_bundle, read_manifest
from onoma.errors import InputError
from onoma.files.name_lists import LexiconFile, ListedName, read_name_list
from onoma.files.pairs import read_pairs
from onoma.lexicon.builder import build_lexicon
from onoma.lexicon.lexicon import Lexicon

GlossarySource = str | os.PathLike[str] | Mapping[str, str]
LexiconSource = str | os.PathLike[str] | Iterable[str]
Pairs = tuple[tuple[str, str], ...]


def languages_of(model: str | os.PathLike[str]) -> tuple[str, str]:
    """The codes of a model's source and target, without loading it."""
    if model == AUTO:
        return AUTO_LANGUAGES
    manifest = read_manifest(find_bundle(model))
    return manifest.source.code, manifest.target.code


def read_glossary(source: GlossarySource, encoding: str | None) -> Pairs:
    if isinstance(source, Mapping):
        return tuple(source.items())
    # A skipped row would be a spelling that silently fails to win.
    pairs = read_pairs(Path(source), encoding=encoding, glossary=True)
    return tuple((pair.source, pair.targets[0]) for pair in pairs)


def read_preferred(source: LexiconSource, encoding: str | None) -> Path | tuple[ListedName, ...]:
    """From a compiled lexicon's folder, a list of names in a file, or the names themselves."""
    if not isinstance(source, str | os.PathLike):
        return tuple(ListedName(name) for name in source)
    if Path(source).is_dir():
        return Path(source).resolve()
    return tuple(read_name_list(LexiconFile(path=os.fspath(source)), encoding))


def load_preferred(names: Lexicon | Path | tuple[ListedName, ...], main: Lexicon) -> Lexicon:
    if isinstance(names, Lexicon):
        return names.indexed_by(main.header.classes)
    if isinstance(names, Path):
        lexicon = Lexicon.load(names)
        if lexicon.header.profile.code != main.header.profile.code:
            raise InputError(
                f"the lexicon {names} was compiled for another model: compile it again"
            )
        # A retrained bundle may have learned other skeleton classes.
        return lexicon.indexed_by(main.header.classes)
    lexicon = build_lexicon(names, main.header.profile, main.header.classes, {})
    if names and not len(lexicon.keys):
        raise InputError(
            f"the lexicon has no name in the {main.header.profile.code} script: "
            "it lists spellings to prefer, one name a line"
        )
    return lexicon
