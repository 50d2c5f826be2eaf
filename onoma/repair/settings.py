"""The numbers and rules of repair that were set by hand, and not learned.

`benchmarks/hand_set_repair.py` switches each off and shows what it is worth. A count on the web is
log(1 + count), a rule cost is that of `onoma.rules`, and a probability of being a name is the
tagger's.
"""

from dataclasses import dataclass

UNTUNED_WEIGHTS = {
    "renown": 1.0,
    "word_score": 0.5,
    "edits": -0.7,
    "listed": 1.0,
    "known_name": 1.5,
    "system": 1.0,
    "system_listed": 3.0,
}
"""For a pair with no tuned weights: the system keeps any spelling that a list has."""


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
    spares_titles_of_others: bool = True
    """A word before another capital is a title or part of that name, as in Judge Smith."""
    spares_leading_words: bool = True
    """A definite or lower-case first word is a title or preposition that the tagger took in."""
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

    suggested: int = 8
    """So many of the model's spellings."""
    most_changed: float = 0.7
    """The share of the system's letters that a rival may change."""
    likely: float = 0.5
    """A first spelling this confident competes however unlike it is: Edinburgh, for Endebra."""
    stems_compared: int = 3
    """A word made from one of so many first spellings, as Tongan is, has no rivals."""
    shortest_stem: int = 3
    """In letters. A shorter spelling begins too many other words."""
    cost_of_an_ending: float = 0.2
    """The made word must fit the source worse than the spelling, by this rule cost."""
    renown: float = 0.6
    """An established place's log-odds for each unit of its lead on the web: Aleppo over Halab."""


@dataclass(frozen=True)
class Vetoes:
    """Spellings that may not replace the system's, whatever the weights say.

    A spelling is backed if it makes a listed name with its neighbour, or is a sure first choice.
    """

    unheard_of: bool = True
    """One that is neither in use nor backed, unless the system's own is unfaithful."""
    less_faithful: bool = True
    """One that fits the source much worse than the system's, and is not backed."""
    ordinary_word: bool = True
    """A common word, unless it makes a listed name or is the model's clear choice and fits."""
    native_name: bool = True
    """Any for a faithful spelling of a native name, unless all the world writes it one way."""
    sure: float = 0.8
    """The confidence at which a first choice is backed."""
    faithful: float = 0.6
    """The rule cost up to which a spelling is faithful."""
    much_worse: float = 0.5
    """The further rule cost that `less_faithful` refuses."""
    clear_choice: float = 0.5
    """The share among the model's spellings that `ordinary_word` asks for."""
    fits_as_well: float = 0.1
    """The further rule cost that it allows."""
    faithful_if_native: float = 1.3
    """A native name's spellings vary more, so they are faithful up to this cost."""


@dataclass(frozen=True)
class DecisionSettings:
    """Choosing one spelling for a name in a document."""

    margin_if_in_use: float = 0.3
    """The further log-odds needed to replace a spelling that the web has."""
    not_considered: float = 2.0
    """The log-odds that a spelling loses if no other mention of the name had it as a rival."""
    most_unlike: float = 0.5
    """Consistency alone changes no greater share of a word's letters."""
    keeps_two_places: bool = True
    """Two places that the source writes alike, such as Auckland and Oakland, are not made one."""
    keeps_endings: bool = True
    """Nor are a name and its plural or adjective."""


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
    margin: tuple[float, float] = (4, 3)
    """The log-odds that a rival needs, for each unit of reliability and of its square.

    Human translations are judged at about 0.8, where only plain slips are changed.
    """
    margin_of_trust: float = 2.0
    """Above this margin, a system may keep two spellings of one name if the web has both."""


UNLINKED = UnlinkedSettings()
TRANSLATED = TranslatedSettings()
RIVALS = RivalSettings()
VETOES = Vetoes()
DECISIONS = DecisionSettings()
RELIABILITY = ReliabilitySettings()
