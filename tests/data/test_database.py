import sqlite3

import pytest
from helpers import ENGLISH, toy_pairs

from onoma import BundleError
from onoma.data.aligner import LetterAligner
from onoma.data.build import CorpusRow, build_database
from onoma.data.database import NamesDatabase
from onoma.data.origin_clusters import cluster_origins
from onoma.data.recipe import Corpus
from onoma.data.word_alignment import WordAligner
from onoma.files.name_lists import LexiconFile
from onoma.files.pairs import NamePair
from onoma.language.profile import Profile
from onoma.training.splits import hold_out

GREEK = Profile(code="el", scripts=("GREEK",))


def rows(pairs, **options):
    return [CorpusRow(NamePair(source, (target,)), **options) for source, target in pairs]


def build(extra, corpus=None):
    return build_database(rows(toy_pairs()) + extra, corpus or Corpus(), GREEK, ENGLISH)


def links(database):
    return {(word.source, word.target): word for word in database.words}


@pytest.mark.parametrize("flip", [False, True])
def test_the_aligner_works_in_either_direction(flip):
    step = -1 if flip else 1
    aligner = LetterAligner([(s.lower(), t.lower())[::step] for s, t in toy_pairs()])
    pieces = [("θ", "th"), ("α", "a"), ("χ", "ch"), ("ι", "i")]
    assert aligner.align([("θαχι", "thachi")[::step]]) == [[piece[::step] for piece in pieces]]
    right, wrong = aligner.scores([("θαχι", "thachi")[::step], ("θαχι", "roumel")[::step]])
    assert right > 0 > wrong


def test_words_are_linked_one_to_many_and_strays_left_out():
    aligner = WordAligner(toy_pairs(), GREEK, ENGLISH)
    (found,) = aligner.align([("νιγορα μαρι νακο", "Ni Gora Quincy Marinako")])
    assert [link[:2] for link in found] == [("νιγορα", "ni gora"), ("μαρι νακο", "marinako")]


def test_translations_are_dropped_and_duplicates_counted():
    found = links(build(rows([("θαλασα", "Ocean"), ("λαμιρο", "Lamiro"), ("ΛΑΜΙΡΟ", "lamiro")])))
    assert ("θαλασα", "ocean") not in found
    assert found["λαμιρο", "lamiro"].weight == 2


def test_rows_that_may_not_ship_are_no_whole_names():
    database = build(rows([("λαμιρο", "Lamiro")], ship=False))
    assert not links(database)["λαμιρο", "lamiro"].ship
    assert "Lamiro" not in {name.target for name in database.names}


def test_origins_are_projected_from_a_list(write):
    listed = write("name\tfrom\nAna Lamiro\tES\nLamiro Gil\tES\nLamiro Rey\tMX\nLamiro X\t?\n")
    corpus = Corpus(origins=(LexiconFile(path=str(listed), origin_column="from"),))
    word = links(build(rows([("λαμιρο", "Lamiro")]), corpus))["λαμιρο", "lamiro"]
    assert word.origins == {"ES": 0.667, "MX": 0.333}


def test_countries_that_spell_alike_share_a_cluster():
    endings = {"RU": "ovich", "BY": "ovich", "JP": "moto"}
    words = [(stem + end, {c: 1.0}) for c, end in endings.items() for stem in ["ka", "li"] * 30]
    clusters = cluster_origins(words, clusters=2)
    assert clusters["RU"] == clusters["BY"] != clusters["JP"]


def test_a_database_opens_whole_and_a_newer_one_is_refused(tmp_path):
    database, path = build([]), tmp_path / "names.db"
    database.save(path)
    assert NamesDatabase.load(path) == database
    sqlite3.connect(path).execute("PRAGMA user_version = 99").connection.close()
    with pytest.raises(BundleError, match="newer"):
        NamesDatabase.load(path)


def test_no_name_leaks_across_splits():
    pairs = toy_pairs()
    pairs += [(s.upper(), f"{t}h") for s, t in pairs[:200]] + [(f"{s}α", t) for s, t in pairs[:300]]
    training, held = hold_out(rows(pairs), [60, 60], GREEK, ENGLISH, seed=1)
    parts = [[row.pair for row in training], *held]
    assert sum(map(len, parts)) == len(pairs)
    assert all(len(part) >= 60 for part in parts)
    names = [{GREEK.key(text) for p in part for text in (p.source, *p.targets)} for part in parts]
    assert sum(map(len, names)) == len(set.union(*names))
