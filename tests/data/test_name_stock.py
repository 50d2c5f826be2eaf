import random
from collections import Counter
from itertools import islice

import pytest

from onoma import InputError
from onoma.data.build import CorpusRow
from onoma.data.name_stock import read_name_stock
from onoma.data.recipe import Corpus, NativeNamesFile
from onoma.files.pairs import NamePair
from onoma.language.profile import load_profile

RUSSIAN = load_profile("ru")
LISTS = """\
source	kind	count	provenance
Егор	given	30	births
Ульяна	given-female	10	births
Зуев	surname	9000000	census
Лосев	surname	1000000	census
Тверь	place		atlas
Smith	surname	5	census
"""


def stock_of(write, text=LISTS, rows=(), held_out=()):
    corpus = Corpus(natives=("RU",), native_names=(NativeNamesFile(path=str(write(text))),))
    return read_name_stock(corpus, rows, RUSSIAN, None, held_out)


def test_counts_become_shares_within_their_kind(write):
    shares = {"егор": 0.75, "ульяна": 0.25, "зуев": 0.9, "лосев": 0.1}
    assert stock_of(write).by_key(RUSSIAN) == pytest.approx(shares)


def test_native_people_among_the_pairs_are_added_but_for_the_held_out(write):
    rows = [
        CorpusRow(NamePair("Глеб Сомов", ("Gleb Somov",), origin="RU")),
        CorpusRow(NamePair("Рябов", ("Ryabov",), origin="RU")),
        CorpusRow(NamePair("Псков", ("Pskov",), origin="RU"), is_place=True),
        CorpusRow(NamePair("Смит", ("Smith",), origin="US")),
    ]
    shares = stock_of(write, rows=rows, held_out={"рябов"}).shares
    assert (set(shares["surname"]), "глеб" in shares["given"]) == ({"зуев", "лосев", "сомов"}, True)


def test_draws_favour_the_rare_more_than_their_shares_do(write):
    draws = stock_of(write).draws("surname", random.Random(0), {"зуев", "лосев"})
    assert 150 < Counter(islice(draws, 1000))["лосев"] < 250


def test_a_long_list_withholds_some_rare_surnames(write):
    letters = "абвгдежзиклмнопрстуф"
    names = [f"{a}{b}{c}ов\tsurname\t1\tlong\n" for a in letters for b in letters for c in letters]
    stock = stock_of(write, LISTS + "".join(names))
    assert 40 < len(stock.withheld) < 160
    assert stock.by_key(RUSSIAN).keys().isdisjoint(stock.withheld)


def test_a_bad_count_is_reported_with_its_line(write):
    with pytest.raises(InputError, match="line 2: 'many' is no count"):
        stock_of(write, LISTS.replace("30", "many"))
