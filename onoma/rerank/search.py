"""The `[search]` section of a recipe: how widely a bundle looks. See docs/training.md."""

from typing import Annotated

from msgspec import Meta

from onoma.language.settings import Settings
from onoma.neural.settings import Count, Positive

Beam = Annotated[int, Meta(ge=1, le=64)]


class Search(Settings, frozen=True):
    beam: Beam = 12
    fast_beam: Beam = 3
    origin_beam: Annotated[int, Meta(ge=0, le=64)] = 4
    """Under each estimated origin. A given one gets the full beam."""
    listed: Count = 120
    """How many words of the skeleton index become candidates."""
    shortlist: Count = 16
    margin: Positive = 3.5
    """How far behind the leader, in log-odds on the cheap features, the shortlist reaches."""
    score_likely_origins: bool = True
    """Whether the network scores the shortlist again under each estimated origin."""
    hidden_units: Annotated[int, Meta(ge=0, le=256)] = 0
    """Of the ranker, which needs some 10,000 dev words for them. With none it is log-linear."""
    most_rule_cost: Positive | None = None
    """For a target whose characters may stand for more letters than a rule can hold."""
