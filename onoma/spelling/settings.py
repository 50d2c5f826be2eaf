"""The numbers of reading and writing a line that are set by hand, and not learned.

`benchmarks/hand_set.py` shows what each group changes.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class EstablishedSettings:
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


@dataclass(frozen=True)
class SplittingSettings:
    """Where the words break in a name that has no spaces."""

    least_rival: float = 0.01
    """A less likely way to part the letters is not worth ranking."""
    own_breaks: float = 20
    """Where both ways give the same letters, the native split counts so many times: a foreign name
    seldom comes out in the language's own romanization."""

    run_together: float = 0.4
    """The chance that an unknown word is two or three known ones whose dots were left out."""
    unseen: float = 0.05
    """The count of a word that no pair has. One such may stand beside a common word."""
    cost_of_a_word: float = 2.0
    least_likelihood: float = -6.0
    """Both in log counts."""
    ways_kept: int = 2


@dataclass(frozen=True)
class CharacterSettings:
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


@dataclass(frozen=True)
class MendingSettings:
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


@dataclass(frozen=True)
class WritingSettings:
    surely_native: float = 0.8
    """How likely native a name must be for Alharbi to be written Al-Harbi."""
    shortest_compound: int = 7
    """In letters. A shorter word only looks like one."""


ESTABLISHED = EstablishedSettings()
SPLITTING = SplittingSettings()
CHARACTERS = CharacterSettings()
MENDING = MendingSettings()
WRITING = WritingSettings()
