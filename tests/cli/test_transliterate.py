import csv
import json
import subprocess

import pytest
from helpers import command, run_onoma

from onoma.files.news_xml import read_news_xml


def test_the_main_job():
    assert run_onoma("transliterate", "موريس رافيل") == (0, "Maurice Ravel\n", "")


def test_one_line_out_for_each_line_in():
    lines = "لندن\r\n\r\n  \nباريس".encode()
    assert run_onoma("transliterate", "--input", "-", stdin=lines) == (0, "London\n\n\nParis\n", "")


def test_bad_lines_are_named_and_cost_only_themselves(cli, write):
    path = write("لندن\n".encode() + b"\xff\xfe\n" + ("ب" * 201 + "\nباريس\n").encode(), "n.txt")
    status, output, errors = cli("transliterate", "--input", path)
    assert (status, output) == (1, "London\n\n\nParis\n")
    assert "line 2: bytes that are not valid UTF-8" in errors
    assert "line 3: a name of 201 characters" in errors


def test_jsonl(cli):
    _, output, _ = cli("transliterate", "لندن", "", "--format", "jsonl", "--nbest", 3)
    first, empty = map(json.loads, output.splitlines())
    assert [list(c) for c in first["candidates"]] == [["text", "score", "confidence"]] * 3
    assert (first["source"], first["candidates"][0]["text"]) == ("لندن", "London")
    assert empty == {"source": "", "candidates": []}


def test_news_xml_by_the_outputs_suffix(cli, tmp_path):
    cli("transliterate", "لندن <&>", "--nbest", 1, "--output", tmp_path / "out.xml")
    assert list(read_news_xml(tmp_path / "out.xml")) == [("لندن <&>", ["London <&>"])]


def test_a_table_keeps_its_rows_and_formulas_stay_text(cli, write, tmp_path):
    table = 'id;الاسم;land;note\n-1;جمال;EG;=1+1\n;;;\n2;جمال;DZ;"two\nlines";extra\n'
    options = ("--column", "الاسم", "--origin-column", "land", "--output", tmp_path / "out.csv")
    assert cli("transliterate", "--input", write(table, "in.csv"), *options)[0] == 0
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.reader(stream, delimiter=";"))
    assert [row[:5] for row in rows] == [
        ["id", "الاسم", "land", "note", "spelling"],
        ["-1", "جمال", "EG", "'=1+1", "Gamal"],
        [""] * 5,
        ["2", "جمال", "DZ", "two\nlines", "Djamel"],
    ]
    assert rows[3][-1] == "extra"


def test_explain_shows_features_and_generators(cli):
    _, output, _ = cli("transliterate", "موريس رافيل", "--explain")
    for expected in ("skeleton index", "whole-name look-up", "channel", "known_name", "rules:"):
        assert expected in output


@pytest.mark.parametrize(
    "content",
    [
        "English,Arabic\nSameer,سمير\n",
        "سمير\tSameer\tmy note\n",
        "# mine\nسمير = Sameer\n",
        "arabic,english\nسمير,Sameer",
    ],
)
def test_a_glossary_file(cli, write, content):
    assert cli("transliterate", "سمير", "--glossary", write(content))[1] == "Sameer\n"


def test_a_bad_glossary_row_stops_the_run(cli, write):
    status, output, errors = cli("transliterate", "سمير", "--glossary", write("علي\tAly\nسمير\n"))
    assert (status, output) == (1, "")
    assert "line 2" in errors


def test_a_lexicon_as_a_list_or_compiled(cli, write, tmp_path):
    names = write("Zarphakoush\nSmyth, Jon\n", "names.txt")
    assert cli("data", "lexicon", names, "--output", tmp_path / "compiled")[0] == 0
    for lexicon in (names, tmp_path / "compiled"):
        assert cli("transliterate", "زرفاكوش", "--lexicon", lexicon)[1] == "Zarphakoush\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["ب" * 201], "over the limit of 200"),
        (["علي", "--origin", "XX"], "unknown origin 'XX'"),
        (["علي", "--model", "fr-de"], "ar-en, en-ar, en-zh"),
        (["علي", "--engine", "magic"], "no engine 'magic'"),
        (["علي", "--nbest", "0"], "--nbest"),
        (["--input", "no-such-file.txt"], "no-such-file.txt"),
        (["علي", "--output", "no/such/folder.txt"], "cannot write"),
    ],
)
def test_errors_are_one_line(cli, arguments, cause):
    status, output, errors = cli("transliterate", *arguments)
    assert status != 0
    assert (output, errors.count("\n")) == ("", 1)
    assert cause in errors


def test_a_failed_run_leaves_the_old_output(cli, write):
    old = write("precious", "out.txt")
    assert (
        cli("transliterate", "--input", write(b"\x1f\x8b\x08cut", "in.gz"), "--output", old)[0] == 1
    )
    assert old.read_text() == "precious"


@pytest.mark.slow
def test_a_closed_pipe_is_quiet(write):
    arguments = command("transliterate", "--input", write("لندن\n" * 60_000, "many.txt"))
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"London\n"
        process.stdout.close()
        assert process.stderr.read() == b""
