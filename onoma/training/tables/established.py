"""Compile the table of established names from a gazetteer and the training pairs."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from onoma.data.build import converter, is_written_in
from onoma.data.database import NamesDatabase
from onoma.data.recipe import EstablishedFile
from onoma.files.extras import require_extra
from onoma.files.pairs import read_pairs
from onoma.files.tables import read_table
from onoma.language.profile import Profile
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon.arrays import pack_strings
from onoma.lexicon.established import EstablishedNames
from onoma.rules.scorer import RuleScorer

# The log10 of a population that is as famous, for rows that give none.
_SIZE_OF_KIND = {"country": 8.0, "city": 6.6, "region": 5.2}
_SIZE_OF_DICTIONARY_ENTRY = 5.6
# At this size, a place is as likely meant as a person of that name whom no pair has.
_EVEN_ODDS = 4.4
_LOG_ODDS_PER_SIZE = 2.0
_LOG_ODDS_PER_RIVAL = 1.1
# A gazetteer's other names for a city include old ones and nicknames, which fit the rules badly.
_MISFIT_PER_LETTER = 0.22
_LOG_ODDS_FOR_MISFIT = 2.0
_KEPT_FOR_A_SOURCE = 2
_RUNNER_UP_WITHIN = 3.5


class _Row(NamedTuple):
    source: str
    target: str
    size: float
    is_usual: bool
    """Whether it is the language's usual form, and not just one that has been used."""


def build_established(
    file: EstablishedFile, database: NamesDatabase, rules: RuleScorer, zipf: Mapping[str, float]
) -> EstablishedNames:
    """`zipf` is how common each of the other language's words is in running text."""
    source, target = database.source, database.target
    pairs: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for word in database.words:
        pairs[source.key(word.source)][target.key(word.target)] += word.weight
    rows: dict[str, dict[str, list[_Row]]] = defaultdict(lambda: defaultdict(list))
    for row in _rows(file, source, target):
        rows[source.key(row.source)][target.key(row.target)].append(row)
    into_english = target.code == "en"
    packed = {}
    for key, by_target in sorted(rows.items()):
        seen, scored = pairs.get(key, {}), []
        costs = rules.costs(key, list(by_target), styles=False).tolist()
        largest = max(row.size for own in by_target.values() for row in own)
        for (other, own), cost in zip(by_target.items(), costs, strict=True):
            best = max(own, key=lambda row: (row.is_usual, row.size, row.target.isascii()))
            size, is_usual = max(row.size for row in own), best.is_usual
            misfit = not is_usual and cost > _MISFIT_PER_LETTER * max(len(key), len(other))
            # The pairs that spell the source otherwise are people's names, or fit the place too.
            rivals = sum(weight for spelling, weight in seen.items() if spelling not in by_target)
            support = math.log1p(seen.get(other, 0))
            fame = _LOG_ODDS_PER_SIZE * ((size if into_english else largest) - _EVEN_ODDS)
            fame += support - _LOG_ODDS_PER_RIVAL * math.log1p(rivals) ** 1.3
            fame -= _LOG_ODDS_FOR_MISFIT * misfit
            # Out of English, the choice is among forms of one name, and the commonest is wanted.
            usage = (
                0 if into_english else zipf.get(other, 0) * (0.6 if misfit else 1) + size - largest
            )
            scored.append((fame + usage + 2.5 * is_usual, fame + is_usual, best.target, is_usual))
        scored.sort(reverse=True)
        lead, fame, *_ = scored[0]
        packed[key] = "\t".join(
            f"{text}\t{fame - (lead - order):.1f}"
            for place, (order, _, text, is_usual) in enumerate(scored[:_KEPT_FOR_A_SOURCE])
            if not place or (lead - order < _RUNNER_UP_WITHIN and (is_usual or not into_english))
        )
    return EstablishedNames(
        {**pack_strings("keys", packed), **pack_strings("rows", packed.values())}
    )


def zipf_frequencies(profile: Profile) -> dict[str, float]:
    """By key: the log10 of a word's uses in a billion words of running text."""
    require_extra("train", "choosing established names", ("wordfreq",))
    import wordfreq

    if profile.code not in wordfreq.available_languages():
        return {}
    rarest_first = reversed(wordfreq.get_frequency_dict(profile.code).items())
    return {profile.folded(word): 9 + math.log10(share) for word, share in rarest_first}


def _rows(file: EstablishedFile, source: Profile, target: Profile) -> Iterator[_Row]:
    into_english, convert = target.code == "en", converter(file.convert)
    other, english = (source, target) if into_english else (target, source)
    for name, translation, size, is_usual in _entries(file, other):
        name = convert(name)
        # A row that is marked with a script alone may be Persian, and then has other letters.
        is_own = is_written_in(name, other) and not any(letter in other.replace for letter in name)
        if is_own and is_written_in(translation, english) and "(" not in name + translation:
            first, second = (name, translation) if into_english else (translation, name)
            yield _Row(first, second, size, is_usual)


def _entries(file: EstablishedFile, profile: Profile) -> Iterator[tuple[str, str, float, bool]]:
    table = read_table(Path(file.path), header_names=["english"])
    columns = [table.require(c) for c in ("language", "name", "english", "kind", "population")]
    generics = vocabularies_of(profile).generics
    for row in table.rows:
        language, name, english, kind, population = map(row.cell, columns)
        if language == profile.code:
            first, _, rest = name.partition(" ")
            if kind == "region":
                name = rest if rest and profile.key(first) in generics else name
                name = file.without_region_word(name)
            yield name, english, _SIZE_OF_KIND.get(kind, _EVEN_ODDS), True
        elif language == file.script:
            yield name, english, math.log10(1 + float(population or 0)), False
    for pair in read_pairs(Path(file.dictionary)) if file.dictionary else ():
        if pair.provenance == file.dictionary_provenance:
            yield pair.source, pair.targets[0], _SIZE_OF_DICTIONARY_ENTRY, True
