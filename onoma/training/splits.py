"""Read and check a recipe's pairs, and split them into training, dev and test names."""

import logging
import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from onoma.bundle.manifest import Manifest
from onoma.data.build import CorpusRow, corpus_profiles, is_written_in, read_corpus
from onoma.data.languages import require_language, script_test, with_word_separator
from onoma.data.own_people import hold_out_own_people, with_natives_found
from onoma.data.recipe import Corpus, PairFile
from onoma.errors import InputError
from onoma.files.pairs import NamePair, pair_lines, read_pairs
from onoma.files.storage import atomic
from onoma.language.profile import APOSTROPHES, Profile, script_of
from onoma.training.recipe import Recipe, pair_files, short_name

logger = logging.getLogger(__name__)

MIN_PAIRS = 100
MIN_PAIRS_TO_FINE_TUNE = 20
OWN_PEOPLE = "own people"
_HELD_OUT_SHARE = 0.05
# A fine-tuning has fewer pairs, and its bundle gets those that were held out in the end.
_HELD_OUT_SHARE_TO_FINE_TUNE = 0.1
_FEW_TO_FINE_TUNE = 200


# Noise can chain many names into one group, which would crowd the others out of a held-out set.
_LARGEST_GROUP = 20


@dataclass(frozen=True)
class Splits:
    source: Profile
    target: Profile
    rows: list[CorpusRow]
    dev: list[NamePair]
    tests: dict[str, list[NamePair]]
    own_people: Sequence[NamePair] = ()
    """Those of the dev and test names that were taken out of the rows as natives."""
    held_out: Sequence[NamePair] = ()
    """Those that were taken out of the rows for lack of files."""
    is_fine_tuning: bool = False
    """Whether the base has the same languages. Any other lends only its network."""

    @property
    def test_pairs(self) -> list[NamePair]:
        return [pair for pairs in self.tests.values() for pair in pairs]


def read_splits(
    recipe: Recipe,
    base: Manifest | None,
    *,
    most_held_out: int,
    encoding: str | None,
    earlier: Sequence[NamePair] = (),
) -> Splits:
    """`earlier` are the pairs that the base was fine-tuned on."""
    corpus = recipe.data
    rows = read_corpus(corpus, encoding)
    _require_enough(rows, "were read", base)
    if not base or corpus.source or corpus.target:
        rows = checked_rows(rows, corpus)
    dev = [pair for file in pair_files(recipe.dev) for pair in _read(file, encoding)]
    source, target = _profiles(corpus, rows, dev, base)
    if recipe.reranker.rules:
        # A user's own rules are written in the language's letters.
        source = replace(source, syllabic=False)
    tests = read_tests(recipe.test, encoding)
    is_fine_tuning = base is not None and (base.source, base.target) == (source, target)
    held_out: list[NamePair] = []
    if corpus.find_natives:
        rows = with_natives_found(rows, corpus, source, target)
    own_dev, own_test = list[NamePair](), list[NamePair]()
    if count := recipe.reranker.own_people:
        rows, own_dev, own_test = hold_out_own_people(rows, corpus.natives, count, source)
    if not dev or not tests:
        share = _HELD_OUT_SHARE_TO_FINE_TUNE if is_fine_tuning else _HELD_OUT_SHARE
        size = max(1, min(most_held_out, round(len(rows) * share)))
        sizes = [0 if dev else size, 0 if tests else size]
        rows, (held_dev, held_test) = hold_out(rows, sizes, source, target, recipe.seed)
        dev, tests = dev or held_dev, tests or {"held-out names": held_test}
        held_out = held_dev + held_test
        if not dev or not all(tests.values()):
            raise InputError("the pairs share too many names to hold any out: add distinct names")
    if own_test:
        dev, tests = dev + own_dev, tests | {OWN_PEOPLE: own_test}
    if is_fine_tuning:
        given = {source.key(p.source) for p in (*(row.pair for row in rows), *held_out)}
        rows += [CorpusRow(pair) for pair in earlier if source.key(pair.source) not in given]
        if notice := few_pairs_notice(len(rows) + len(held_out)):
            logger.warning("%s", notice)
    logger.info(
        "%d rows to train on, %d to tune on, %d to test on",
        len(rows),
        len(dev),
        sum(map(len, tests.values())),
    )
    return Splits(source, target, rows, dev, tests, own_dev + own_test, held_out, is_fine_tuning)


def few_pairs_notice(count: int) -> str:
    """Empty if there are enough."""
    return (count < _FEW_TO_FINE_TUNE) * (
        f"{count} pairs show little of a style: under about {_FEW_TO_FINE_TUNE}, the same file "
        "serves better as --glossary, which needs no training and changes no other name"
    )


def read_tests(
    files: tuple[PairFile | str, ...], encoding: str | None
) -> dict[str, list[NamePair]]:
    return {short_name(file.path): _read(file, encoding) for file in pair_files(files)}


def write_pairs(path: Path, pairs: Sequence[NamePair]) -> None:
    with atomic(path) as draft:
        draft.write_text("".join(f"{line}\n" for line in pair_lines(pairs)), "utf-8")


def _read(file: PairFile, encoding: str | None) -> list[NamePair]:
    pairs = list(read_pairs(Path(file.path), columns=file.column_names, encoding=encoding))
    if not pairs:
        raise InputError(f"{file.path} holds no names with references")
    return pairs


def _require_enough(rows: Sequence[CorpusRow], verb: str, base: Manifest | None) -> None:
    distinct = len({(row.pair.source, row.pair.targets) for row in rows})
    needed = MIN_PAIRS_TO_FINE_TUNE if base else MIN_PAIRS
    if distinct < needed:
        raise InputError(
            f"too few pairs: {distinct} distinct ones {verb} and training needs at least {needed}; "
            "add more, or pass a short list to transliterate as --glossary"
        )


def _profiles(
    corpus: Corpus, rows: Sequence[CorpusRow], dev: Sequence[NamePair], base: Manifest | None
) -> tuple[Profile, Profile]:
    # A base keeps the profiles that it was trained with, whatever has shipped since.
    if base and (corpus.source, corpus.target) in (("", ""), (base.source.code, base.target.code)):
        source, target = base.source, base.target
    else:
        source, target = corpus_profiles(corpus, rows)
        pairs = [*(row.pair for row in rows), *dev]
        sources, targets = (pair.source for pair in pairs), (pair.targets[0] for pair in pairs)
        source = with_word_separator(source, corpus.source, sources, is_written=False)
        target = with_word_separator(target, corpus.target, targets, is_written=True)
    fitting = [
        row
        for row in rows
        if is_written_in(row.pair.source, source) and is_written_in(row.pair.targets[0], target)
    ]
    _require_enough(fitting, f"go from the {source.code} script to the {target.code} script", base)
    return source, target


def hold_out(
    rows: Sequence[CorpusRow], sizes: Sequence[int], source: Profile, target: Profile, seed: int
) -> tuple[list[CorpusRow], list[list[NamePair]]]:
    """The training rows, and a set of about each size.

    Rows that share a source or a target, even loosely or through other rows, stay together.
    """
    parent: dict[str, str] = {}

    def root(name: str) -> str:
        while parent.setdefault(name, name) != name:
            parent[name] = parent[parent[name]]
            name = parent[name]
        return name

    for row in rows:
        for text in row.pair.targets:
            first, second = sorted(
                (root(f"s{source.key(row.pair.source)}"), root(f"t{target.key(text)}"))
            )
            parent[second] = first
    groups = defaultdict(list)
    for row in rows:
        groups[root(f"s{source.key(row.pair.source)}")].append(row)
    training: list[CorpusRow] = []
    held: list[list[NamePair]] = [[] for _ in sizes]
    for name in sorted(groups, key=lambda name: zlib.crc32(f"{seed}{name}"[::-1].encode())):
        wanting = [pairs for pairs, size in zip(held, sizes, strict=True) if len(pairs) < size]
        if wanting and len(groups[name]) <= _LARGEST_GROUP:
            min(wanting, key=len).extend(row.pair for row in groups[name])
        else:
            training += groups[name]
    return training, held


def checked_rows(rows: Sequence[CorpusRow], corpus: Corpus) -> list[CorpusRow]:
    """Less those whose two sides are in one script, unless the languages that are named say so."""
    scripts = [(_script(row.pair.source), _script(row.pair.targets[0])) for row in rows]
    seen = {script.lower() for pair in scripts for script in pair}
    # A bundle that was trained without codes has its scripts' names in their place.
    codes = [
        c if c not in seen and not c.endswith(".toml") else ""
        for c in (corpus.source, corpus.target)
    ]
    for code in filter(None, codes):
        require_language(code, ", qaa for a language that has none, or a profile file")

    def is_meant(pair: NamePair) -> bool:
        texts = (pair.source, pair.targets[0])
        fits = (
            not code or script_test(code)(text) for code, text in zip(codes, texts, strict=True)
        )
        return bool(corpus.source) and all(fits)

    mistaken = {
        number: source
        for number, (source, target) in enumerate(scripts)
        if source and source == target and not is_meant(rows[number].pair)
    }
    if not mistaken:
        return list(rows)
    ((script, _),) = Counter(mistaken.values()).most_common(1)
    example = rows[next(number for number in mistaken if mistaken[number] == script)].pair
    found = (
        f"{len(mistaken):,} of {len(rows):,} pairs have both sides in one script "
        f"({script.title()}), such as {example.source} and {example.targets[0]}"
    )
    if len(mistaken) > len(rows) / 2:
        raise InputError(
            f"{found}: are these the right columns? If it is meant, give --source-language and "
            "--target-language two languages of that script, or profile files"
        )
    logger.warning("%s; they are left out", found)
    return [row for number, row in enumerate(rows) if number not in mistaken]


def report_unusable_dev(dev: Sequence[NamePair], usable: Collection[tuple[str, ...]]) -> None:
    """`usable` has the references of each name that tuning can use."""
    if len(usable) == len(dev):
        return
    references = set(usable)
    example = next((pair.source for pair in dev if pair.targets not in references), "")
    message = (
        f"tuning cannot use {len(dev) - len(usable):,} of the {len(dev):,} dev names"
        f"{example and f', such as {example}'}: it takes only one name in the source's "
        "script, whose words are parted by spaces, hyphens or the profile's word_separator"
    )
    if not usable:
        raise InputError(message)
    logger.warning("%s", message)


def _script(text: str) -> str:
    return next((script_of(c) for c in text if c.isalpha() and c not in APOSTROPHES), "")
