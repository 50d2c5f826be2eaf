"""What each difference between two organisations' names costs, in log-odds.

They were set by hand, on the dev names, and serve every language.
"""

from dataclasses import dataclass
from enum import StrEnum


class WordKind(StrEnum):
    DISTINCTIVE = "distinctive"
    UNKNOWN = "unknown"
    """A word that no table has, where a trade would stand."""
    COMMON = "common"
    """A dictionary's word after the first. It is distinctive, unless it may be a translation."""
    PLACE = "place"
    TRADE = "trade"
    GENERIC = "generic"
    EMPTY = "empty"
    """Such as Group, which says next to nothing."""
    NUMBER = "number"
    LEGAL_FORM = "legal form"
    JOINT = "joint"


COSTS = {
    WordKind.DISTINCTIVE: (4.6, 7.0),
    WordKind.UNKNOWN: (1.0, 1.0),
    WordKind.COMMON: (4.6, 7.0),
    WordKind.PLACE: (0.8, 5.6),
    WordKind.TRADE: (1.2, 5.2),
    WordKind.GENERIC: (1.2, 5.2),
    WordKind.EMPTY: (0.4, 0.6),
    WordKind.NUMBER: (4.6, 9.0),
    WordKind.LEGAL_FORM: (0.3, 4.4),
    WordKind.JOINT: (0.0, 0.0),
}
"""Of a word that one name lacks, and of one that the other name contradicts."""


@dataclass(frozen=True)
class OrganizationSettings:
    identical: float = 4.0
    """The log-odds of two names that differ in nothing."""
    nothing_distinctive: float = 5.0
    """Against two names that share none of the words that tell them from others."""
    per_shared_word: float = 0.45
    most_shared: float = 1.8
    """Each further word that they share makes up for some that they do not."""
    translation_slack: float = 0.5
    """Across scripts, the share of its cost that a differing trade keeps for each one shared."""
    per_doubt: float = 3.0
    """For each pair of words, times the log of the chance that they are one."""
    least_odds: float = 0.0
    least_slip: float = -2.5
    """Below these log-odds two words differ: by their sound, and by their letters."""
    by_letters: float = 1.5
    """The log-odds of an acronym, a contraction or another romanization with its word."""
    long_word: int = 7
    if_short: float = 1.5
    """Against a slip in a shorter word, or in joined ones: Vesta and Nesta are two companies."""
    longest_run: int = 4
    """So many words, or characters, may be one word of the other name."""
    stem: int = 6
    """So many first letters tell a trade: Electric and Electronics are often translated alike."""


ORGANIZATIONS = OrganizationSettings()
