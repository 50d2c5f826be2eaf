"""Names from running text, as further dev names.

A dev set of held-out words has no famous ones, so it would teach that fame counts for nothing.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from onoma.files.pairs import NamePair
from onoma.rerank.resources import Resources
from onoma.text.linker import Linker
from onoma.text.links import whole_names
from onoma.text.mining import read_bitext

_MOST_NAMES = 1000


def mined_dev(paths: Sequence[str], resources: Resources, encoding: str | None) -> list[NamePair]:
    """Lone names with an attested source, since such words have weights of their own."""
    linker, source, target = Linker(resources), resources.source, resources.target
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for path in paths:
        for pair in read_bitext(Path(path), None, source, target, encoding):
            for link, *others in whole_names(
                linker.link(pair.source, pair.target), pair.source, pair.target
            ):
                if (
                    not others
                    and " " not in link.source
                    and resources.attested.of(source.key(link.source))
                ):
                    spellings[link.source][pair.target[link.target_start : link.target_end]] += 1
    names = [NamePair(name, (counts.most_common(1)[0][0],)) for name, counts in spellings.items()]
    return random.Random(0).sample(names, min(len(names), _MOST_NAMES))
