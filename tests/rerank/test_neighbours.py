import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from onoma.lexicon import priors
from onoma.rerank.neighbours import Neighbours, neighbours_in
from onoma.rerank.settings import CANDIDATES
from onoma.transliterator import model_of

LIMIT = 9
CASES = [
    (("mr",), "omar"),
    (("sbn", "kbn", "bn"), "shoban"),
    (("lksndr", "ksndr", "mr"), "alexander"),
    (("brkmnst", "frnknstn"), "frankenstein"),
    (("l", ""), "él"),
    (("bbbbbbbb",), "b"),
]


@pytest.fixture(scope="module")
def lexicon(load):
    return model_of(load("ar-en")).resources.lexicon


@pytest.mark.parametrize(("skeletons", "guess"), CASES)
def test_the_nearest_words_are_those_of_one_plain_look_up(lexicon, skeletons, guess):
    entries = found = lexicon.look_up(skeletons)
    if len(entries) > CANDIDATES.compared * LIMIT:
        standing = CANDIDATES.standing_in_letters * lexicon.measured(priors.standing, entries)
        misfit = np.trunc(4 * (lexicon.keys.differences(entries, guess) - standing))
        entries = entries[misfit.argsort(kind="stable")[: CANDIDATES.compared * LIMIT]]
    if len(entries) > LIMIT:
        edits = np.array([Levenshtein.distance(guess, key) for key in lexicon.keys.take(entries)])
        distance = 2 * edits - lexicon.measured(priors.standing, entries)
        entries = entries[distance.argsort(kind="stable")[:LIMIT]]
    for neighbours in (Neighbours(lexicon), neighbours_in(lexicon), neighbours_in(lexicon)):
        nearest, has_more = neighbours.nearest(skeletons, [guess], LIMIT)
        assert list(nearest.values()) == entries.tolist()
        assert has_more == (len(found) > LIMIT)


@pytest.mark.parametrize("skeletons", [skeletons for skeletons, _ in CASES])
def test_the_most_famous_are_those_of_all_the_skeletons_together(lexicon, skeletons):
    entries = lexicon.look_up(skeletons)
    fames = zip(lexicon.measured(priors.prominence, entries), entries.tolist(), strict=True)
    famous = [entry for fame, entry in sorted(fames) if fame > priors.PRIORS.famous_mentions]
    assert list(Neighbours(lexicon).most_famous(skeletons, 6).values()) == famous[-6:]


def test_a_hidden_word_is_no_neighbour_though_the_whole_lexicon_was_asked_before(lexicon):
    whole = neighbours_in(lexicon)
    assert "omar" in whole.nearest(["mr"], ["omar"], LIMIT)[0]
    hiding = neighbours_in(lexicon.hiding(lexicon.find(["omar"])))
    assert "omar" not in hiding.nearest(["mr"], ["omar"], LIMIT)[0]


@pytest.mark.parametrize(
    "word", ["schwarzenegger", "abd allah", "llull", "knuth", "łódź", "aa", ""]
)
def test_the_likeliest_skeleton_is_the_first_of_them_all(lexicon, word):
    assert lexicon.skeletons.likeliest(word) == lexicon.skeletons.of(word)[0]
