"""Score a fine-tuned bundle beside its base, on the same names."""

import random
import shutil
import tempfile
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from onoma.bundle.house import read_house, write_house
from onoma.bundle.manifest import HOUSE_FOLDER, read_manifest, write_manifest
from onoma.files.pairs import NamePair
from onoma.spelling.model import Model, Setup
from onoma.training.card import BEFORE, KNOWN_NAMES, OWN_PAIRS, score_bundle
from onoma.training.house.known_names import known_names

# Each is spelled twice, which is most of a fine-tuning's time.
_KNOWN_NAMES, _MOST_OWN_PAIRS, _MOST_OF_A_TEST = 300, 300, 1000

Tests = Mapping[str, Sequence[NamePair]]


def scores_beside_base(
    bundle: Path, base: Path, own: Tests, held_out: Collection[NamePair], of_base: Tests
) -> dict[str, Any]:
    """The user's `own` tests are scored before the bundle is given the `held_out` pairs too."""
    style = read_house(bundle)
    assert style is not None
    pairs = [NamePair(p.source, p.targets, p.weight, p.origin) for p in style.pairs]
    others = {
        OWN_PAIRS: _thinned(pairs, _MOST_OWN_PAIRS),
        # Another seed than that of the names which the style was contrasted with.
        KNOWN_NAMES: known_names(Model(Setup(base)).resources, _KNOWN_NAMES, seed=1),
        **{name: _thinned(own, _MOST_OF_A_TEST) for name, own in of_base.items()},
    }
    sources = {pair.source for pair in held_out}
    with tempfile.TemporaryDirectory(dir=bundle.parent, prefix=".") as temporary:
        trial = shutil.copytree(bundle, Path(temporary) / "trial")
        unseen = tuple(pair for pair in style.pairs if pair.source not in sources)
        write_house(trial / HOUSE_FOLDER, replace(style, pairs=unseen))
        write_manifest(trial, read_manifest(trial))
        after = score_bundle(trial, own) | score_bundle(bundle, others)
    before = score_bundle(base, {**others, **own}, "the base, on ")
    return {name: scores | {BEFORE: before[name]} for name, scores in after.items()}


def _thinned(pairs: Sequence[NamePair], most: int) -> Sequence[NamePair]:
    return pairs if len(pairs) <= most else random.Random(0).sample(pairs, most)
