"""Read a recipe's data: the language profiles, and the training, dev and test names."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from onoma.bundle.manifest import Manifest
from onoma.data.build import CorpusRow, corpus_profiles, is_written_in, read_corpus
from onoma.data.own_people import hold_out_own_people, with_natives_found
from onoma.data.recipe import Corpus, PairFile
from onoma.data.split import hold_out
from onoma.data.word_separators import with_word_separator
from onoma.errors import InputError
from onoma.files.pairs import NamePair, pair_lines, read_pairs
from onoma.files.storage import atomic
from onoma.language.profile import Profile
from onoma.training.pair_checks import checked_rows
from onoma.training.recipe import Recipe, pair_files, short_name

logger = logging.getLogger(__name__)

MIN_PAIRS = 100
MIN_PAIRS_TO_FINE_TUNE = 20
OWN_PEOPLE = "own people"
_HELD_OUT_SHARE = 0.05


@dataclass(frozen=True)
class Splits:
    source: Profile
    target: Profile
    rows: list[CorpusRow]
    dev: list[NamePair]
    tests: dict[str, list[NamePair]]
    own_people: Sequence[NamePair] = ()
    """Those of the dev and test names that were taken out of the rows as natives."""

    @property
    def test_pairs(self) -> list[NamePair]:
        return [pair for pairs in self.tests.values() for pair in pairs]


def read_splits(
    recipe: Recipe, base: Manifest | None, *, most_held_out: int, encoding: str | None
) -> Splits:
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
    tests = {short_name(file.path): _read(file, encoding) for file in pair_files(recipe.test)}
    if corpus.find_natives:
        rows = with_natives_found(rows, corpus, source, target)
    own_dev, own_test = list[NamePair](), list[NamePair]()
    if count := recipe.reranker.own_people:
        rows, own_dev, own_test = hold_out_own_people(rows, corpus.natives, count, source)
    if not dev or not tests:
        size = max(1, min(most_held_out, round(len(rows) * _HELD_OUT_SHARE)))
        sizes = [0 if dev else size, 0 if tests else size]
        rows, (held_dev, held_test) = hold_out(rows, sizes, source, target, recipe.seed)
        dev, tests = dev or held_dev, tests or {"held-out names": held_test}
        if not dev or not all(tests.values()):
            raise InputError("the pairs share too many names to hold any out: add distinct names")
    if own_test:
        dev, tests = dev + own_dev, tests | {OWN_PEOPLE: own_test}
    logger.info(
        "%d rows to train on, %d to tune on, %d to test on",
        len(rows),
        len(dev),
        sum(map(len, tests.values())),
    )
    return Splits(source, target, rows, dev, tests, own_dev + own_test)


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
