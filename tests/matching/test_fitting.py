import shutil

import pytest
from helpers import RELEASED, TOY_PAIRS, toy_pairs
from msgspec.structs import replace

from onoma import Transliterator
from onoma.bundle.loading import load_resources
from onoma.bundle.manifest import read_manifest
from onoma.matching.index import NameIndex
from onoma.matching.matcher import Matcher
from onoma.matching.words import WordKnowledge
from onoma.training.matching import fit_matching
from onoma.training.matching_refit import refit

OLD_BUNDLE = RELEASED / "1" / "bundle"


@pytest.fixture(scope="module")
def without_network():
    manifest = replace(read_manifest(OLD_BUNDLE), tasks=())
    return load_resources(OLD_BUNDLE, manifest, threads=1)


@pytest.mark.slow
def test_refitting_changes_only_the_matching_weights(tmp_path):
    folder = shutil.copytree(OLD_BUNDLE, tmp_path / "bundle")
    pairs = tmp_path / "pairs.tsv"
    pairs.write_text("\n".join(TOY_PAIRS.read_text("utf-8").splitlines()[:150]), "utf-8")
    refit(folder, [pairs])
    old, new = map(read_manifest, (OLD_BUNDLE, folder))
    assert new.matching["name_fit"] > 0 > new.matching["name_missing_middle"]
    assert replace(new, matching=old.matching, format=old.format) == old
    (a, first), (b, last), (_, other) = toy_pairs()[200:203]
    score = Transliterator.load(folder).score
    assert score(f"{a} {b}", f"{first} {last}") > 0.5 > score(f"{a} {b}", f"{other} {last}")


def test_a_bundle_without_a_network_is_fitted_and_searched(without_network):
    pairs = toy_pairs()
    matcher = Matcher(
        WordKnowledge(without_network), fit_matching(without_network, pairs[:100], {})
    )
    names = [f"{a[1]} {b[1]}" for a in pairs[100:150] for b in pairs[150:200]]
    (a, first), (b, last) = pairs[120], pairs[170]
    index = NameIndex(lambda: matcher, names)
    for query in (f"{a} {b}", f"{first} {last}"):
        best = index.search(query).matches[0]
        assert (best.text, best.probability > 0.5) == (f"{first} {last}", True)
    assert matcher.matches(f"{a} {b}", {0: f"{first[0]}. {last}"}, False)[0].probability > 0.5


def test_no_usable_pair_leaves_the_prior(without_network):
    assert fit_matching(without_network, [("1", "2")], {"bias": 1.5})["bias"] == 1.5
