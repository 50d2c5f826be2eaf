"""Hold names out for tuning and testing, so that no name is on both sides."""

import zlib
from collections import defaultdict
from collections.abc import Sequence

from onoma.data.build import CorpusRow
from onoma.files.pairs import NamePair
from onoma.language.profile import Profile

# Noise can chain many names into one group, which would crowd the others out of a held-out set.
_LARGEST_GROUP = 20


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
