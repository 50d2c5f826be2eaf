"""The numbers and rules of repair that were set by hand, and not learned.

They find what stands for a name, and which spellings compete for it. Which of those is right is
learned. A probability of being a name is the tagger's.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class UnlinkedSettings:
    """Finding the words of a name that the rules could not link."""

    spellings_compared: int = 5
    """So many of the model's spellings are sought in the translation."""
    sure_enough_to_guess: float = 0.6
    """Only a word this likely to be a name is paired with one that is merely like a spelling."""
    alike: float = 0.55
    """The share of letters that the two must then have in common."""
    alike_beside_the_name: float = 0.4
    """The same, for a word that stands next to the rest of the name."""
    sure_enough_to_spell: float = 0.7
    """Languages keep brands in Latin letters, so a word that was left so must be this likely."""
    needs_no_gloss: float = 0.9
    """With less confidence, Chinese keeps the Latin letters in brackets after the spelling."""
    sure_enough_to_flag: float = 0.8
    """A missing word this likely to be a name is reported as dropped."""
    sure_enough_if_translated: float = 0.5
    """The same, if the translation has its meaning. With a capital, any meaning is reported."""


@dataclass(frozen=True)
class TranslatedSettings:
    """Finding a person's name that was translated.

    The first fields are the cases that `TranslatedNames` tells apart. Each is how likely the words
    must be to be a name: the less the translation shows, the surer the tagger must be.
    """

    meaning_plainly_a_name: float = 0.4
    """Known meanings, beside the rest of the name or in capitals as a name is: Mr. Generous."""
    meanings_of_several_names: float = 0.7
    """Known meanings in lower case, of words that are all listed as names: generous fair."""
    meaning_with_a_capital: float = 0.7
    """One known meaning with a capital: Beautiful arrived."""
    unknown_with_capitals: float = 0.7
    """Unknown words in capitals, by the name, a known meaning or a title: Mrs. Twigs Al-Ali."""
    epithet: float = 0.95
    """An unknown word in lower case after the name and an article: Bashar the beast."""
    town: float = 0.5
    """Ordinary words in capitals, by a word for town on both sides: the city of Eagle."""
    also_a_spelling: float = 0.1
    """A word with a smaller share of the model's spellings may be a meaning: Noble, Nabil."""
    stem_letters: int = 5
    """Meanings are compared by so many first letters, so that their endings do not matter."""
    words_for_each: int = 3
    """The most words that translate one word of a name, as in guest of God."""
    longest_title: int = 4
    """A capitalised word up to this length before a full stop is a title, and ends no sentence."""
    longest_joint: int = 2
    """The most tokens, such as `of the`, between a translated word and the rest of its name."""


@dataclass(frozen=True)
class RivalSettings:
    """Which spellings compete with the system's."""

    suggested: int = 6
    """So many of the model's spellings."""
    most_changed: float = 0.7
    """The share of the system's letters that one of them may change."""
    likely: float = 0.3
    """A first spelling this confident competes however unlike it is: Edinburgh, for Endebra."""
    listed: int = 2
    compared: int = 30
    """So many listed names near the system's spelling compete too, out of so many."""
    shortest_near: int = 4
    """In letters. A shorter spelling is near too many."""
    most_edits: float = 0.45
    per_edit: float = 2.0
    """The share of its letters that they may change, and what each costs of their standing."""


@dataclass(frozen=True)
class DecisionSettings:
    """Choosing one spelling for a name in a document."""

    margin: float = 0.4
    """The log-odds by which a new name of several words must beat the system's, since it may be
    an ordinary person's. A word that stands alone is mostly a place or somebody well known."""
    share_to_stay: float = 0.03
    chance_to_stay: float = 0.7
    """In a name that changes, a word stays only with this share of the model's spellings, or this
    chance of being right."""
    not_considered: float = 1.0
    """The log-odds that a spelling loses if no other mention of the name had it as a rival."""
    most_unlike: float = 0.5
    """Consistency alone changes no greater share of a word's letters."""
    trusted: float = 0.4
    """Above this reliability, a system may keep two listed spellings of one name."""
    safe: float = 0.9
    """With no tagger, only a spelling that no list has is replaced, and with this confidence."""


@dataclass(frozen=True)
class ReliabilitySettings:
    """Judging how well a system spells names, so that a good one is left alone."""

    opinion: tuple[tuple[str, float], ...] = (
        ("word_score", 1),
        ("renown", 1),
        ("name_fame", 2),
        ("web_count", 2),
        ("listed", 2),
    )
    """Weights that choose a spelling without a look at what the system wrote."""
    sure: float = 0.5
    """The system is judged on the listed spellings to which that opinion gives this share."""
    usual_misses: float = 0.15
    """The share of them that open models miss."""
    usual_names: float = 20
    """That share counts as so many names, so that a short text does not decide."""


UNLINKED = UnlinkedSettings()
TRANSLATED = TranslatedSettings()
RIVALS = RivalSettings()
DECISIONS = DecisionSettings()
RELIABILITY = ReliabilitySettings()
