"""Find a language's own people among a corpus's rows, hold some out, and add their other forms."""

import logging
import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache

from rapidfuzz.distance import Levenshtein

from onoma.data.build import CorpusRow
from onoma.data.recipe import Corpus
from onoma.errors import InputError
from onoma.files.name_lists import read_name_lists
from onoma.files.pairs import NamePair
from onoma.language.own_names import own_naming
from onoma.language.parts import SURNAME
from onoma.language.profile import Profile

logger = logging.getLogger(__name__)

# The share of a name's listed bearers that makes it native, and that which its form needs.
_NATIVE_SHARE = 0.6
_NATIVE_SHARE_BY_FORM = 0.25
_MOST_HELD_OUT_SHARE = 0.2
_FEWEST_WHOLE_NAMES = 400
# A word that was seen more often than this is worth more in training.
_MOST_SIGHTINGS = 2.0
_WEIGHT_OF_OTHER_FORM = 0.1


def with_natives_found(
    rows: Sequence[CorpusRow], corpus: Corpus, source: Profile, target: Profile
) -> list[CorpusRow]:
    """Rows with no origin get the first native country, if their bearers or their form say so.

    A row that gives a name's feminine form the masculine's spelling is left out.
    """
    if not corpus.natives:
        raise InputError("find_natives needs the corpus's natives")
    naming, found = own_naming(source), []
    shares = _native_shares(corpus, target, [row.pair.targets[0] for row in rows])
    for row in rows:
        pair = row.pair
        key, latin = source.key(pair.source), target.spell(pair.targets[0])
        has_form = naming.has_own_ending(key) or bool(_surname_first(pair, source, target))
        if naming.has_own_ending(key) and _lacks_last_vowel(naming.standard.spelled(key), latin):
            continue
        if row.borrowed:
            is_native = has_form and target.key(naming.standard.spelled(key)) == latin
            if not is_native or row.is_place:
                continue
        else:
            share = shares.get(latin, float(has_form))
            is_native = share >= (_NATIVE_SHARE_BY_FORM if has_form else _NATIVE_SHARE)
        if is_native and not pair.origin:
            row = row._replace(pair=pair._replace(origin=corpus.natives[0]))
        found.append(row)
    return found


def hold_out_own_people(
    rows: Sequence[CorpusRow], natives: Collection[str], count: int, source: Profile
) -> tuple[list[CorpusRow], list[NamePair], list[NamePair]]:
    """The training rows, dev and test: whole names if the corpus has enough, or else rare words.

    A rare word that only a held-out name has goes with it, as it may have been taken from there.
    """
    words = [source.folded(source.letters(row.pair.source)).split() for row in rows]
    keys = ["".join(own) for own in words]
    by_key: dict[str, list[NamePair]] = defaultdict(list)
    for key, row in zip(keys, rows, strict=True):
        by_key[key].append(row.pair)
    rare = {k for k, own in by_key.items() if sum(p.weight for p in own) <= _MOST_SIGHTINGS}
    own = {
        key: row.pair
        for key, row in zip(keys, rows, strict=True)
        if row.pair.origin in natives and not row.is_place and not row.borrowed
    }
    whole = [key for key, pair in own.items() if " " in pair.targets[0]]
    chosen = whole if len(whole) >= _FEWEST_WHOLE_NAMES else [key for key in own if key in rare]
    chosen.sort(key=lambda key: zlib.crc32(key.encode()))
    size = min(count, int(len(chosen) * _MOST_HELD_OUT_SHARE))
    if not size:
        raise InputError("own_people needs rows from the corpus's natives, and there are too few")
    held = set(chosen[: 2 * size])
    uses = Counter(w for k, ws in zip(keys, words, strict=True) if k not in held for w in ws)
    theirs = {w for k, ws in zip(keys, words, strict=True) if k in held for w in ws}
    held |= {word for word in theirs & rare if uses[word] == len(by_key[word])}
    logger.info("%d of %d native names are held out", 2 * size, len(chosen))
    pairs = [
        NamePair(own[key].source, tuple(dict.fromkeys(t for p in by_key[key] for t in p.targets)))
        for key in chosen[: 2 * size]
    ]
    kept = [row for key, row in zip(keys, rows, strict=True) if key not in held]
    return kept, pairs[::2], pairs[1::2]


def with_own_forms(
    rows: Sequence[CorpusRow], natives: Collection[str], source: Profile, target: Profile
) -> list[CorpusRow]:
    """Native names with their surnames split off, and with the forms that the profile derives."""
    return [
        form
        for row in rows
        for form in (
            _forms(row, source, target)
            if row.pair.origin in natives and not row.is_place and target.scripts == ("LATIN",)
            else (row,)
        )
    ]


def _forms(row: CorpusRow, source: Profile, target: Profile) -> Iterator[CorpusRow]:
    pair = row.pair
    yield row._replace(pair=_surname_first(pair, source, target) or pair)
    letters, latin = source.letters(pair.source), target.spell(pair.targets[0])
    for own, other in own_naming(source).inflected(letters, latin):
        weight = pair.weight * _WEIGHT_OF_OTHER_FORM
        yield CorpusRow(pair._replace(source=own, targets=(other,), weight=weight), ship=False)


def _surname_first(pair: NamePair, source: Profile, target: Profile) -> NamePair | None:
    """The pair word for word, if its source is a surname and a given name with no spaces."""
    naming = own_naming(source)
    split = naming.split(source.letters(pair.source))
    words = pair.targets[0].split()
    if not split or len(words) < 2:
        return None
    usual = (
        naming.standard.spelled(split.surname, SURNAME),
        naming.standard.spelled(split.surname),
    )
    for surname, *given in (words, [words[-1], *words[:-1]]):
        if min(Levenshtein.distance(target.key(surname), own) for own in usual) <= 1:
            parted = " ".join([split.surname, *naming.given_words(split.given)])
            return pair._replace(source=parted, targets=(" ".join([surname, *given]),))
    return None


def _lacks_last_vowel(by_letters: str, latin: str) -> bool:
    """Wikidata files Ivanova under Ivanov, and such a pair would teach giving a woman his name."""
    return by_letters.endswith("a") and not latin.endswith("a")


def _native_shares(corpus: Corpus, target: Profile, names: Sequence[str]) -> dict[str, float]:
    """Of each name's listed bearers, whether it is their whole name or one word of it."""
    spell = cache(target.spell)
    wanted = {" ".join(map(spell, name.split())) for name in names}
    everyone, native = Counter[str](), Counter[str]()
    for listed in read_name_lists(corpus.origins):
        words = [*map(spell, listed.text.split())]
        for name in wanted.intersection((*words, " ".join(words))) if listed.countries else ():
            everyone[name] += 1
            native[name] += any(country in corpus.natives for country in listed.countries)
    return {name: native[name] / bearers for name, bearers in everyone.items()}
