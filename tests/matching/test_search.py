import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onoma import InputError, Transliterator

GIVEN = ["Khalid", "Samir", "Omar", "Peter", "Maria", "Hassan", "Ali", "John", "Layla", "Mohammed"]
SURNAMES = ["".join(p).title() for p in product("bdkmrs", "aeiou", "dlmnr", ("son", "i"))]
CROWD = [" ".join(words) for words in product(GIVEN, SURNAMES)]
SOUGHT = {
    "عبد الرحمن حداد": "Haddad, Abdel Rahman",
    "خالد بن سعيد الحربي": "Khalid Alharbi",
    "نصرالدين مقديش": "Nasr El Din Megdich",
    "محمد بن جندوبي": "Mohamed Benjandoubi",
    "طارق الشمري": "P<SAUALSHAMMARI<<TARIQ<<<<<<<<<<<<<<<<<<<<<<",
    "Yousef Al-Qahtani": "يوسف القحطاني",
    "Muammar Gaddafi": "Moammar Qadhafi",
    "مصطفى المصطفى": "Mustafa El Mustafa",
    "Z. Kadson": "Zainab Kadson",
    "وليد بومدين": "W. Boumediene",
    "فلاديمير بوتين": "Владимир Путин",
}
CUSTOMERS = "id,full_name,city\n1,Samira Haddad,Tunis\n2,Samir Haddad,=Cairo\n3,Peter Jones\n"


@pytest.fixture(scope="module")
def index(arabic):
    return arabic.index([*CROWD, *SOUGHT.values(), "", "?!", "Khalid Alharbi"])


@pytest.fixture(autouse=True)
def _model_loaded_once(arabic, monkeypatch):
    monkeypatch.setattr(Transliterator, "load", lambda *_, **__: arabic)


@pytest.mark.parametrize("query", SOUGHT)
def test_the_index_finds_a_name_and_gives_its_own_score(arabic, index, query):
    best = index.search(query).matches[0]
    assert (best.text, best.index) == (SOUGHT[query], len(CROWD) + list(SOUGHT).index(query))
    assert best.probability == pytest.approx(arabic.score(query, best.text))


def test_every_row_of_a_repeated_name_comes_back(index):
    matches = index.search("خالد الحربي", threshold=0.5).matches
    assert [match.index for match in matches] == [len(CROWD) + 1, len(index) - 1]


def test_an_unknown_script_is_noticed_in_the_list_and_in_the_query(index):
    assert "Cyrillic" in index.notices[0]
    assert "Greek" in index.search("Νίκος").to_dict()["notices"][0]


@pytest.mark.parametrize("query", ["", "...", "J. K.", "42", "Dr."])
def test_a_query_without_a_name_finds_no_match(index, query):
    assert index.search(query, threshold=0.5).matches == ()


@pytest.mark.parametrize("names", [[], [""], ["-"]])
def test_a_list_without_names_finds_no_match(arabic, names):
    assert arabic.index(names).search("علي").matches == ()


def test_threads_get_the_same_answers(arabic, index):
    fresh = arabic.index([*CROWD, *SOUGHT.values(), "", "?!", "Khalid Alharbi"])
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(fresh.search, SOUGHT)) == [*map(index.search, SOUGHT)]


def test_an_index_survives_pickling(arabic):
    index = pickle.loads(pickle.dumps(arabic.index(["Ali", "Omar", "Ali", "Samir"])))
    assert [match.index for match in index.search("علي", threshold=0.5).matches] == [0, 2]


PIECES = ["علي", "بن", "ال", "د.", "جي", "عبد", "Al", "Abd", "Jr.", "Co.", "van", "<<", "P<UTO"]
PIECES += "Kﷺ王П7,-.'İ\u200f "
LINES = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=7).flatmap(
    lambda pieces: st.sampled_from([" ".join(pieces), "".join(pieces)])
)


@settings(max_examples=100)
@given(query=LINES, names=st.lists(LINES, max_size=3))
@pytest.mark.slow
def test_any_text_is_searched_and_explained(arabic, query, names):
    scores = {match.index: match.probability for match in arabic.match(query, names)}
    for match in arabic.index(names).search(query, explain=True).matches:
        assert 0 <= match.probability == pytest.approx(scores[match.index])


def test_match_ranks_every_name_of_a_long_list(arabic):
    matches = arabic.match("سمير حداد", [*CROWD, "Sameer Haddad"])
    assert sorted(match.index for match in matches) == list(range(len(CROWD) + 1))
    assert matches[0].text == "Sameer Haddad"


def test_options_out_of_range_are_refused(index):
    for options in ({"nbest": 0}, {"threshold": 2}):
        with pytest.raises(InputError, match=next(iter(options))):
            index.search("علي", **options)


def test_the_command_ranks_spellings_a_plain_list_and_pairs(cli, write):
    path = write("\n".join([*SURNAMES, "=Chopin"]), "names.txt")
    assert cli("match", "شوبان", "--list", path, "--nbest", 1)[1].startswith("شوبان\t'=Chopin\t0.")
    _, output, _ = cli("match", "--pairs", write("لندن\tParis|London\n"), "--format", "jsonl")
    assert [match["text"] for match in json.loads(output)["matches"]] == ["London", "Paris"]
    assert cli("match", "لندن", "Paris", "London")[1].startswith("لندن\tLondon\t0.")
    assert cli("match", "لندن")[0] == 1


def test_the_command_gives_each_query_its_rows_and_their_cells(cli, write):
    files = ("--input", write("سمير حداد\n\nزيد\n", "q.txt"), "--list", write(CUSTOMERS, "c.csv"))
    options = (*files, "--column", "full_name", "--threshold", 0.5)
    status, output, _ = cli("match", *options)
    found, nothing = (line.split("\t") for line in output.splitlines())
    assert (status, found[:2], found[3:]) == (0, ["سمير حداد", "Samir Haddad"], ["2", "'=Cairo"])
    assert nothing == ["زيد", "", ""]
    assert "سمير = Samir (same" in cli("match", *options, "--explain")[1]
    lines = cli("match", *options, "--explain", "--format", "jsonl")[1].splitlines()
    (match,), none = (json.loads(line)["matches"] for line in lines)
    assert (match["row"], match["index"], none) == ({"id": "2", "city": "=Cairo"}, 1, [])
    assert [word["target"] for word in match["words"]] == ["Samir", "Haddad"]


def test_the_command_joins_columns_and_reads_queries_from_one(cli, write):
    listed = write("last\tfirst\tid\nHaddad\tSamir\t7\n")
    queries = write("no,client\n1,سمير حداد\n", "q.csv")
    options = ("--input", queries, "--list", listed, "--column", "first", "--column", "last")
    assert "--input-column; its first row is: no, client" in cli("match", *options)[2]
    cells = cli("match", *options, "--input-column", "client")[1].split()
    assert (cells[2:4], cells[-1]) == (["Samir", "Haddad"], "7")


def test_a_plain_list_keeps_the_comma_of_surname_and_given(cli, write):
    path = write("Haddad, Samir\nJones, Peter\n", "names.txt")
    assert "\tHaddad, Samir\t0.9" in cli("match", "سمير حداد", "--list", path)[1]


@pytest.mark.parametrize("column", [("--column", "fullname"), ()])
def test_a_missing_column_is_an_error_that_shows_the_columns(cli, write, column):
    path = write("id,city,full_name\n1,Cairo,Chopin\n", "list.csv")
    status, output, error = cli("match", "شوبان", "--list", path, *column)
    assert (status, output) == (1, "")
    assert "id, city, full_name" in error


@pytest.mark.parametrize("row", [b"Bad \xff\xfe", b"x" * 300])
@pytest.mark.parametrize("bad_file", ["--list", "--input"])
def test_a_row_that_cannot_be_read_fails_the_run_and_loses_no_other(cli, write, row, bad_file):
    good = "Frédéric Chopin\nسمير حداد\n".encode()
    files = {flag: write(good, f"{flag[2:]}.txt") for flag in ("--list", "--input")}
    files[bad_file].write_bytes(good + row)
    status, output, error = cli("match", *(x for item in files.items() for x in item), "--nbest", 1)
    assert (status, len(output.splitlines())) == (1, 2)
    assert "line 3" in error


def test_a_pair_that_cannot_be_read_fails_the_run(cli, write):
    status, output, error = cli("match", "--pairs", write("لندن\tLondon\nباريس\n"))
    assert (status, len(output.splitlines()), "line 2" in error) == (1, 1, True)
