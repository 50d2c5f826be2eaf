"""The models and tables that generators and features draw on."""

from dataclasses import dataclass, field

from onoma.lexicon.attested import AttestedPairs
from onoma.lexicon.letter_model import LetterModel
from onoma.lexicon.lexicon import Lexicon
from onoma.lexicon.origin_model import OriginModel
from onoma.lexicon.skeleton import Skeletons
from onoma.neural.decoder import Decoder
from onoma.rules.scorer import RuleScorer
from onoma.text.profile import Profile


@dataclass(frozen=True)
class Resources:
    source: Profile
    target: Profile
    decoder: Decoder
    tasks: tuple[str, ...]
    """What the network was trained to do."""
    skeletons: Skeletons
    """Of the source. The lexicon has those of the target."""
    lexicon: Lexicon
    attested: AttestedPairs
    rules: RuleScorer
    letter_model: LetterModel
    clusters: dict[str, str] = field(default_factory=dict)
    origin_model: OriginModel | None = None
    readings: dict[str, str] = field(default_factory=dict)
    preferred: Lexicon | None = None
    """The user's own list of names."""
