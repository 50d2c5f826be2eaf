"""The numbers and rules of running text that were set by hand, and not learned.

A probability is the tagger's, that a word is a name. The steps into which the tagger's features are
cut are not here: they are part of a stored tagger's format.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class TaggingSettings:
    """Where the tagger's own threshold does not hold."""

    stop_word_after_name: float = 0.9
    """The tagger tends to carry a name on, so a stop word after one must be this likely.

    A few are names too, as in Mary Ann.
    """
    listed_entry: float = 0.05
    """A table's entry that may be ordinary words is tagged from this probability up."""
    common_zipf: float = 3.5
    common_word: float = 0.75
    """What a word needs that is so frequent in its language, and that no pair has as a name."""
    whole_place: float = 0.9
    """The least probability of each word of an established place that has several."""


@dataclass(frozen=True)
class MentionSettings:
    """From tagged words to whole names and their spellings."""

    longest_name: int = 12
    """In words. A classical Arabic name may have as many."""
    longest_word: int = 30
    """In letters. Anything longer is words run together."""
    part_of_a_name: float = 0.02
    """The probability that a particle between two names, or a compound's other half, needs."""
    first_of_a_name: float = 0.5
    """The share of the threshold that a native's given name or surname needs before a name."""
    surer_without_article: float = 0.1
    """How much more confident the model must be without an article, for it to be split off."""
    established: float = 0.5
    """Above this chance, a name is taken for an established place."""
    neighbours: int = 3
    """So many names on each side bear on a name's spelling."""


@dataclass(frozen=True)
class BaseFormSettings:
    """Undoing the endings of a name's words."""

    parses: int = 4
    """So many ways are weighed for each gender and case."""
    most: int = 3
    least_share: float = 0.08
    """So many base forms are spelled, of those with this share of the likeliest one's chance."""
    in_glossary: float = 3.0
    """In log-odds, for each word that the glossary has, and once more for the whole name."""


@dataclass(frozen=True)
class SpanSettings:
    """Which runs of words in a sentence and its translation are compared at all."""

    longest_span: int = 3
    """In words, as in Abd al Rahman."""
    longest_word: int = 40
    """In letters. It bounds the work of costing a pair."""
    most_partners: int = 8
    """Only a span's nearest are kept, so that the work grows in step with a sentence's length."""
    most_runs: int = 24
    """The same among runs of characters, of which many overlap."""
    skeletons: int = 12
    skeletons_of_a_run: int = 4
    """So many of a word's skeletons are compared, and of a run of characters."""
    edits_from: tuple[int, ...] = (3, 5)
    """The lengths from which a skeleton may gain or lose one letter, and two."""
    edits_of_syllables_from: tuple[int, ...] = (2, 4)
    """The same where one side is in syllables, which leave more consonants out."""
    least_character: float = -6.0
    """A run ends at a character that names use less for its sound, in nats."""
    shortest_attested: int = 3
    """In letters. A shorter word is attested as too many things."""


@dataclass(frozen=True)
class LinkSettings:
    """A link's strength, in nats: how much better the target explains the source than chance."""

    nats_per_cost: float = 10
    """Turns a rule cost into nats."""
    attested: float = 6.5
    """The least strength of a pair that the names database has, however irregular."""
    country: float = 6.0
    """Added for two forms of one country, so that no lesser link takes their words."""
    enough_alone: float = 4.0
    """What the miner asks of a link that has no name beside it."""
    enough_beside_a_name: float = -1.0
    """What any link needs."""
    neighbour: float = 3.0
    """Added for each link beside it in both sentences, which sorts out repeated words."""
    ordinary_word: float = 1.5
    """Taken off if the target is a dictionary's word."""
    opening_word: float = 2.0
    """And this too if it opens a sentence, where its capital shows nothing."""
    inside_a_word: float = 3.0
    """Taken off if a run of characters leaves more of its word than a particle."""
    extra_word: float = 2.0
    """Taken off for each word beyond one on either side."""
    gain_of_a_word: float = 1.0
    """A link of several words is refused unless its first and its last each add this much."""
    far_apart: float = 4.0
    """Taken off for each whole sentence that the two sides lie further apart than `near`."""
    near: float = 0.3
    """As a share of the sentence."""
    gain_without_ending: float = 2.0
    """A source that links this much better without its last letter is a place's adjective."""


@dataclass(frozen=True)
class AlignmentSettings:
    """Joining the tagger's names and the links, for repair."""

    enough_to_link: float = 1.5
    """Less than the miner asks: a system's spelling may be far off, and is judged afterwards."""
    hardly_a_name: float = 0.03
    """Below this probability, a link is a chance likeness of two ordinary words."""
    strong_link: float = 6.0
    """Unless it has this strength."""
    widest_gap: int = 2
    """Two links are one name if no more characters than this part them in the translation."""
    spellings: int = 12
    """So many of a name's spellings are kept."""
    reach: int = 50
    """A name is sought so many tokens either side of its place, to keep a long line quick."""


TAGGING = TaggingSettings()
MENTIONS = MentionSettings()
BASE_FORMS = BaseFormSettings()
SPANS = SpanSettings()
LINKS = LinkSettings()
ALIGNMENT = AlignmentSettings()
