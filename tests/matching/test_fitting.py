import pytest
from helpers import RELEASED, toy_pairs
from msgspec.structs import replace

from onoma.bundle.loading import load_resources
from onoma.bundle.manifest import read_manifest
from onoma.matching.index import NameIndex
from onoma.matching.matcher import Matcher, MatchOptions
from onoma.matching.words import WordKnowledge
from onoma.training.matching import fit_matching

OLD_BUNDLE = RELEASED / "1" / "bundle"


@pytest.fixture(scope="module")
def without_network():
    manifest = replace(read_manifest(OLD_BUNDLE), tasks=())
    return load_resources(OLD_BUNDLE, manifest, threads=1)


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
    assert (
        matcher.matches(f"{a} {b}", {0: f"{first[0]}. {last}"}, MatchOptions())[0].probability > 0.5
    )


def test_no_usable_pair_leaves_the_prior(without_network):
    assert fit_matching(without_network, [("1", "2")], {"bias": 1.5})["bias"] == 1.5
