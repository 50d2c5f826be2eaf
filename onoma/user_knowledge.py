"""Take in a user's glossary and lexicon, as files or as Python values."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from onoma.data.name_lists import ListedName, read_name_list
from onoma.data.recipe import LexiconFile
from onoma.errors import InputError
from onoma.lexicon.builder import build_lexicon
from onoma.lexicon.glossary import Glossary
from onoma.lexicon.lexicon import Lexicon
from onoma.text.pairs import read_pairs
from onoma.text.profile import Profile

GlossarySource = str | os.PathLike[str] | Mapping[str, str]
LexiconSource = str | os.PathLike[str] | Iterable[str]


def load_glossary(source: GlossarySource, profile: Profile, encoding: str | None) -> Glossary:
    if isinstance(source, Mapping):
        return Glossary(source.items(), profile)
    # A skipped row would be a spelling that silently fails to win.
    pairs = read_pairs(Path(source), encoding=encoding, glossary=True)
    return Glossary(((pair.source, pair.targets[0]) for pair in pairs), profile)


def load_preferred(source: LexiconSource, main: Lexicon, encoding: str | None) -> Lexicon:
    """A compiled lexicon's folder, a list of names in a file, or the names themselves."""
    if not isinstance(source, str | os.PathLike):
        names = [ListedName(name) for name in source]
    elif Path(source).is_dir():
        lexicon = Lexicon.load(Path(source))
        if lexicon.header.classes != main.header.classes:
            raise InputError(
                f"the lexicon {source} was compiled for another model: compile it again"
            )
        return lexicon
    else:
        names = list(read_name_list(LexiconFile(path=os.fspath(source)), encoding))
    lexicon = build_lexicon(names, main.header.profile, main.header.classes, {})
    if names and not len(lexicon.keys):
        raise InputError(
            f"the lexicon has no name in the {main.header.profile.code} script: "
            "it lists spellings to prefer, one name a line"
        )
    return lexicon
