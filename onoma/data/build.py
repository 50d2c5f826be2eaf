"""Build the names database from rows of name pairs (Tavernier and others 2008, section 3.2)."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from onoma.data.database import NamesDatabase, WholeName, WordPair
from onoma.data.origin_clusters import cluster_origins
from onoma.data.recipe import Corpus, PairFile, Provenance
from onoma.data.unfolding import restore_folded
from onoma.data.word_alignment import WordAligner, WordPairing
from onoma.errors import InputError, RecipeError, require_extra
from onoma.files.name_lists import LexiconFile, read_name_list
from onoma.files.pairs import NamePair, read_pairs
from onoma.language.profile import Profile, choose_profiles
from onoma.neural.vocabulary import ASIDE

logger = logging.getLogger(__name__)

_COUNTRIES_PER_WORD = 12
_HAN_CHARACTERS = range(0x4E00, 0xA000)


class CorpusRow(NamedTuple):
    pair: NamePair
    folded: str = ""
    ship: bool = True
    is_place: bool = False
    borrowed: bool = False


def read_corpus(corpus: Corpus, encoding: str | None = None) -> list[CorpusRow]:
    rows = []
    for file in corpus.pairs:
        for pair in _cleaned_pairs(file, encoding):
            rules = corpus.provenance.get(pair.provenance or "default") or Provenance()
            if rules.weight:
                weighted = pair._replace(weight=pair.weight * rules.weight)
                folded = file.folded or ASIDE * rules.aside
                rows.append(CorpusRow(weighted, folded, rules.ship, rules.places, file.borrowed))
    return rows


def _cleaned_pairs(file: PairFile, encoding: str | None) -> Iterator[NamePair]:
    pairs = read_pairs(Path(file.path), columns=file.column_names, encoding=encoding)
    if file.skip:
        pairs = (pair for pair in pairs if not re.search(file.skip, pair.source))
    if not file.convert and not file.strip:
        return pairs
    convert = converter(file.convert)

    def clean(text: str) -> str:
        return convert(re.sub(file.strip, "", text))

    return (p._replace(source=clean(p.source), targets=tuple(map(clean, p.targets))) for p in pairs)


def converter(conversion: str) -> Callable[[str], str]:
    """An OpenCC conversion by its name, or with no name, none."""
    if not conversion:
        return str
    require_extra("train", "converting Chinese characters", ("opencc",))
    from opencc import OpenCC

    try:
        convert: Callable[[str], str] = OpenCC(conversion).convert
    except RuntimeError as error:
        raise RecipeError(f"OpenCC has no conversion {conversion!r}: try t2s or s2t") from error
    return convert


def corpus_profiles(corpus: Corpus, rows: Sequence[CorpusRow]) -> tuple[Profile, Profile]:
    sample = [(row.pair.source, row.pair.targets[0]) for row in rows[:: len(rows) // 5000 + 1]]
    source, target = choose_profiles(corpus.source, corpus.target, sample)
    if corpus.source_variants:
        source = replace(source, replace=_variants(corpus.source_variants) | source.replace)
    return source, target


def _variants(conversion: str) -> dict[str, str]:
    """Less those that simplified text has too, with a reading of their own, such as 乾."""
    convert = converter(conversion)
    characters = (c for c in map(chr, _HAN_CHARACTERS) if not c.encode("gb2312", "ignore"))
    return {c: other for c in characters if (other := convert(c)) != c and ord(other) <= 0xFFFF}


def build_database(
    rows: Sequence[CorpusRow], corpus: Corpus, source: Profile, target: Profile
) -> NamesDatabase:
    spellings = [
        (row, text)
        for row in rows
        for text in row.pair.targets
        if is_written_in(row.pair.source, source) and is_written_in(text, target)
    ]
    if not spellings:
        raise InputError(
            f"no pair has its source in the {source.code} script and its target in the "
            f"{target.code} script: are the columns swapped?"
        )
    names = [(row.pair.source, text) for row, text in spellings]
    aligned = WordAligner(names, source, target).align(names)

    counts: dict[tuple[WordPairing, str, str, bool, str], float] = defaultdict(float)
    whole: dict[tuple[str, str, str], float] = defaultdict(float)
    dropped = 0
    for (row, text), links in zip(spellings, aligned, strict=True):
        kept = [link for link in links if link.score >= corpus.min_alignment]
        dropped += not kept
        reading = row.pair.reading if len(links) == len(row.pair.targets) == 1 else ""
        for link in kept:
            counts[link, row.pair.origin, row.folded, row.ship, reading] += row.pair.weight
        letters = (source.letters(row.pair.source), target.letters(text))
        linked = (" ".join(link.source for link in kept), " ".join(link.target for link in kept))
        if row.ship and row.folded != "target" and linked == letters:
            whole[letters[0], text, row.pair.origin] += row.pair.weight
    if not counts:
        raise InputError("no pair looks like a transliteration: lower min_alignment to keep them")
    logger.info(
        "names database: %d word pairs from %d rows; %d spellings dropped as noise or translation, "
        "%d for letters of another script",
        len({link for link, *_ in counts}),
        len(rows),
        dropped,
        sum(len(row.pair.targets) for row in rows) - len(spellings),
    )

    # Origins belong to the side that the lists of names are written in.
    side = _listed_side(corpus.origins, source)
    profile = (source, target)[side]
    shares = _origin_shares(
        corpus.origins,
        profile,
        {profile.key((link.source, link.target)[side]) for link, *_ in counts},
    )
    words = [
        WordPair(
            link.source,
            link.target,
            count,
            country,
            {} if country else shares.get(profile.key((link.source, link.target)[side]), {}),
            folded,
            ship,
            reading,
            round(link.score, 3),
        )
        for (link, country, folded, ship, reading), count in counts.items()
    ]
    clusters = cluster_origins(
        ((profile.spell((word.source, word.target)[side]), word.origins) for word in words),
        clusters=corpus.origin_clusters,
    )
    whole_names = [WholeName(s, t, count, country) for (s, t, country), count in whole.items()]
    database = NamesDatabase(source, target, clusters, words, whole_names)
    if corpus.restore_folded:
        database.words = restore_folded(database)
    return database


def is_written_in(text: str, profile: Profile) -> bool:
    letters = [character for character in profile.letters(text) if character.isalnum()]
    return bool(letters) and all(map(profile.owns, set(letters)))


def _listed_side(files: Sequence[LexiconFile], source: Profile) -> int:
    first = next(read_name_list(files[0]), None) if files else None
    return 0 if first and is_written_in(first.text, source) else 1


def _origin_shares(
    files: Iterable[LexiconFile], profile: Profile, wanted: set[str]
) -> dict[str, dict[str, float]]:
    bearers: dict[str, Counter[str]] = defaultdict(Counter)
    for file in files:
        for name in read_name_list(file):
            for key in profile.folded(profile.letters(name.text)).split():
                if key in wanted:
                    for country in name.countries:
                        bearers[key][country] += 1
    return {
        key: {c: round(n / counts.total(), 3) for c, n in counts.most_common(_COUNTRIES_PER_WORD)}
        for key, counts in bearers.items()
    }
