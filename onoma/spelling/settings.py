"""The numbers of reading and writing a line that are set by hand, and not learned.

`benchmarks/hand_set.py` shows what each group changes.
"""

from msgspec import Struct


class EstablishedSettings(Struct, frozen=True):
    """When a line is an established name. Fame, and what adds to it, is in log-odds."""

    called_a_place: float = 5.0
    """The user gave the kind `place`."""
    after_generic_word: float = 2.5
    """It stands beside a word such as Street, which may honour a person as well."""
    least_fame: float = -3.0
    """A less likely place is not offered."""
    most_chance: float = 0.97
    """The letters always keep a share, since the table has errors."""
    runner_up_share: float = 0.5
    """Of what the first place leaves, the most that a second may take."""
    namesake_share: float = 0.4
    """What the first place gives up to an equally famous one: عمان is Oman as well as Amman."""
    against_users_list: float = 8.0
    """The place's loss where the user's lexicon has the line's own spelling."""
    foreign_bearers: float = 0.4
    """The weight of a foreign name's bearers against a place: few of them are in users' lists."""
    fame_of_a_capital: float = 7.0
    """A country has more, and by so much does not yield to a name that only sounds like it."""


class SplittingSettings(Struct, frozen=True):
    """Where the words break in a name that has no spaces."""

    least_rival: float = 0.01
    """A less likely way to part the letters is not worth ranking."""
    lone_surname: float = 0.8
    """The chance that a listed surname, with no given name or origin, is not a foreign word."""
    own_breaks: float = 20
    """Where both ways give the same letters, the native split counts so many times: a foreign name
    seldom comes out in the language's own romanization. So does a listed foreign word, which
    keeps Moreno from being Mo Re-no."""

    run_together: float = 0.4
    """The chance that an unknown word is two or three known ones whose dots were left out."""
    unseen: float = 0.05
    """The count of a word that no pair has. One such may stand beside a common word."""
    cost_of_a_word: float = 2.0
    least_likelihood: float = -6.0
    """Both in log counts."""
    ways_kept: int = 2


class CharacterSettings(Struct, frozen=True):
    """When a name in Latin letters is that of a people who write it in the target's characters."""

    prior: float = -3.5
    """In log-odds, as are the next two. They add to those of the words, which are counted."""
    unlisted_word: float = 2.5
    """For a word of the people's own table that no listed person has."""
    called_theirs: float = 8.0
    """The user gave their country."""
    least_chance: float = 0.05
    most_chance: float = 0.98
    guesses: int = 4


class MendingSettings(Struct, frozen=True):
    """When a damaged word is mended. Counts are those of the training pairs."""

    far_likelier: float = 15
    """How many times as common the mended word must be."""
    unseen: float = 0.25
    """The count of a word that no pair has."""
    common_name: float = 12
    """Words that ran together are taken apart only into names that are this common."""
    shortest_name: int = 3
    shortest_run: int = 7
    """Both in letters. A shorter word is too often a name of its own."""


class WritingSettings(Struct, frozen=True):
    surely_native: float = 0.8
    """How likely native a name must be for Alharbi to be written Al-Harbi."""
    shortest_compound: int = 7
    """In letters. A shorter word only looks like one."""


class RuleSettings(Struct, frozen=True):
    """What a standard's letters leave open. No dev file has vowel marks or a standard's forms."""

    doubtful_step: float = 0.9
    """The chance that a step holds which the letters do not decide."""
    least_division: float = 0.1
    """A less likely place for a surname's end is not offered."""
    person_like_a_place: float = 0.2
    rare_given_name: int = 2
    """What is left of a person's chance if the name has a place's form, and a given name that is
    at most so common."""
    spellings_read: int = 10
    """So many of a word's usual spellings show its vowels."""
    vowels_found: float = 0.85
    """The chance that the right vowels are among those that they show."""
    doubled_anyway: float = 0.04
    written_single: float = 0.25
    """How often a single consonant is spelled twice, and a doubled one once."""
    near_spelling: float = 2.0
    """In log counts, how much commoner a near spelling must be to replace that of the rules."""


class KanjiSettings(Struct, frozen=True):
    """The chances of what a line in kanji is, before its characters are seen."""

    listed_person: float = 0.03
    given_name_first: float = 0.05
    """Of a name with a space."""
    lone_surname: float = 0.1
    lone_given_name: float = 0.02
    place: float = 0.1
    address: float = 0.02
    unlisted: float = 0.03
    """The share of words that the table lacks, which are read character by character."""
    established: float = 0.95
    """That a country or a foreign city is meant, where the kanji are one's name."""
    listed_readings: float = 0.93
    well_known: float = -11.5
    """The log of a surname's or a place's share, above which an organisation may well bear it."""
    sino_reading: float = 0.55
    other_reading: float = 0.25
    """For any other word there: the chances of its Sino-Japanese reading, and of a name's."""
    unlisted_readings: float = 0.6
    """The chance that the right reading is among those offered, for each kind of word."""


class HouseSettings(Struct, frozen=True):
    """How a fine-tuned bundle spells."""

    taught: float = 0.99
    """The chance of a pair that it was given. The rest is for the other spellings of the n-best."""
    least_chance: float = 0.05
    """A name that is less like the user's is not worth spelling in their style."""
    base_paths: int = 16
    """So many of the base's spellings of a name are rewritten."""
    unranked: float = 0.01
    """Added to a spelling's chance under the base, which may be none."""
    beam: int = 5
    paths: int = 20


HOUSE_STYLE = HouseSettings()
BY_RULES, KANJI = RuleSettings(), KanjiSettings()
ESTABLISHED = EstablishedSettings()
SPLITTING = SplittingSettings()
CHARACTERS = CharacterSettings()
MENDING = MendingSettings()
WRITING = WritingSettings()
