"""The tables of a bundle that every engine may draw on."""

from dataclasses import dataclass, field

from onoma.language.profile import Profile
from onoma.lexicon.letter_model import LetterModel
from onoma.lexicon.lexicon import Lexicon
from onoma.lexicon.skeleton import Skeletons
from onoma.rules.scorer import RuleScorer


@dataclass(frozen=True, kw_only=True)
class BundleTables:
    source: Profile
    target: Profile
    skeletons: Skeletons
    """Of the source. The lexicon has those of the target."""
    lexicon: Lexicon
    rules: RuleScorer
    letter_model: LetterModel
    clusters: dict[str, str] = field(default_factory=dict)
    readings: dict[str, str] = field(default_factory=dict)
