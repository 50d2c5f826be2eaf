import numpy as np
import pytest

from onoma.lexicon.name_index import ListedNames, WordSet, pack_names, unpack_names

# Some have the same low bits, which the index must not take for the same word.
WORDS = np.sort(np.append(np.arange(20), np.arange(20) + (1 << 16)))


@pytest.mark.parametrize("sizes", [(20, 20), (30, 3), (3, 30), (0, 9), (20, 25, 15), (9, 0, 9)])
def test_a_join_finds_just_the_names_that_a_look_at_each_does(sizes):
    rng = np.random.default_rng(0)
    made = [pack_names(rng.choice(WORDS, (600, size))) for size in (2, 3)]
    names = np.unique(np.concatenate(made))
    index = ListedNames(names, WORDS[-1] + 1)
    chosen = [np.sort(rng.choice(WORDS, size, replace=False)) for size in sizes]
    allowed = [*chosen, [-1]][:3]
    expected = [
        number
        for number, words in enumerate(unpack_names(names))
        if all(word in own for word, own in zip(words, allowed, strict=True))
    ]
    assert bool(expected) == all(sizes)
    sets = [*map(WordSet, chosen)]
    assert index.among(sets).tolist() == index.among(sets).tolist() == expected
