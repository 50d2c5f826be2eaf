"""Compile the table of established names from a gazetteer and the training pairs."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from anyascii import anyascii

from onoma.data.build import converter, is_written_in
from onoma.data.database import NamesDatabase
from onoma.data.recipe import EstablishedFile
from onoma.errors import require_extra
from onoma.files.pairs import NamePair, read_pairs
from onoma.files.tables import read_table
from onoma.language.own_names import own_naming
from onoma.language.profile import Profile, TextPair
from onoma.language.styles import is_scholarly
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon import priors
from onoma.lexicon.arrays import pack_strings
from onoma.lexicon.tables import EstablishedNames
from onoma.rules.scorer import RuleScorer

# Fame is measured as the log10 of a population. Rows that give none take that of their kind.
_SIZE_OF_KIND = {
    "country": 8.5,
    "everyday": 7.4,
    "city": 6.6,
    "variant": 6.2,
    "abbreviation": 6.0,
    "dictionary": 5.3,
    "region": 4.7,
}
# A gazetteer's other names for a city include old ones and nicknames, which fit the rules badly.
_MISFIT_PER_LETTER = 0.22
_LOG_ODDS_FOR_MISFIT = 2.0
_LOG_ODDS_FOR_USUAL = 2.5
# Out of English, a form that merely spells the sounds gets so little fame that others can win.
_MOST_FAME_BY_SOUND = 1.0
_KEPT_FOR_A_SOURCE = 2
# A dictionary's translation that is shorter than this share of its source has lost a word.
_SHORTEST_WHOLE = 0.6
_ENGLISH_REGION_WORD = re.compile("( (Province|Region|Governorate|District|Department)|-si)$")
_COLUMNS = ("language", "name", "english", "kind", "country", "population")
_NOTE = re.compile("[(,،]| - ")
_RUNNER_UP_WITHIN = 3.5


class _Form(NamedTuple):
    name: str
    english: str
    size: float
    is_usual: bool
    """Whether it is the language's usual form, and not just one that has been used."""
    stem: str
    """The name without a region's generic word."""


def build_established(
    file: EstablishedFile,
    database: NamesDatabase,
    rules: RuleScorer,
    held_out: Sequence[NamePair] = (),
    natives: Collection[str] = (),
) -> EstablishedNames:
    """`held_out` names get no entry: the dictionary may be the file that they were taken from."""
    source, target = database.source, database.target
    into_english = target.code == "en"
    pairs: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for word in database.words:
        pairs[source.key(word.source)][target.key(word.target)] += word.weight
    rows: dict[str, list[_Form]] = defaultdict(list)
    other, english = (source, target) if into_english else (target, source)
    for row in _rows(file, other, english, natives if into_english else ()):
        rows[source.key(row.name if into_english else row.english)].append(row)
    for pair in held_out:
        rows.pop(source.key(pair.source), None)
    zipf = {} if into_english else _zipf_frequencies(target)
    packed = {}
    for key, own in sorted(rows.items()):
        forms = _ranked_forms(key, own, pairs.get(key, {}), rules, zipf, target)
        packed[key] = "\t".join(f"{text}\t{fame:.1f}" for text, fame in forms)
    arrays = pack_strings("keys", packed) | pack_strings("rows", packed.values())
    return EstablishedNames(arrays)


def listed_places(file: EstablishedFile, language: str) -> Iterator[TextPair]:
    """The countries and cities of the main file, each with its English name, for a tagger."""
    table = read_table(Path(file.path), header_names=["english"])
    columns = [*map(table.require, _COLUMNS[:4])]
    for row in table.rows:
        own, name, english, kind = map(row.cell, columns)
        if own == file.script or (own == language and kind != "region"):
            yield name, english


def _ranked_forms(
    key: str,
    rows: Sequence[_Form],
    seen: Mapping[str, float],
    rules: RuleScorer,
    zipf: Mapping[str, float],
    target: Profile,
) -> list[tuple[str, float]]:
    """The best translations of one source, each with its fame.

    Into English the rows are places that share a name. Out of English they are spellings of one.
    """
    into_english = target.code == "en"
    stems = [target.key(row.english if into_english else row.stem) for row in rows]
    # The pairs that spell the source in another way are taken for people's names.
    rivals = sum(weight for spelling, weight in seen.items() if spelling not in stems)
    largest, scored = max(row.size for row in rows), []
    sizes = {stem: row.size for row, stem in sorted(zip(rows, stems, strict=True), key=_size)}
    for row, stem, cost in zip(rows, stems, rules.costs(key, stems).tolist(), strict=True):
        fits = cost <= _MISFIT_PER_LETTER * max(len(key), len(stem))
        size = sizes[stem] if into_english else largest
        fame = priors.place_fame(size, seen.get(stem, 0), rivals)
        fame -= _LOG_ODDS_FOR_MISFIT * (not fits and not row.is_usual)
        order = fame + _LOG_ODDS_FOR_USUAL * row.is_usual * (fits or sizes[stem] > largest - 0.5)
        if not into_english:
            order += zipf.get(row.stem, 0) * (1 if fits or row.is_usual else 0.6)
            order += sizes[stem] - largest
            fame = min(fame, _MOST_FAME_BY_SOUND) if fits and not row.is_usual else fame
        text = row.english if into_english else row.name
        scored.append((order, fame + row.is_usual, text.isascii(), text, row.is_usual))
    (lead, fame, _, first, _), *others = sorted(scored, reverse=True)
    runners_up = [
        (text, fame - (lead - order))
        for order, _, _, text, is_usual in others
        if lead - order < _RUNNER_UP_WITHIN
        and (is_usual or not into_english)
        and target.key(text) != target.key(first)
    ]
    return [(first, fame), *runners_up][:_KEPT_FOR_A_SOURCE]


def _size(row_and_stem: tuple[_Form, str]) -> float:
    return row_and_stem[0].size


def _zipf_frequencies(profile: Profile) -> dict[str, float]:
    """The log10 of a word's uses in a billion words of running text."""
    require_extra("train", "choosing established names", ("wordfreq",))
    import wordfreq

    if profile.code not in wordfreq.available_languages():
        return {}
    shares = wordfreq.get_frequency_dict(profile.code)
    return {word: 9 + math.log10(share) for word, share in shares.items()}


def _rows(
    file: EstablishedFile, other: Profile, english: Profile, natives: Collection[str]
) -> Iterator[_Form]:
    convert = converter(file.convert)
    entries, cities = list(_entries(file, other.code)), _cities(file, english)
    places = {(convert(name), translation) for name, translation, kind, *_ in entries if not kind}
    for name, translation, kind, population, country in entries:
        name = stem = written = convert(name)
        if kind == "region":
            stem = re.sub(file.region_word, "", name)
            translation = _ENGLISH_REGION_WORD.sub("", translation)
            # Where a region is named after its city, the city is what people mean.
            is_city = {(english.key(translation), country), (english.key(translation), "")} & cities
            name = name if file.keep_region_word and not is_city else stem
            # The stem of Cambridgeshire is the city's name alone.
            if (stem, town := translation.removesuffix("shire")) in places and town != translation:
                yield _Form(stem, town, _SIZE_OF_KIND[kind], True, stem)
                name = written
        elif population and country in natives and " " not in name:
            # Locals name their own towns without the suffix for "city" that the gazetteer adds.
            name = stem = re.sub(file.region_word, "", name)
            translation = _ENGLISH_REGION_WORD.sub("", translation)
            if own_naming(other).has_standard and not other.syllabic:
                # Everyday English drops the marks of the gazetteer's Artëm and Nal’chik.
                translation = anyascii(translation).replace("'", "")
        if kind == "dictionary" and _is_cut(name, translation, other, english):
            continue
        translation = translation.replace("’", "'")
        if is_scholarly(translation, english):
            translation = anyascii(translation)
        # A row that is marked with a script alone may be Persian, and then has other letters.
        is_own = is_written_in(name, other) and other.replace.keys().isdisjoint(
            filter(str.isalpha, name)
        )
        if is_own and is_written_in(translation, english) and not _NOTE.search(name + translation):
            size = _SIZE_OF_KIND.get(kind) or math.log10(1 + float(population or 0))
            confirmed = " " in translation or (name, translation) in places
            is_usual = confirmed if kind == "dictionary" else bool(kind)
            yield _Form(name, translation, size, is_usual, stem)
            # A generic word that is joined to its name is often left out of the English.
            if written != name and " " not in written and not file.keep_region_word:
                yield _Form(written, translation, size, is_usual, stem)


def _is_cut(name: str, translation: str, other: Profile, english: Profile) -> bool:
    """A dictionary may give a surname alone for a whole name, and so would lose a word."""
    *first, last = translation.split()
    if not first:
        return len(english.key(last)) < _SHORTEST_WHOLE * len(other.sounds(other.key(name)))
    is_generic = english.key(last) in vocabularies_of(english).generics
    return other.word_separator not in name and not is_generic


def _cities(file: EstablishedFile, english: Profile) -> set[tuple[str, str]]:
    """Each city's key and country. The most famous cities are listed without a country."""
    table = read_table(Path(file.path), header_names=["english"])
    name, kind, country = map(table.require, ("english", "kind", "country"))
    found = {(row.cell(name), row.cell(country)) for row in table.rows if row.cell(kind) == "city"}
    return {(english.key(city.removesuffix(" City")), code) for city, code in found}


def _renames(file: EstablishedFile) -> dict[str, str]:
    if not file.renames:
        return {}
    table = read_table(Path(file.renames), header_names=["listed"])
    listed, usual = map(table.require, ("listed", "usual"))
    return {row.cell(listed): row.cell(usual) for row in table.rows}


def _entries(file: EstablishedFile, language: str) -> Iterator[tuple[str, ...]]:
    """Name, English, kind, population and country. A row tagged only by script has no kind."""
    usual = _renames(file)
    for path in filter(None, (file.path, file.supplement)):
        table = read_table(Path(path), header_names=["english"])
        columns = [*map(table.require, _COLUMNS)]
        for row in table.rows:
            own, name, english, kind, country, population = map(row.cell, columns)
            if own in (language, file.script):
                yield (
                    name,
                    usual.get(english, english),
                    kind * (own == language),
                    population,
                    country,
                )
    for pair in read_pairs(Path(file.dictionary)) if file.dictionary else ():
        if pair.provenance == file.dictionary_provenance:
            yield pair.source, pair.targets[0], "dictionary", "", ""
