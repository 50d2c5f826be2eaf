"""Assemble a model from its bundle and a user's settings."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TypeVar, cast

from onoma.bundle.house import HOUSE_NETWORK, read_house
from onoma.bundle.installed import AUTO
from onoma.bundle.loading import load_engine, load_resources
from onoma.bundle.manifest import (
    NETWORK_FOLDER,
    TAGGER_FOLDER,
    Manifest,
    find_bundle,
    lasting_name,
    read_manifest,
    verifying,
)
from onoma.errors import BundleError, InputError
from onoma.files.name_lists import ListedName
from onoma.lexicon.glossary import Glossary
from onoma.lexicon.lexicon import Lexicon
from onoma.neural.decoder import Decoder
from onoma.rerank.names import NameRanker
from onoma.rerank.plans import EFFORTS, engine_plan, full_plan, network_plan
from onoma.rerank.weights import Weights
from onoma.results import Result
from onoma.spelling.by_standard import StandardSpeller
from onoma.spelling.copying import entries_for
from onoma.spelling.entities.parser import EntityParser, EntityTables
from onoma.spelling.entities.speller import EntitySpeller
from onoma.spelling.house import HouseSpeller
from onoma.spelling.kanji import KanjiReader
from onoma.spelling.notices import (
    has_alien_letters,
    standard_notices,
    unread_notices,
    wrong_input_notice,
)
from onoma.spelling.options import Item, SpellOptions, spell_options
from onoma.spelling.scripts import is_unread, with_unread_scripts
from onoma.spelling.speller import Speller
from onoma.spelling.taught import TaughtNames
from onoma.spelling.unread import UnreadLetters
from onoma.spelling.user_lists import Pairs, load_preferred

Extension = TypeVar("Extension")


@dataclass(frozen=True)
class Setup:
    """All that is needed to load the same model again in another process.

    It holds the user's glossary and names themselves, as their files may not be there.
    """

    model: str | Path
    effort: str = "best"
    engine: str | None = None
    glossary: Pairs | None = None
    lexicon: Path | tuple[ListedName, ...] | None = None
    tagger: Path | None = None
    threads: int | None = None
    added: tuple[str | Path, ...] = ()
    """The user's bundles that `auto` chooses among too."""

    def __post_init__(self) -> None:
        if self.effort not in EFFORTS:
            raise InputError(f"unknown effort {self.effort!r}: choose {' or '.join(EFFORTS)}")
        if self.threads is not None and self.threads < 1:
            raise InputError(f"threads must be 1 or more, not {self.threads}")
        if self.added and self.model != AUTO:
            raise InputError(f"--with adds bundles to the model {AUTO}, not to {self.model}")


def check_engine(manifest: Manifest, engine: str | None) -> str:
    if engine and engine not in manifest.engines:
        raise InputError(
            f"the model {manifest.name} has no engine {engine!r}: choose one of "
            f"{', '.join(manifest.engines)}, or train it with onoma train --engine"
        )
    return engine or manifest.engines[0]


def needs_one_model() -> InputError:
    return InputError(
        f"the model {AUTO} is for lists of names: running text, mining and translation need one "
        "model, such as ar-en"
    )


class Model:
    """The working parts of a `Transliterator`, for one process."""

    def __init__(self, setup: Setup, preferred: Lexicon | None = None) -> None:
        """`preferred` is the setup's lexicon, if it has been compiled already."""
        if setup.model == AUTO:
            raise needs_one_model()
        self.folder = find_bundle(setup.model)
        self.setup = replace(setup, model=lasting_name(setup.model))
        self.manifest = read_manifest(self.folder)
        self.name, self.source, self.target = (
            self.manifest.name,
            self.manifest.source,
            self.manifest.target,
        )
        self.manifests = [self.manifest]
        self.languages = self.source.code, self.target.code
        self.engine = check_engine(self.manifest, setup.engine)
        self._extensions: dict[object, object] = {}
        with verifying(self.folder, self.manifest):
            self._assemble(preferred)

    def _assemble(self, preferred: Lexicon | None) -> None:
        self._taught: TaughtNames | None = None
        self.speller = self._speller(self._ranker(preferred))
        self.resources = self.speller.resources
        self.readings, self.lexicon = self.resources.readings, self.resources.lexicon
        self.options = partial(spell_options, self.target, source=self.source)
        """Checks a caller's options."""
        entries, self._spell = self.setup.glossary or (), self.speller.results
        kanji, self.entities = self._kanji_reader(entries), self._entity_parser(None)
        self._by_standard = StandardSpeller(self.speller, kanji, self.entities).results
        if self._taught:
            # A standard heeds a glossary, but not the pairs of a fine-tuning.
            both = (*entries, *self._taught.pairs)
            entries = entries_for(both, self.source, self.target, unread=True)
            kanji, self.entities = self._kanji_reader(entries), self._entity_parser(self._taught)
        if self.source.unread_scripts:
            self._spell = UnreadLetters(self.speller, kanji, entries).results
        self._spell = EntitySpeller(self.resources, self.entities, self._spell, kanji).results

    @property
    def has_tagger(self) -> bool:
        return self.setup.tagger is not None or (self.folder / TAGGER_FOLDER).exists()

    @cached_property
    def glossary(self) -> Glossary | None:
        """With the entries that the network could not read, such as those in kanji."""
        if not self.setup.glossary or not self.source.unread_scripts:
            return self.speller.glossary
        return Glossary(self.setup.glossary, with_unread_scripts(self.source))

    def extension(self, make: "Callable[[Model], Extension]") -> Extension:
        """What a later package builds on this model, such as its tagger. It is made once."""
        if make not in self._extensions:
            self._extensions[make] = make(self)
        return cast(Extension, self._extensions[make])

    def results(self, items: Sequence[Item], options: SpellOptions) -> list[Result]:
        """For each line and its country."""
        spell = self._by_standard if options.standard else self._spell
        return [replace(result, model=self.name) for result in spell(items, options)]

    def may_need_notice(self, result: Result) -> bool:
        is_spelled = any(candidate.confidence for candidate in result.candidates)
        return not is_spelled or has_alien_letters(result.source, self.source, self.target)

    def notices(
        self, items: Iterable[Item], standard: str = "", *, on_disk: bool = True
    ) -> dict[str, str]:
        """By cause, why some of these names cannot be spelled."""
        items = list(items)
        if standard:
            return standard_notices(standard, self.folder, self.manifest, items)
        notice = wrong_input_notice(self.name, self.source, self.target, items, on_disk=on_disk)
        return notice | unread_notices(self.folder, self.manifest, items)

    def reads(self, character: str) -> bool:
        return self.source.owns(character) or is_unread(character, self.source)

    def piece_key(self, word: str) -> str:
        """What the `word` of a candidate's piece has in common wherever that word stands."""
        return self.source.folded(word)

    def limit_cache(self, words: int) -> None:
        self.speller.ranker.words.cache_size = words
        self.speller.ranker.words.remember(())

    def _speller(self, ranker: NameRanker) -> Speller:
        glossary, network = self._glossary(), self.folder / NETWORK_FOLDER / HOUSE_NETWORK
        if not (style := read_house(self.folder)):
            return Speller(ranker, glossary)
        entries = self.setup.glossary if self.source.unread_scripts else None
        whole = Glossary(entries, with_unread_scripts(self.source)) if entries else glossary
        self._taught = TaughtNames(style.pairs, self.source, whole)
        decoder = Decoder(network, threads=self.setup.threads) if network.exists() else None
        return Speller(ranker, glossary, self._taught, HouseSpeller(ranker, style, decoder))

    def _entity_parser(self, taught: TaughtNames | None) -> EntityParser:
        own, source = self.resources, with_unread_scripts(self.source)
        lists = [names.spelling for names in (self.glossary, taught) if names]

        def fixed(text: str) -> str:
            letters = source.letters(text).replace(" ", "")
            return next(filter(None, (spelling(letters) for spelling in lists)), "")

        tables = EntityTables(
            own.established, own.organizations, own.kanji, own.attested, own.own_words
        )
        return EntityParser(self.source, self.target, tables, fixed if lists else None)

    def _kanji_reader(self, pairs: Pairs) -> KanjiReader | None:
        resources = self.resources
        if resources.kanji is None:
            return None
        own = entries_for(pairs, self.source, self.target, unread=True)
        fixed = Glossary(own, with_unread_scripts(self.source)).spelling if own else None
        return KanjiReader(resources.kanji, self.source, fixed)

    def _glossary(self) -> Glossary | None:
        pairs = self.setup.glossary
        if pairs and any(is_unread(c, self.source) for pair in pairs for c in "".join(pair)):
            pairs = entries_for(pairs, self.source, self.target)
        return None if pairs is None else Glossary(pairs, self.source)

    def _ranker(self, preferred: Lexicon | None) -> NameRanker:
        setup = self.setup
        resources = load_resources(self.folder, self.manifest, setup.threads)
        if self.engine == "network":
            plan = network_plan(resources, setup.effort)
            return NameRanker(resources, plan, Weights({}, {"beam_score": 1}))
        if setup.lexicon is not None:
            preferred = load_preferred(preferred or setup.lexicon, resources.lexicon)
            resources = replace(resources, preferred=preferred)
        if self.engine != "full":
            engine = load_engine(self.folder, self.engine, resources)
            plan = engine_plan(resources, self.engine, engine)
            return NameRanker(resources, plan, Weights({}, {self.engine: 1}))
        if setup.effort not in self.manifest.weights:
            raise BundleError(
                f"the bundle {self.folder} is damaged: it has no weights for effort {setup.effort}"
            )
        plan = full_plan(resources, setup.effort)
        return NameRanker(resources, plan, self.manifest.weights[setup.effort])
