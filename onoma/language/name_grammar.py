"""How a language builds its names: the `[names]` table of a profile. See docs/profiles.md."""

from functools import cache
from typing import Annotated

from msgspec import Meta

from onoma.language.settings import Settings, check_patterns, read_language_toml

Translations = dict[str, dict[str, str]]
"""By target language. `|` parts the forms of a key, and `{}` stands for the name."""


class Mend(Settings, frozen=True):
    damaged: str
    mended: str
    certain: bool = False
    """No sound word looks like this, so the mended word need not be a known one."""

    def __post_init__(self) -> None:
        check_patterns(self.damaged)


class Convention(Settings, frozen=True):
    """One way in which a language's own people write their names, letter by letter."""

    name: str
    """As an explanation says it after "by"."""
    share: Annotated[float, Meta(gt=0)] = 1.0
    """Of the people who follow it, on any scale. The largest is the default."""
    countries: str = ""
    """Those beside the corpus's natives whose people write their names so."""
    letters: dict[str, str] = {}
    sound_changes: dict[str, str] = {}
    surname_spellings: dict[str, str] = {}
    """Where it differs from `OwnNames`: its letters are tried first, and its changes made last."""

    def __post_init__(self) -> None:
        check_patterns(*self.letters, *self.sound_changes)


class OwnNames(Settings, frozen=True):
    """The names of the language's own people, and its standard for them in Latin letters."""

    endings: str = ""
    """A regular expression for how the key of one of its own names ends."""
    given_names: str = ""
    """Those that make a name one of its own, whatever the pairs say."""
    inflections: tuple[tuple[str, str, str, str], ...] = ()
    """An ending, its Latin spellings, and what the two become in another form of the name."""
    surnames: str = ""
    """Those that lead a name with no spaces, the commonest first."""
    surname_spellings: dict[str, str] = {}
    syllable_joint: str = ""
    """If set, each letter of a given name is a syllable of its own, and this stands between."""
    letters: dict[str, str] = {}
    """Regular expressions and their Latin. Any other letter gets its usual ASCII form."""
    sound_changes: dict[str, str] = {}
    """Regular expressions on the Latin, and their replacements, in order."""
    conventions: tuple[Convention, ...] = ()
    """With none listed, the standard above is the only one."""
    insistence: float = 0.0
    """In log-odds, how far tuning starts by preferring the conventions for its own names."""

    def __post_init__(self) -> None:
        endings = (ending for inflection in self.inflections for ending in inflection[:2])
        check_patterns(self.endings, *endings, *self.letters, *self.sound_changes)


class Endings(Settings, frozen=True):
    """Words that follow a name. They count only as written, and may hold digits or kanji."""

    joined: bool = False
    """Whether they may be written without a space."""
    also_names: str = ""
    """Those that names end in too, and so need more evidence."""
    not_given_names: str = ""
    """Of those, the ones that only foreign names end in."""
    titles: Translations = {}
    suffixes: Translations = {}
    numerals: Translations = {}
    generics: Translations = {}
    qualifiers: Translations = {}


class NameGrammar(Settings, frozen=True):
    """Lists of words are strings, with spaces between the words."""

    joined_article: str = ""
    not_articles: str = ""
    """Names that only begin like the joined article."""
    articles: str = ""
    assimilated_articles: str = ""
    """Articles only before a word that starts as they end: as-Sayed."""
    compound_starts: str = ""
    compound_ends: str = ""
    particles: str = ""
    descent_particles: str = ""
    """Those that stand between a name and its father's, and so settle their order."""
    lower_case_particles: str = ""
    """Those that are written without a capital: van Gogh."""
    ordinary_particles: str = ""
    """Those that running text mostly uses as ordinary words."""
    leading_words: str = ""
    """No particles, though they too are part of a name only before one: San."""
    house_article: str = ""
    houses: str = ""
    """Families before whose name `house_article` means "house of", and stays a word apart.

    With none listed, it always means that.
    """
    also_names: str = ""
    """Titles, generic words and names of letters that need more evidence, as people bear them."""
    generic_last: bool = False
    """Whether a generic word may follow the name, as in Oxford Street."""
    legal_form_first: bool = False
    """Whether a legal form may lead the name, which may then be in quotes: ООО «Ромашка»."""
    lower_case_terms: bool = False
    """Whether lower case before a capital shows a title or a generic word: королева Анна."""
    initials_first: bool = False
    """Whether letters that may be initials always are: С. В. is not св., Saint."""
    abbreviation_signs: str = ""
    """Any of these inside a word of a table must be there in the text: ד"ר is not דר."""
    conjunction: str = ""
    reigning_women: str = ""
    titles: Translations = {}
    relations: Translations = {}
    """Words that lead from a person's name to a relative's, such as "son of"."""
    suffixes: Translations = {}
    numerals: Translations = {}
    """A second rendering, after `|`, is the feminine."""
    initials: Translations = {}
    generics: Translations = {}
    """A second rendering, after `|`, is for the name of an established place."""
    qualifiers: Translations = {}
    legal_forms: Translations = {}
    house_words: dict[str, str] = {}
    mends: tuple[Mend, ...] = ()
    final_letters: str = ""
    """Letters that end a word, so that what follows one is another word."""
    vowel_marks: dict[str, str] = {}
    """The Latin vowels that each mark allows, likeliest first. `2` doubles the consonant."""
    glides: dict[str, str] = {}
    """Letters that make a diphthong after `a`, and the Latin letter that ends it."""
    marked_letters: Translations = {}
    """Letters of scholarly romanisation: the letter that each means, and then its look-alikes."""
    look_alikes: dict[str, str] = {}
    """Letters of another script that get typed inside its words, and the ones that they mean."""
    typed_for: dict[str, str] = {}
    """A regular expression for one sign, and the letter that it means in a line without that."""
    endings: Endings = Endings()
    own: OwnNames = OwnNames()

    # How the language writes the names that are spelled into it.
    comma: str = ","
    scholarly_marks: str = ""
    """Letters of scholarly romanization, which everyday spelling writes without their marks."""
    parts_compounds: bool = False
    """Whether the words of a compound are written apart."""
    free_breaks_after: str = ""
    """If there are any such words, every other word break counts in a loose comparison."""
    written_articles: dict[str, str] = {}
    """The article as countries write it. The first is for every other country."""
    surnames: dict[str, str] = {}
    """Its own surnames, by their Latin spelling."""
    syllable: str = ""
    """A regular expression for a syllable of its own given names, in Latin letters."""

    def __post_init__(self) -> None:
        check_patterns(*self.typed_for)


@cache
def shipped_grammar(code: str) -> NameGrammar:
    return read_language_toml(code, "names.toml", NameGrammar)
