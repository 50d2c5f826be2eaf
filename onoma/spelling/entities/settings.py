"""The numbers of organisations and addresses. They were set by hand, on the dev names."""

from onoma.language.settings import Settings


class CostSettings(Settings, frozen=True):
    """What each part costs. A line is cut into the parts that cost least together."""

    glossary: float = 0.0
    legal_form: float = 1.0
    term: float = 2.0
    term_of_one_character: float = 3.4
    learned_term: float = 2.8
    weak_term: float = 3.8
    without_endings: float = 0.2
    institution: float = 1.9
    place: float = 2.6
    opening_place: float = 0.5
    """So much less at the start of a line without spaces."""
    minor_place: float = 3.9
    unknown_word: float = 4.0
    by_characters: tuple[float, ...] = (6.0, 4.0, 5.0, 6.8)
    """An unknown run of one character, of two, and so on. Most such names have two."""
    further_character: float = 2.0
    further_syllable: float = 1.2
    """The same in kana and Hangul, which write long foreign words."""
    last_character: float = 2.4
    """A generic word of one character, at the end of the line."""
    known_name: float = 1.8
    """So much less for a name in kanji that is a well-known surname or place."""
    division: float = 0.8
    marker: float = 2.0
    """In an address, a name with its word for street or district costs so much less than bare."""
    listed_division: float = 4.0
    """And so much less again if a table lists it."""
    listed_area: float = 1.0
    """The same with no such word."""


class LimitSettings(Settings, frozen=True):
    longest_place: int = 7
    longest_institution: int = 16
    longest_name: int = 16
    longest_learned: int = 10
    """In words, or in characters."""
    shortest_institution: int = 4
    """In characters, inside a longer name."""
    shortest_described: int = 5
    """A line of so many characters with a generic word, or mostly of terms, is no person."""
    listed_as_terms: int = 3
    """As evidence of a line's language, a listed institution counts for so many terms."""
    longest_person: int = 14
    """No person has more Han characters in a row, so a longer line is taken for an organisation."""
    known_place: float = 0.0
    """The fame from which a place is meant inside a name, wherever it stands."""
    least_place: float = -2.5
    """Less suffices where a place is expected."""


class RiskSettings(Settings, frozen=True):
    """For each part, the chance that it is wrong, and that it is in the very words in use."""

    listed: tuple[float, float] = (0.01, 0.9)
    institution: tuple[float, float] = (0.05, 0.9)
    learned: tuple[float, float] = (0.1, 0.7)
    weak: tuple[float, float] = (0.25, 0.5)
    by_letters: tuple[float, float] = (0.05, 0.8)
    """A proper name that its letters spell."""
    unknown_word: tuple[float, float] = (0.45, 0.2)
    """One that stands where a word to translate would."""
    second_form: float = 0.15
    """The share of a legal form that English mostly leaves out."""
    customary: float = 0.6
    """The share of companies that spell their name as people do, and not by the standard."""
    loan_word: tuple[float, float] = (0.15, 0.65)


class LoanSettings(Settings, frozen=True):
    shortest: int = 2
    longest: int = 14
    """In the source's letters: of one of two words, and of the whole."""
    fewest_sounds: int = 4
    per_cost: float = 10.0
    scored: int = 6
    """The network scores so many words, chosen by their rule cost and the log of their mentions."""
    per_mention: float = 0.5
    least: float = 4.0
    if_native: float = 0.3
    """What the network's log-probability and the mentions must add up to, and so much more for
    each unit of the log-odds that the word is native."""
    brand: float = -3.0
    """Below these log-odds, a word in syllables that is no English one is a foreign brand."""


LOANS = LoanSettings()
COSTS = CostSettings()
LIMITS = LimitSettings()
RISKS = RiskSettings()
