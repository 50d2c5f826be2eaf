import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from onoma.lexicon.arrays import Strings, pack_strings


def packed(strings):
    return Strings("keys", pack_strings("keys", strings))


@given(st.sets(st.text("abé中", max_size=5), min_size=70), st.text("abé中\n", max_size=5))
def test_strings_are_found_in_every_block(strings, other):
    ordered = sorted(strings)
    table = packed(ordered)
    assert list(map(table.find, ordered)) == list(range(len(ordered)))
    assert (table.find(other) >= 0) == (other in strings)


def test_differences_put_like_strings_first():
    strings = ["chopin", "shopin", "shoppin", "sheban", "schuppenhauer"]
    differences = packed(strings).differences(np.arange(len(strings)), "chopin").tolist()
    assert differences[0] == 0
    assert differences == sorted(set(differences))
