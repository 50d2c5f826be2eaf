"""How a spelling is written: its capitals and hyphens, its article, and the output styles."""

import re
from collections.abc import Callable

from anyascii import anyascii

from onoma.errors import InputError
from onoma.language.profile import APOSTROPHES, Profile
from onoma.language.vocabularies import name_grammar, vocabularies_of

_WORD = re.compile(r"[^\s\-]+")

STYLES = ("usual", "plain", "passport")
_NO_APOSTROPHES = str.maketrans("", "", APOSTROPHES)
_ONE_APOSTROPHE = str.maketrans(dict.fromkeys(APOSTROPHES, "'"))


def styled(spelling: str, profile: Profile) -> str:
    """`al sisi` as al-Sisi, `van gogh` as van Gogh, `mcdonald` as McDonald."""
    if spelling.isalpha():
        return _capitalised(spelling, profile)
    small = profile.articles + profile.particles

    def write(word: re.Match[str]) -> str:
        leads = word.end() < len(spelling)
        return word[0] if leads and word[0] in small else _capitalised(word[0], profile)

    text = _WORD.sub(write, spelling)
    if profile.articles:
        text = re.sub(rf"\b({'|'.join(map(re.escape, profile.articles))}) ", r"\1-", text)
    return text.replace(" ", profile.word_separator)


def _capitalised(word: str, profile: Profile) -> str:
    for prefix in profile.capital_after:
        if word.startswith(prefix) and len(word) > len(prefix) + 1:
            return prefix.capitalize() + word[len(prefix) :].capitalize()
    return word.capitalize()


def is_scholarly(text: str, language: Profile) -> bool:
    """Whether it has a mark that only a scholar's romanization has, as Ḥasan does."""
    return not set(name_grammar(language).scholarly_marks).isdisjoint(text.lower())


def check_style(style: str | None, target: Profile) -> str:
    chosen = str(style or STYLES[0]).strip().lower()
    if chosen not in STYLES:
        raise InputError(f"unknown style {style!r}: choose one of {', '.join(STYLES)}")
    if chosen != STYLES[0] and target.scripts != ("LATIN",):
        raise InputError(
            f"the style {chosen} is ASCII, and this model writes {target.code}: leave the style out"
        )
    return chosen


def in_style(text: str, style: str) -> str:
    if style == "plain":
        return anyascii(text.translate(_ONE_APOSTROPHE))
    if style == "passport":
        # Digits stay, as nothing of the input may be lost.
        return re.sub("[^A-Z0-9]+", " ", anyascii(text.translate(_NO_APOSTROPHES)).upper())
    return text


def with_compounds_parted(text: str, target: Profile) -> str:
    if " " in text or not vocabularies_of(target).grammar.parts_compounds:
        return text
    cut = next((n for n in range(2, len(text) - 2) if target.binds(text[:n], text[n:])), 0)
    return f"{text[:cut]} {text[cut:]}" if cut else text


class Articles:
    """Rewrites the article of a spelling, where the source has one."""

    def __init__(self, source: Profile, target: Profile) -> None:
        self._source, known = vocabularies_of(source), vocabularies_of(target)
        ways = known.grammar.written_articles if self._source.grammar.joined_article else {}
        self._ways = list(ways)
        self._by_country = {code: way for way, codes in ways.items() for code in codes.split()}
        plain = "|".join(sorted(known.articles))
        every = "|".join(sorted(known.articles | known.assimilated_articles))
        self._apart = re.compile(rf"\b(?:(?i:{every})[ -]+(?=\S)|(?i:{plain})(?=[A-Z]))")
        self._joined = re.compile(rf"(?i:{'|'.join(way[:2] for way in ways)})(?=[a-z]{{3}})")

    def starts(self, letters: str) -> bool:
        """Whether a source word has the article."""
        article = self._source.grammar.joined_article
        return (
            bool(self._ways)
            and letters.startswith(article)
            and len(letters) > len(article) + 1
            and self._source.profile.folded(letters) not in self._source.not_articles
        )

    def stem_of(self, letters: str) -> str:
        return letters.removeprefix(self._source.grammar.joined_article)

    def way_of(self, country: str) -> str:
        return self._by_country.get(country, self._ways[0]) if self._ways else ""

    def rewritten(self, text: str, way: str, is_stem: Callable[[str], bool]) -> str:
        """With no `way`, the article keeps its vowel. `is_stem` tells Al+harbi from Al+aoui."""
        found = self._apart.match(text)
        if not found and not ((found := self._joined.match(text)) and is_stem(text[found.end() :])):
            return text
        way = way or next((w for w in self._ways if w[0] == text[0].upper()), self._ways[0])
        return way + _with_capital(text[found.end() :])

    def rewritten_inside(self, text: str, letters: str) -> str:
        """The articles inside a compound too, as in Salah El Din."""
        has_one = self._ways and self._source.grammar.joined_article in letters
        return self._apart.sub(self._ways[0], text) if has_one else text


def _with_capital(stem: str) -> str:
    return re.sub(r"[^\W\dʻʼʿʾ]", lambda letter: letter[0].upper(), stem, count=1)
