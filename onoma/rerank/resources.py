"""The models and tables that generators and features draw on."""

from dataclasses import dataclass, field

from onoma.classical.bundle_tables import BundleTables
from onoma.classical.engine import Engine
from onoma.lexicon.attested import AttestedPairs
from onoma.lexicon.established import EstablishedNames
from onoma.lexicon.lexicon import Lexicon
from onoma.lexicon.origin_model import NativeModel, OriginModel
from onoma.neural.decoder import Decoder
from onoma.rerank.search import Search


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
    established: EstablishedNames | None = None
    preferred: Lexicon | None = None
    """The user's own list of names."""
    taught: AttestedPairs | None = None
    """The pairs that the bundle was fine-tuned on."""
    advisers: dict[str, Engine] = field(default_factory=dict)
    """Classical engines whose n-best the reranker weighs."""
