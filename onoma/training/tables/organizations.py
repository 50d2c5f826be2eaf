"""Compile institutions' names, and learn the terms that a language's own table lacks.

Each name is parsed with that table. A word that it leaves unknown is then paired with the word of
the translation that nothing else explains, and that most often comes with it.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from onoma.data.recipe import OrganizationFiles
from onoma.errors import require_extra
from onoma.files.tables import read_table
from onoma.language.profile import Profile, TextPair, script_of
from onoma.language.terms import LanguageTerms, PartKind, TermEntry, is_institution
from onoma.language.text_grammar import grammar_of
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon.arrays import pack_strings
from onoma.lexicon.lexicon import Lexicon
from onoma.lexicon.organizations import ADDRESS_WORD, LEARNED, TERM, WHOLE, Organizations, term_row
from onoma.lexicon.tables import EstablishedNames
from onoma.spelling.entities.parser import EntityParser, EntityTables
from onoma.spelling.entities.parts import CutLine
from onoma.text.mining import read_bitext

_LEAST_DICE, _LEAST_DICE_IN_TEXT = 0.4, 0.33
_SIGHTINGS, _SIGHTINGS_IF_SURE, _SIGHTINGS_IN_TEXT = 2, 4, 4
_LONGEST_WORD, _LONGEST_SENTENCE = 4, 30
_COMMON_WORDS = 60_000
_ENGLISH_WORD = re.compile(r"[A-Za-z][a-z]{2,}")
_CLASSES = {"LLC": "LLC", "JSC": "JSC", "LLP": "LLP", "LP": "LP", "GP": "GP", "SOE": "SE"}

Sides = tuple[set[str], set[str]]
"""Of one pair, the source's unknown words and the translation's unexplained ones."""


class _Found(NamedTuple):
    english: str
    sightings: int


def build_organizations(
    files: OrganizationFiles,
    source: Profile,
    target: Profile,
    established: EstablishedNames | None,
    lexicon: Lexicon,
    encoding: str | None,
) -> Organizations:
    parser = EntityParser(source, target, EntityTables(established, None))
    into_english = target.code == "en"
    own = list(
        _rows(files.names, (source if into_english else target).code, "references", encoding)
    )
    names = [(name, references.split("|")[0]) for name, references in own]
    rows = dict(_whole_names(parser.terms, names, target, into_english=into_english))
    if parser.terms.has_terms:
        learner = _Learner(parser, lexicon, target)
        sentences = (
            (pair.source, pair.target)
            for path in files.bitext
            for pair in read_bitext(Path(path), None, source, target, encoding)
        )
        # A title is spelled with its name: King Faisal.
        titles = set(map(parser.terms.stem, vocabularies_of(source, target.code).titles))
        # Each outranks those before it.
        for terms in (
            learner.from_text(sentences),
            learner.from_names(names),
            _completions(files, parser.terms, encoding),
        ):
            rows |= {TERM + stem: term_row(term) for stem, term in terms if stem not in titles}
    keys = sorted(rows)
    return Organizations(
        pack_strings("keys", keys) | pack_strings("rows", map(rows.__getitem__, keys))
    )


def _rows(path: str, language: str, column: str, encoding: str | None) -> Iterator[TextPair]:
    """One language's sources, each with its cell in that column."""
    if path:
        table = read_table(Path(path), header_names=["source"], encoding=encoding)
        columns = [*map(table.require, ("language", "source", column))]
        cells = ([*map(row.cell, columns)] for row in table.rows)
        yield from ((source, other) for own, source, other in cells if own == language and other)


def _whole_names(
    terms: LanguageTerms, names: Sequence[TextPair], target: Profile, *, into_english: bool
) -> Iterator[TextPair]:
    """Less those that several bodies share, as every country's ministries do."""
    found = defaultdict(set)
    for name, english in names:
        if into_english:
            found[CutLine(name, terms).key].add(english)
        elif is_institution(english, "en") and _is_plain(name, target):
            found[CutLine(english, terms).key].add(name)
    return ((WHOLE + key, min(own)) for key, own in found.items() if key and len(own) == 1)


def _is_plain(name: str, profile: Profile) -> bool:
    """In the language's usual letters alone, so that it can be given out."""
    return all(c == " " or (profile.owns(c) and c not in profile.replace) for c in name)


def _completions(
    files: OrganizationFiles, terms: LanguageTerms, encoding: str | None
) -> Iterator[tuple[str, TermEntry]]:
    """Further legal forms, and further abbreviations of the address words that the table has."""

    def stem(text: str) -> str:
        return "".join(atom.stem for atom in terms.atoms(text))

    for form, kind in _rows(files.legal_forms, terms.profile.code, "english_class", encoding):
        is_new = stem(form) not in terms.of_organizations.by_stem
        if kind in _CLASSES and is_new and len(terms.atoms(form)) > 2:
            yield stem(form), TermEntry(PartKind.LEGAL_FORM, _CLASSES[kind], "", LEARNED)
    tables = terms.units.exact | terms.of_addresses.exact
    for word, variants in _rows(files.address_words, terms.profile.code, "variants", encoding):
        if term := tables.get(terms.key(word)):
            keys = map(terms.key, variants.split("|"))
            yield from (
                (ADDRESS_WORD + key, term) for key in keys if len(key) > 1 and key not in tables
            )


class _Learner:
    def __init__(self, parser: EntityParser, lexicon: Lexicon, target: Profile) -> None:
        self._parser, self._terms, self._lexicon = parser, parser.terms, lexicon
        self._stop_words = set(grammar_of(target.code).stop_words.split())
        self._common = _common_words(self._terms) if self._terms.by_character else set()

    def from_names(self, names: Iterable[TextPair]) -> Iterator[tuple[str, TermEntry]]:
        found = dict(_paired([*map(self._unexplained, names)], _LEAST_DICE, _SIGHTINGS))
        for stem, own in self._without_scraps(found):
            if self._is_ordinary(own.english):
                term = self._terms.word(own.english.title(), table=LEARNED)
                yield stem, term._replace(is_weak=own.sightings < _SIGHTINGS_IF_SURE)
            elif self._terms.by_character and own.sightings > _SIGHTINGS:
                yield stem, TermEntry(PartKind.NAME, own.english.title(), "", LEARNED)

    def from_text(self, sentences: Iterable[TextPair]) -> Iterator[tuple[str, TermEntry]]:
        """Running text shows what a word means, and not that it means so in a name."""
        sides = [
            (set(self._words(source)), {word for word in self._english(text) if word in text})
            for source, text in sentences
            if text.count(" ") < _LONGEST_SENTENCE
        ]
        for stem, own in _paired(sides, _LEAST_DICE_IN_TEXT, _SIGHTINGS_IN_TEXT):
            if stem not in self._terms.of_organizations.by_stem and self._is_ordinary(own.english):
                yield (
                    stem,
                    TermEntry(PartKind.FIELD, own.english.title(), "", LEARNED, is_weak=True),
                )

    def _without_scraps(self, found: dict[str, _Found]) -> Iterator[tuple[str, _Found]]:
        """Of overlapping runs with one translation, the commonest stays, and then a word's shortest
        and a name's longest.
        """
        by_english = defaultdict(list)
        for stem, own in found.items():
            size = len(stem) * (-1 if self._is_ordinary(own.english) else 1)
            by_english[own.english].append((own.sightings, size, stem))
        for rivals in by_english.values():
            kept: list[str] = []
            for _, _, stem in sorted(rivals, reverse=True):
                if not self._terms.by_character or all(set(stem).isdisjoint(own) for own in kept):
                    kept.append(stem)
            yield from ((stem, found[stem]) for stem in kept)

    def _unexplained(self, pair: TextPair) -> Sides:
        parts = self._parser.finder.parts(CutLine(pair[0], self._terms))
        known = " ".join(f"{part.term.text} {part.term.other}" for part in parts if part.term)
        explained = {word[:5] for word in self._english(known)}
        unknown = (part.source for part in parts if not part.term)
        return (
            {word for text in unknown for word in self._words(text, is_whole=True)},
            {word for word in self._english(pair[1]) if word[:5] not in explained},
        )

    def _words(self, text: str, *, is_whole: bool = False) -> Iterator[str]:
        """Their stems. Without spaces, each run that a word list has, and any whole unknown one."""
        atoms = self._terms.atoms(text)
        if not self._terms.by_character:
            for atom in (atom for atom in atoms if len(atom.key) > 2):
                forms = self._terms.without_prefix(atom)
                # A single letter is as often the word's own.
                yield min((o.stem for _, o in forms if len(atom.key) - len(o.key) != 1), key=len)
            return
        keys = [atom.key or " " for atom in atoms]
        for size in range(2, _LONGEST_WORD + 1):
            runs = ("".join(keys[n : n + size]) for n in range(len(keys) - size + 1))
            # A list of words has scraps of the loan words in kana.
            yield from (r for r in runs if r in self._common and script_of(r[0]) != "KATAKANA")
        yield from ["".join(keys)] * (is_whole and len(keys) > 1)

    def _english(self, text: str) -> set[str]:
        return {word.lower() for word in _ENGLISH_WORD.findall(text)} - self._stop_words

    def _is_ordinary(self, word: str) -> bool:
        return bool(self._lexicon.counts(self._lexicon.find([word])).ordinary[0])


def _paired(sides: Sequence[Sides], least: float, fewest: int) -> Iterator[tuple[str, _Found]]:
    """Each source word with the English one that shares most pairs with it, by Dice's measure."""
    sources, targets = (Counter(word for own in sides for word in own[n]) for n in (0, 1))
    together: dict[str, Counter[str]] = defaultdict(Counter)
    for words, others in sides:
        for word in words:
            if sources[word] >= fewest:
                together[word].update(others)
    for word, counts in sorted(together.items()):
        scored = (
            (2 * n / (sources[word] + targets[other]), n, other)
            for other, n in counts.items()
            if n >= fewest and 2 * n > sources[word]
        )
        dice, sightings, english = max(scored, default=(0.0, 0, ""))
        # Many words share one translation, so a word that always has it needs less.
        if dice >= least or (sightings == sources[word] and dice >= least / 4):
            yield word, _Found(english, sightings)


def _common_words(terms: LanguageTerms) -> set[str]:
    require_extra("train", "learning terms in a script without spaces", ("wordfreq",))
    import wordfreq

    return set(map(terms.key, wordfreq.top_n_list(terms.profile.code, _COMMON_WORDS)))
