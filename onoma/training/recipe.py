"""Training recipes. See docs/recipes.md."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import msgspec
from msgspec import Meta
from msgspec.structs import FieldInfo, fields, replace

from onoma.bundle.hub import is_on_hub
from onoma.bundle.manifest import shipped_bundles
from onoma.classical.catalogue import NEURAL_ENGINES
from onoma.data.recipe import Corpus, PairFile, load_corpus, locate
from onoma.language.settings import Settings, read_toml
from onoma.neural.settings import Count, NetworkSettings, Positive, Share, TrainingSettings
from onoma.rerank.resources import Search


class BackTransliteration(Settings, frozen=True):
    model: str
    """A bundle for the opposite direction."""
    words: Count = 100_000
    weight: Positive = 0.4
    """Of each made pair, where a real one has 1."""


class RerankerSettings(Settings, frozen=True):
    hidden_share: Share = 0.5
    """The share of dev answers that tuning hides from the lexicon."""
    held_out: Count = 1500
    """The most names to set aside for dev, and again for test, where the recipe names no files."""
    ordinary: Annotated[int, Meta(ge=0)] = 0
    """How many rare words of the corpus's `natives` to hold out of training and tune on."""
    own_people: Annotated[int, Meta(ge=0)] = 0
    """The most people of the corpus's `natives` to hold out for dev, and again for test."""
    recombined: Annotated[int, Meta(ge=0)] = 0
    """How many ordinary people to make from the natives' names, and tune on."""
    lone_natives: Annotated[int, Meta(ge=0)] = 0
    """Natives of the dev files whose words also count alone, as in a column of first names."""
    own_conventions: tuple[str, ...] = ()
    """Countries whose spelling of a lone word is wanted only by a user who gives the origin."""
    firmness: Positive = 1.0
    """How firmly log-linear weights are held to their defaults. Raise it for a small dev set."""
    rules: str = ""
    """Core rules to start from, in place of those shipped for the pair."""
    bitext: tuple[str, ...] = ()
    """Files to mine for further dev names."""
    advisers: tuple[str, ...] = ()
    """Classical engines whose n-best and scores the reranker weighs."""


class Bitext(Settings, frozen=True):
    path: str
    lines: Count | None = None
    """How many to read from its start, if the rest is kept for testing."""
    target_first: bool = False


class TaggerSettings(Settings, frozen=True):
    bitext: tuple[Bitext | str, ...] = ()
    """Files to mine for marked names."""
    entities: tuple[str, ...] = ()
    """Files with a token and its BIO label on each line, or JSON Lines of texts and spans."""
    names: tuple[str, ...] = ()
    """Files of name pairs, whose sources are put into the mined sentences."""
    common_words: Count = 160_000
    """Of so many, the tagger keeps how frequent they are."""
    credits: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.bitext and not self.entities:
            raise ValueError("a tagger needs bitext or entities")

    @property
    def bitexts(self) -> list[Bitext]:
        return [Bitext(path=file) if isinstance(file, str) else file for file in self.bitext]

    def files(self) -> list[str]:
        return [*(file.path for file in self.bitexts), *self.entities, *self.names]

    def located(self, find: Callable[[str], str]) -> "TaggerSettings":
        return replace(
            self,
            bitext=tuple(replace(file, path=find(file.path)) for file in self.bitexts),
            entities=tuple(map(find, self.entities)),
            names=tuple(map(find, self.names)),
        )


class RepairSettings(Settings, frozen=True):
    """Files with one sentence on each line."""

    source: str
    reference: str
    systems: Annotated[tuple[str, ...], Meta(min_length=1)]
    """What MT systems made of the source."""
    lines: Count | None = None
    """How many to read from the start of each, if the rest is kept for testing."""
    bitext: tuple[str, ...] = ()
    """Further sentence pairs, whose human translations show what to leave alone."""
    shared: bool = False
    """Whether these tune the weights that all pairs share, and the bundle gets none of its own."""

    def files(self) -> list[str]:
        return [self.source, self.reference, *self.systems, *self.bitext]

    def located(self, find: Callable[[str], str]) -> "RepairSettings":
        return replace(
            self,
            source=find(self.source),
            reference=find(self.reference),
            systems=tuple(map(find, self.systems)),
            bitext=tuple(map(find, self.bitext)),
        )


class Recipe(Settings, frozen=True):
    corpus: Corpus | str
    """A table, or the path of a corpus recipe."""
    name: str = ""
    notes: str = ""
    """For the model card."""
    on_demand: bool = False
    """Whether `onoma rebuild` leaves it out unless it is named."""
    base: str = ""
    """A bundle to fine-tune."""
    warm_start: str = ""
    """A bundle whose network, and nothing else, is trained further."""
    share_lexicon: bool = False
    """Whether the bundle reads the English lexicon of the installed `ar-en`, and has no copy."""
    english_lexicon: bool | None = None
    """Whether a pair into English gets the shipped lexicon. By default, if it lists none itself."""
    engines: tuple[str, ...] = ()
    """The first is the bundle's default. With only classical ones, no network is trained."""
    dev: tuple[PairFile | str, ...] = ()
    test: tuple[PairFile | str, ...] = ()
    base_tests: tuple[PairFile | str, ...] = ()
    """Scored before and after a fine-tuning, to show what it costs."""
    minutes: Positive | None = None
    seed: Annotated[int, Meta(ge=0, lt=2**31)] = 1
    network: NetworkSettings = NetworkSettings()
    training: TrainingSettings = TrainingSettings()
    reranker: RerankerSettings = RerankerSettings()
    back_transliteration: BackTransliteration | None = None
    search: Search | None = None
    """By default that of a base for the same pair, or else the widest."""
    tagger: TaggerSettings | None = None
    repair: RepairSettings | None = None

    @property
    def has_network(self) -> bool:
        return not self.engines or not set(self.engines).isdisjoint(NEURAL_ENGINES)

    @property
    def data(self) -> Corpus:
        return self.corpus if isinstance(self.corpus, Corpus) else load_corpus(Path(self.corpus))

    def files(self) -> list[Path]:
        paths = [file.path for file in pair_files((*self.dev, *self.test, *self.base_tests))]
        paths += [*self.training.stream, *self.reranker.bitext, self.reranker.rules]
        paths += [path for part in (self.tagger, self.repair) if part for path in part.files()]
        return self.data.files() + [Path(path) for path in paths if path]

    def portable(self) -> dict[str, Any]:
        """For the manifest: the recipe without the folders of the machine that it ran on."""
        stripped: dict[str, Any] = without_folders(msgspec.to_builtins(self))
        return stripped


def load_recipe(
    path: Path, data_folder: Path | None = None, bundles: Mapping[str, Path] | None = None
) -> Recipe:
    """The recipe with its corpus read in and every path made absolute.

    The folders of `bundles` stand in for installed bundles of the same names.
    """
    recipe, folders = read_toml(path, Recipe), bundles or {}
    if (made := recipe.back_transliteration) and made.model in folders:
        made = replace(made, model=str(folders[made.model]))

    def find(name: str) -> str:
        return locate(name, path.parent, data_folder)

    def bundle(name: str) -> str:
        if name in folders:
            return str(folders[name])
        is_named = name in shipped_bundles() or is_on_hub(name)
        return name if is_named else locate(name, path.parent, None)

    def located(files: tuple[PairFile | str, ...]) -> tuple[PairFile, ...]:
        return tuple(replace(file, path=find(file.path)) for file in pair_files(files))

    if isinstance(recipe.corpus, str):
        corpus = load_corpus(Path(locate(recipe.corpus, path.parent, None)), data_folder)
    else:
        corpus = recipe.corpus.located(path.parent, data_folder)
    return replace(
        recipe,
        corpus=corpus,
        base=bundle(recipe.base),
        warm_start=bundle(recipe.warm_start),
        back_transliteration=made,
        tagger=recipe.tagger and recipe.tagger.located(find),
        repair=recipe.repair and recipe.repair.located(find),
        dev=located(recipe.dev),
        test=located(recipe.test),
        base_tests=located(recipe.base_tests),
        training=replace(recipe.training, stream=tuple(map(find, recipe.training.stream))),
        reranker=replace(
            recipe.reranker,
            rules=find(recipe.reranker.rules),
            bitext=tuple(map(find, recipe.reranker.bitext)),
        ),
    )


def recipe_for_pairs(path: Path, *, fine_tuning: bool) -> Recipe:
    """The defaults for a bare file of pairs."""
    training = TrainingSettings(epochs=5, learning_rate=1e-3) if fine_tuning else TrainingSettings()
    return Recipe(corpus=Corpus(pairs=(PairFile(path=str(path.resolve())),)), training=training)


def pair_files(files: tuple[PairFile | str, ...]) -> list[PairFile]:
    return [PairFile(path=file) if isinstance(file, str) else file for file in files]


def short_name(path: str) -> str:
    return Path(path).name


def without_folders(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: without_folders(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [without_folders(item) for item in value]
    return short_name(value) if isinstance(value, str) and Path(value).is_absolute() else value


def changed_keys(section: msgspec.Struct) -> list[str]:
    """Those that differ from their defaults, so a key that a later Onoma adds is not among them."""

    def default(field: FieldInfo) -> object:
        factory = field.default_factory
        return field.default if factory is msgspec.NODEFAULT else factory()

    return sorted(f.name for f in fields(section) if getattr(section, f.name) != default(f))


def given_keys(value: Any, keys_of: Callable[[msgspec.Struct], list[str]] = changed_keys) -> Any:
    """A recipe as dictionaries and lists, with only these keys of each section."""
    if isinstance(value, msgspec.Struct):
        value = {key: getattr(value, key) for key in keys_of(value)}
    if isinstance(value, dict):
        return {key: given_keys(item, keys_of) for key, item in value.items()}
    return [given_keys(item, keys_of) for item in value] if isinstance(value, tuple) else value
