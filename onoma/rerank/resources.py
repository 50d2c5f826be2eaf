"""What generators and features draw on: a bundle's tables, and its `[search]` settings."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated

from msgspec import Meta

from onoma.classical.engine import BundleTables, Engine
from onoma.language.settings import Settings
from onoma.lexicon.kanji import KanjiNames
from onoma.lexicon.lexicon import Lexicon
from onoma.lexicon.organizations import Organizations
from onoma.lexicon.origin_model import NativeModel, OriginModel
from onoma.lexicon.own_words import OwnWords
from onoma.lexicon.priors import BearersByHome, Nativeness
from onoma.lexicon.tables import AttestedPairs, CharacterNames, EstablishedNames
from onoma.neural.decoder import Decoder
from onoma.neural.settings import Count, Positive

Beam = Annotated[int, Meta(ge=1, le=64)]


class KnownNames(Settings, frozen=True):
    """How whole names are sought in the lexicon. Costs are those of the rules."""

    costed: Count = 24
    kept: Count = 4
    margin: Positive = 1.0
    """How much dearer than its words' own best spellings a known name may be."""
    behind_best: Positive | None = None
    """How much dearer it may be than the cheapest known name."""
    trust_ranking: bool = False
    """Whether a word's place in its own ranking may stand in for its cost, where rules are few."""
    reorders: bool = False
    """Whether a name of two words is sought in the other order too."""
    anchors: Annotated[int, Meta(ge=0, le=16)] = 0
    """In a name of two words, so many spellings of each are sought beside any word at all."""


class Search(Settings, frozen=True):
    beam: Beam = 12
    fast_beam: Beam = 3
    origin_beam: Annotated[int, Meta(ge=0, le=64)] = 4
    """Under each estimated origin. A given one gets the full beam."""
    listed: Count = 120
    """How many words of the skeleton index become candidates."""
    crowded: Count | None = None
    """A skeleton with more words than this is looked up only if it is one of the likeliest."""
    shortlist: Count = 16
    margin: Positive = 3.5
    """How far behind the leader, in log-odds on the cheap features, the shortlist reaches."""
    score_likely_origins: bool = True
    """Whether the network scores the shortlist again under each estimated origin."""
    known_names: KnownNames = KnownNames()
    hidden_units: Annotated[int, Meta(ge=0, le=256)] = 0
    """Of the ranker, which needs some 10,000 dev words for them. With none it is log-linear."""
    most_rule_cost: Positive | None = None
    """For a target whose characters may stand for more letters than a rule can hold."""


@dataclass(frozen=True, kw_only=True)
class Resources(BundleTables):
    decoder: Decoder
    tasks: tuple[str, ...]
    """What the network was trained to do; nothing if the bundle has none."""
    attested: AttestedPairs
    search: Search
    origin_model: OriginModel | None = None
    convention_model: OriginModel | None = None
    """Estimates an origin from a spelling: Rachid is from the Maghreb, and Rashed is not."""
    natives: tuple[str, ...] = ()
    """The countries whose names `native_model` tells from foreign ones."""
    native_model: NativeModel | None = None
    own_words: OwnWords | None = None
    established: EstablishedNames | None = None
    character_names: CharacterNames | None = None
    kanji: KanjiNames | None = None
    organizations: Organizations | None = None
    preferred: Lexicon | None = None
    """The user's own list of names."""
    taught: AttestedPairs | None = None
    """The pairs that the bundle was fine-tuned on."""
    has_house: bool = False
    """Whether a house style weighs those pairs. A bundle from before house styles ranks by them."""
    advisers: dict[str, Engine] = field(default_factory=dict)
    """Classical engines whose n-best the reranker weighs."""

    @cached_property
    def bearers(self) -> BearersByHome:
        return BearersByHome(self.lexicon, self.natives, self.clusters)

    @cached_property
    def nativeness(self) -> Nativeness:
        return Nativeness(self.source, self.native_model, self.attested, self.own_words)
