"""Countries: the ISO 3166 codes that name origins, and the words that people use for them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from functools import cache

from onoma.errors import InputError
from onoma.language.settings import Settings, language_files, read_language_toml
from onoma.language.text_grammar import grammar_of

_FILE = "countries.toml"
_LONGEST_TYPED = 100
_NOT_AVAILABLE = re.compile(r"n\W+a\W*", re.IGNORECASE)
_LONGEST_ENDING = 2


class CountryWords(Settings, frozen=True):
    """One language's words for countries."""

    names: dict[str, str] = {}
    """By code: its usual name, then other names, demonyms and codes, with `|` between them."""
    needless: str = "(?!)"
    """A regular expression for the words of a formal name that people leave out."""
    affixes: str = "(?!)"
    """A regular expression for what differs between a country's name and its demonyms."""
    fold: dict[str, str] = {}
    """Letters that are typed for one another."""
    in_text: dict[str, str] = {}
    """By the English name of a country or people: the keys of its name, then of its adjectives."""


@cache
def _words_of(language: str) -> CountryWords:
    return read_language_toml(language, _FILE, CountryWords)


@cache
def country_names() -> dict[str, list[str]]:
    """Each code's English names. The first is the usual one."""
    return {code: names.split("|") for code, names in _words_of("en").names.items()}


def country_code(origin: str | None) -> str:
    """The code in capitals, or an empty string for no origin."""
    if (code := find_country(str(origin or ""))) is None:
        raise InputError(
            f"unknown origin {origin!r}: give a country's name, or its ISO 3166 code such as EG"
        )
    return code


def find_country(text: str) -> str | None:
    """The code for a code, a name or a demonym; empty for blank text, and None for any other."""
    code = text.strip().upper()
    if not code or code in country_names():
        return code
    # `N/A` is not Namibia.
    if len(code) > _LONGEST_TYPED or _NOT_AVAILABLE.fullmatch(code):
        return None
    if found := _typed_names().find(text):
        return found
    # As in `Egypt (EG)`, where every part names the same country.
    parts = [part for part in re.split(r"[()/,]| - ", text) if part.strip()]
    codes = {find_country(part) for part in parts} if len(parts) > 1 else set()
    return codes.pop() if len(codes) == 1 else None


class _TypedNames:
    """The names of all languages at once, since a column of origins does not say which it is in."""

    def __init__(self) -> None:
        self._languages = languages = [*map(_words_of, language_files(_FILE))]
        self._folds = str.maketrans({a: b for own in languages for a, b in own.fold.items()})
        self._needless = [re.compile(own.needless) for own in languages]
        self._affixes = re.compile("|".join(own.affixes for own in languages))
        self._by_name, self._by_stem = self._codes_by(self._plain), self._codes_by(self._stem)

    def find(self, text: str) -> str | None:
        return self._by_name.get(self._plain(text)) or self._by_stem.get(self._stem(text))

    def _plain(self, text: str) -> str:
        bare = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        folded = "".join(bare).casefold().translate(self._folds).replace("&", " and ")
        words = " ".join(re.findall(r"[^\W_]+", folded))
        for pattern in self._needless:
            words = pattern.sub("", words)
        return words.replace(" ", "")

    def _stem(self, text: str) -> str:
        return self._affixes.sub("", self._plain(text))

    def _codes_by(self, form: Callable[[str], str]) -> dict[str, str]:
        """The codes by this form of their names, where it belongs to one country alone."""
        found = defaultdict(set)
        for language in self._languages:
            for code, names in language.names.items():
                for name in (code, *names.split("|")):
                    found[form(name)].add(code)
        return {key: codes.pop() for key, codes in found.items() if key and len(codes) == 1}


_typed_names = cache(_TypedNames)


class CountriesInText:
    """Countries and their adjectives, which a translation may exchange: Italy's, for Italian."""

    def __init__(self, source_code: str, target_code: str) -> None:
        grammar = grammar_of(source_code)
        source, target = _words_of(source_code).in_text, _words_of(target_code).in_text
        shared = [name for name in source if name in target]
        self._article = grammar.article
        self._source = {form: name for name in shared for form in source[name].split()}
        self._target = {form: name for name in target for form in target[name].split()}
        self._source_names = {
            form.removeprefix(self._article)
            for name in shared
            for place, form in enumerate(source[name].split())
            if not place or not re.fullmatch(grammar.adjective, form)
        }
        self._target_names = {target[name].split()[0] for name in target}

    def of_target(self, key: str) -> str | None:
        """An adjective may have a plural ending."""
        singular = None if key[:-1] in self._target_names else self._target.get(key[:-1])
        return self._target.get(key, singular)

    def is_adjective(self, target_key: str) -> bool:
        return target_key not in self._target_names and self.of_target(target_key) is not None

    def is_source_name(self, key: str) -> bool:
        return key.removeprefix(self._article) in self._source_names

    def of_source(self, key: str) -> set[str]:
        """With or without the article, and with an ending of gender or number."""
        stems = {key, key.removeprefix(self._article)}
        forms = (stem[: len(stem) - cut] for stem in stems for cut in range(_LONGEST_ENDING + 1))
        return {self._source[form] for form in forms if form in self._source}
