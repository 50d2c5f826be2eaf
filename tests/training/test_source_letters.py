import math
import random

from helpers import ENGLISH

from onoma.data.database import NamesDatabase, WordPair
from onoma.files.name_lists import ListedName
from onoma.language.profile import load_profile
from onoma.training.tables.source_letters import learn_source_letters


def learned(words, natives=("UA",), people=()):
    pairs = [WordPair(word, "x", 1, country, {}, "", True, "", 1) for word, country in words]
    database = NamesDatabase(load_profile("uk"), ENGLISH, {}, pairs, [])
    return learn_source_letters(database, natives, people)


def test_native_and_foreign_names_are_learned_apart():
    words = [("петренко", "UA"), ("коваленко", "UA"), ("джонсон", "US"), ("вілсон", "GB")]
    people = [ListedName("Olena Koval", countries=("UA",)), ListedName("Ann", countries=("US",))]
    table = learned(words, people=people)
    native, foreign = table.log_probabilities("бойченко")
    assert native > foreign
    native, foreign = table.log_probabilities("нелсон")
    assert native < foreign
    assert (table.log_share_borne("olena") > -1, table.log_share_borne("ann")) == (True, -math.inf)


def test_a_large_corpus_with_no_natives_gives_a_small_table():
    rng = random.Random(0)
    words = [("".join(rng.choices("абвгдежзиіклмнопрстуфхцчшщюя", k=8)), "") for _ in range(2000)]
    table = learned(words, natives=())
    assert sum(array.nbytes for array in table.arrays.values()) < 150_000
    assert len(set(table.log_probabilities("бойченко"))) == 1
