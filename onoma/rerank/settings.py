"""The numbers of ranking that are set by hand. All others are tuned, and stored in a bundle.

`benchmarks/hand_set.py` shows what each group changes. The shipped weights were tuned with these
values. Those of fame and nativeness are in `onoma.lexicon.priors`.
"""

from msgspec import Struct

FAR_IN_EDITS = 3
"""A spelling this far from another is taken for another name."""


class CandidateSettings(Struct, frozen=True):
    """How many candidates each generator offers, beside a bundle's own `[search]`."""

    guesses_looked_up: int = 4
    own_skeletons: int = 12
    """The index is asked for the skeletons of so many guesses, and for so many of the source's."""
    listed_when_fast: int = 9
    compared: int = 6
    """Of a long look-up, this many times the words wanted are compared with the guesses."""
    standing_in_letters: float = 2.0
    """In choosing those, a unit of standing makes up for so many differing letters."""
    famous: int = 6
    """Offered however far from the guesses: Chopin is not spelled as it sounds."""
    famous_when_fast: int = 16
    famous_misfit: float = 0.55
    """`fast` tries more, and keeps those whose rule cost is within this of its best guess's."""
    attested: int = 16
    stems: int = 3
    """Attested spellings of the word with its article taken off or put on."""
    kept_for_nbest: int = 10
    """A shorter shortlist is filled up with candidates that have only their cheap scores."""
    combinations: int = 40
    """Of the words' spellings, for a whole name."""


class CoverageSettings(Struct, frozen=True):
    """When a spelling has lost or gained too much to stand for its word."""

    long_word: int = 8
    """A shorter word's consonants are counted only if its spelling has an odd length."""
    most_letters_for_one: int = 8
    share_lost: float = 0.2
    share_added: float = 0.4
    """Of the source's consonants. Silent letters need this slack."""
    unread_risk: float = 0.5
    """Of a name with a letter that the model has never seen."""


class OriginSettings(Struct, frozen=True):
    least_reading: float = 0.03
    """A name that is less likely to be native, or foreign, is not ranked as such."""
    likely: float = 0.25
    most: int = 2
    """With no origin given, a name is spelled under so many estimated ones, if this likely."""
    by_pairs: float = 0.65
    """The say of the attested pairs in a native's origin, against that of the letters."""
    smoothing: float = 2.0
    """How many bearers' worth of trust goes to the overall mix of origins."""
    noise: float = 0.05
    """The lists' origins are often wrong, and any name may turn up anywhere."""


class KnownNameSettings(Struct, frozen=True):
    """How whole names are sought in the lexicon, beside a bundle's `[search.known_names]`."""

    spellings_consulted: int = 3
    """Of each word."""
    compared: int = 12
    """This many times the names that get a rule cost are compared with those spellings."""
    count_in_edits: float = 0.7
    count_in_cost: float = 0.08
    """What a unit of log count is worth, first in edits and then in rule cost."""
    other_counts: float = 0.2
    """The weight of populations and web counts, which would crowd out counts of people."""
    cost_of_log_odds: float = 0.1
    """Turns a word's place in its own ranking into a rule cost."""
    rearranged_margin: float = 0.4
    """The share of the usual margin, and of the names costed, for merged or swapped words."""


class UsersListSettings(Struct, frozen=True):
    """In log-odds, for the user's lexicon and fine-tuning pairs, which no dev name is on."""

    all_words: float = 2e7
    word: tuple[float, float] = (3, 8)
    """A listed word gets log(`all_words` / the list's words) within these bounds."""
    per_count: float = 0.5
    """For each unit of its log count."""
    fitting_costs: tuple[float, float] = (0.35, 0.8)
    """It gets all that up to the first excess in rule cost, and none from the second on: a listed
    name that lacks a letter of the source is another name."""
    whole_name: float = 4.0
    taught: float = 10.0
    """A fine-tuning pair outranks all that the base has learned."""


class MarkSettings(Struct, frozen=True):
    """Marks that the user typed, which no dev name has, and articles, which many dev names lose."""

    article_lost: float = 1.5
    """In log-odds. Reference works often drop it, but a user who gives no origin wants it kept."""
    conflict: tuple[float, ...] = (1.5, 2.0, 4.0, 7.0, 7.0)
    """A wrong vowel's cost in log-odds, from surely foreign to surely native: English spells its
    own vowels loosely."""
    not_doubled: float = 0.8
    no_diphthong: float = 0.4
    less_usual_vowel: float = 0.15
    """Lesser faults, as shares of a wrong vowel."""
    usually_doubled: float = 0.35
    fewest_doubled: float = 20
    """A doubling mark says nothing new where this share of the attested spellings doubles the
    consonant, and that share is so many pairs."""
    scholarly_letter: float = 6.0
    """The cost in log-odds of ignoring a letter such as ṣ."""
    respelled_for_vowels: int = 4
    respelled_for_letters: int = 2
    """So many of the network's guesses are offered again, changed to agree with the marks."""


class FeatureLimitSettings(Struct, frozen=True):
    """Bounds that keep one extreme value from outweighing every other feature."""

    network_floor: float = -30.0
    native_shift: float = 10.0
    native_log_odds: float = 8.0
    edits_from_standard: int = 5
    near_the_best: float = 4.0
    """In log-odds. A known name's word that is further behind its best counts as far behind."""


CANDIDATES = CandidateSettings()
COVERAGE = CoverageSettings()
ORIGINS = OriginSettings()
KNOWN_NAMES = KnownNameSettings()
USERS_LISTS = UsersListSettings()
MARKS = MarkSettings()
FEATURE_LIMITS = FeatureLimitSettings()
