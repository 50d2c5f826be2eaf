"""What a language does to a name in running text, as its `running-text.toml` says."""

from functools import cache

from onoma.language.settings import Settings, check_patterns, read_language_toml

GRAMMAR_FILE = "running-text.toml"
NEVER = "(?!)"


class Declension(Settings, frozen=True):
    stem: str
    """A regular expression for how the part that does not change ends."""
    genders: str
    endings: str
    """One for each case, with `|` between alternatives, and `-` for none."""

    def __post_init__(self) -> None:
        check_patterns(self.stem)


class Grammar(Settings, frozen=True):
    """All in folded form. A language without a file has plain words with spaces between them."""

    by_character: tuple[str, ...] = ()
    """Scripts in which a name may start or end at any character."""
    starts_words: bool = False
    """Whether, in such a script, a name still starts only after a space or a sign."""
    inner_signs: str = NEVER
    """A regular expression for the signs that belong to a word, beside an inner apostrophe."""
    prefixes: tuple[str, ...] = ()
    article: str = ""
    contractions: dict[str, str] = {}
    """A prefix that swallows the start of the article, and what is then left of the article."""
    suffixes: str = ""
    """Particles that are joined to the end of a name."""
    possessive: str = ""
    cases: str = ""
    """Their names. The first is that of the base form."""
    declensions: tuple[Declension, ...] = ()
    prepositions: dict[str, str] = {}
    """By case, the words that ask for it."""
    verbs: dict[str, str] = {}
    """By gender, a verb that shows the name before it to be its subject."""
    translations: dict[str, dict[str, tuple[str, ...]]] = {}
    """By target language, what a suffix or each letter of a prefix may mean, likeliest first."""
    conjunction: str = ""
    """The prefix whose first translation is always right."""
    stop_words: str = ""
    capitalised_words: str = ""
    """Words with a capital that are no names, such as the days of the week."""
    own_letters: str = NEVER
    """A regular expression for letters, as written, that other languages of its script lack."""
    chance_per_letter: float = 2.6
    """In nats, how unlikely each letter of a name is in text that does not hold that name."""
    towns: str = ""
    """Words such as `city`, which show that the name beside them is a town's."""
    gloss: str = ""
    """How a doubtful spelling is followed by the Latin letters that it stands for."""
    abbreviations: str = ""
    """Words such as `St`, which stand in a name for a longer one."""
    landforms: str = ""
    """Words such as `sea`, which are rightly translated in a place's name."""
    labels: str = NEVER
    """A regular expression for what systems add to a bare name, having learned it from menus."""
    regnal: str = NEVER
    """A regular expression for each word of a number after a ruler's name."""
    nisba: str = NEVER
    """A regular expression for an adjective of origin that may end a person's name."""
    native: str = NEVER
    """A regular expression for words, not folded, that are seldom a foreign name."""
    endings: str = NEVER
    """A regular expression for what makes a plural or an adjective of a name."""
    inflections: str = NEVER
    """A regular expression for the endings that a dictionary's words lack."""
    connectors: str = ""
    """What a word-for-word translation puts between the words of a name."""
    adjective: str = NEVER
    """A regular expression for adjectives of places and peoples."""


@cache
def grammar_of(code: str) -> Grammar:
    return read_language_toml(code, GRAMMAR_FILE, Grammar)
