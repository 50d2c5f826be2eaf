"""The stock of given names, patronymics and surnames that a language's own people bear."""

import math
import random
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from onoma.data.build import CorpusRow, is_written_in
from onoma.data.recipe import Corpus, NativeNamesFile
from onoma.errors import InputError
from onoma.files.tables import read_table
from onoma.language.own_names import own_naming
from onoma.language.parts import GIVEN, SURNAME
from onoma.language.profile import Profile

PATRONYMIC = "patronymic"
KINDS = (GIVEN, PATRONYMIC, SURNAME)
# A list gives a count of 0 to a name that it knows to be rare.
_LEAST_COUNT = 1e-3
# One in so many of a long list's surnames is withheld, to stand for those that no list has.
_WITHHELD_ONE_IN = 100
_LONG_LIST = 5000

_Lists = dict[tuple[str, str], dict[str, float]]
"""By the kind of name and the list's label, each name's count."""


@dataclass(frozen=True)
class NameStock:
    shares: dict[str, dict[str, float]]
    """By kind, each name's share of the people. Names are in the profile's letters."""
    withheld: Sequence[str] = ()
    """Rare surnames that nothing is learned from."""

    def by_key(self, source: Profile) -> dict[str, float]:
        """The largest share of each name, and of each word of one."""
        shares: dict[str, float] = {}
        for own in self.shares.values():
            for name, share in own.items():
                for key in map(source.key, {name, *source.units(name)}):
                    shares[key] = max(share, shares.get(key, 0))
        return shares

    def draws(self, kind: str, rng: random.Random, among: Collection[str]) -> Iterator[str]:
        """Endless, if `among` has any of that kind. Half go by their shares, and half favour the
        rare ones, of which a long list of people has so many."""
        names = [name for name in self.shares.get(kind, ()) if name in among]
        ways = [
            list(accumulate(self.shares[kind][name] ** power for name in names))
            for power in (1, 0.4)
        ]
        while names:
            yield rng.choices(names, cum_weights=rng.choice(ways))[0]


def read_name_stock(
    corpus: Corpus,
    rows: Iterable[CorpusRow],
    source: Profile,
    encoding: str | None,
    held_out: Collection[str] = (),
) -> NameStock:
    """From the corpus's `native_names`, and from its native pairs, but for the `held_out` keys."""
    lists: _Lists = defaultdict(lambda: defaultdict(float))
    for file in corpus.native_names:
        _read_lists(file, source, encoding, lists)
    for row in rows:
        if row.pair.origin in corpus.natives and not row.is_place:
            for kind, name in _kinds_in(row.pair.source, source):
                if source.key(name) not in held_out:
                    lists[kind, "pairs"][name] += row.pair.weight
    shares = {kind: _mixed([own for (k, _), own in lists.items() if k == kind]) for kind in KINDS}
    surnames, withheld = shares[SURNAME], []
    if len(surnames) > _LONG_LIST:
        withheld = [
            name
            for name, share in surnames.items()
            if share < 1 / len(surnames) and not zlib.crc32(name.encode()) % _WITHHELD_ONE_IN
        ]
        for name in withheld:
            del surnames[name]
    return NameStock(shares, withheld)


def _read_lists(
    file: NativeNamesFile, source: Profile, encoding: str | None, lists: _Lists
) -> None:
    table = read_table(Path(file.path), header_names=[file.name_column], encoding=encoding)
    name_at, kind_at = table.require(file.name_column), table.require(file.kind_column)
    count_at, label_at = table.column([file.count_column]), table.column([file.list_column])
    for row in table.rows:
        kind = next((kind for kind in KINDS if row.cell(kind_at).startswith(kind)), "")
        if kind and is_written_in(name := row.cell(name_at), source):
            try:
                count = max(float(row.cell(count_at) or 1), _LEAST_COUNT)
            except ValueError as error:
                cause = f"{row.cell(count_at)!r} is no count"
                raise InputError(f"{file.path}, line {row.number}: {cause}") from error
            lists[kind, row.cell(label_at)][source.letters(name)] += count


def _kinds_in(name: str, source: Profile) -> list[tuple[str, str]]:
    """A lone word is taken for a surname, as most rare ones are."""
    units = source.units(name)
    if not units or not is_written_in(name, source):
        return []
    if own_naming(source).has_surnames:
        split = own_naming(source).split(" ".join(units))
        return [(SURNAME, split.surname), (GIVEN, split.given)] if split and units[1:] else []
    return [(SURNAME, units[-1]), *[(GIVEN, units[0])] * (len(units) > 1)]


def _mixed(lists: Sequence[dict[str, float]]) -> dict[str, float]:
    """A short list holds the commonest names, so it counts for far more than its length."""
    weights = [math.log1p(len(own)) for own in lists]
    shares: dict[str, float] = defaultdict(float)
    for own, weight in zip(lists, weights, strict=True):
        scale = weight / sum(weights) / sum(own.values())
        for name, count in own.items():
            shares[name] += count * scale
    return dict(shares)
