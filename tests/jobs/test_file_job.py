import csv
import gzip
import json
import os
import resource
import subprocess

import pytest
from helpers import command

from onoma import FileReport, InputError, transliterate_file


def rows_of(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream, delimiter=delimiter))


def test_first_and_last_are_one_name_with_a_column_each(arabic, write, tmp_path):
    path = write("first,last\nموريس,رافيل\n,شوبان\nعبد الله,\n", "in.csv")
    report = transliterate_file(arabic, path, tmp_path / "out.csv", column=["first", "last"])
    header, *rows = rows_of(tmp_path / "out.csv")
    assert (header[2:4], report) == (["first_spelling", "last_spelling"], FileReport(3, 0))
    assert [row[2:4] for row in rows] == [
        ["Maurice", "Ravel"],
        ["", "Chopin"],
        [arabic.transliterate("عبد الله").text, ""],
    ]


def test_no_word_is_fused_across_two_columns(arabic, write, tmp_path):
    path = write("first,last\nنور,الدين\n", "in.csv")
    transliterate_file(arabic, path, tmp_path / "out.csv", column=["first", "last"])
    alone = [result.text for result in arabic.transliterate_batch(["نور", "الدين"])]
    assert rows_of(tmp_path / "out.csv")[1][2:4] == alone


def test_kind_style_and_consistency_reach_the_library(arabic, cli, write):
    names = ["عثمان الجمال", "محمد عثمان الجمال", "شارع الأمل"]
    path = write(json.dumps([{"name": name} for name in names]), "in.json")
    options = ("--column", "name", "--kind", "person", "--style", "passport", "--consistent")
    records = json.loads(cli("transliterate", "--input", path, *options)[1])
    expected = arabic.transliterate_batch(names, kind="person", style="passport", consistent=True)
    assert [record["spelling"] for record in records] == [result.text for result in expected]


def test_a_separator_is_kept_and_so_is_a_title_in_place(arabic, write):
    path = write("Staff\nid;name;amount\n1;لندن;-2,5\n", "in.csv")
    transliterate_file(arabic, path, path, column="name")
    assert [row[:4] for row in rows_of(path, ";")] == [
        ["Staff"],
        ["id", "name", "amount", "spelling"],
        ["1", "لندن", "-2,5", "London"],
    ]


def test_an_origin_that_names_no_country_costs_a_notice(arabic, write, tmp_path):
    path = write("name,land\nجمال,مصري\nجمال,N/A\nجمال,N/A\n", "in.csv")
    output = tmp_path / "out.txt"
    report = transliterate_file(arabic, path, output, column="name", origin_column="land")
    assert output.read_text().split() == ["Gamal", *[arabic.transliterate("جمال").text] * 2]
    assert (report.failed, len(report.notices)) == (0, 1)
    assert "line 3: the origin 'N/A'" in report.notices[0]


def test_a_lists_header_keeps_its_line(arabic, write, tmp_path):
    transliterate_file(arabic, write("الاسم\nلندن\n", "in.txt"), tmp_path / "out.txt")
    assert (tmp_path / "out.txt").read_text("utf-8") == "الاسم\nLondon\n"


def test_json_keeps_its_wrapper_and_its_types(arabic, write):
    path = write('{"total": 1, "people": [{"name": "لندن", "tags": [1]}]}', "in.json")
    transliterate_file(arabic, path, path, column="name", nbest=1)
    document = json.loads(path.read_text("utf-8"))
    (person,) = document["people"]
    assert (document["total"], person["tags"], person["spelling"]) == (1, [1], "London")


def test_parquet_keeps_its_types(arabic, write, tmp_path):
    import pyarrow.parquet

    own = pyarrow.table({"id": [1, 2], "name": ["لندن", None]})
    pyarrow.parquet.write_table(own, path := tmp_path / "in.parquet")
    transliterate_file(arabic, path, path, column="name")
    result = pyarrow.parquet.read_table(path)
    assert result.select(["id", "name"]) == own
    assert result["spelling"].to_pylist() == ["London", None]
    transliterate_file(arabic, write("id,name\n007,لندن\n", "in.csv"), path, column="name")
    assert pyarrow.parquet.read_table(path)["id"].to_pylist() == ["007"]


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("in.txt", "لندن\n".encode(), {}),
        ("in.csv", "id,name\n1,لندن\n".encode(), {"column": "name", "format": "text"}),
        ("in.csv", "id,name\n1,لندن\n2,".encode() + b"\xff\n", {"column": "name"}),
        ("in.json", '{"name": ["لندن"]}'.encode(), {"column": "name"}),
    ],
)
def test_the_input_is_never_replaced_by_less(arabic, write, name, content, options):
    path = write(content, name)
    (link := path.with_stem("link")).symlink_to(path)
    with pytest.raises(InputError, match="would lose"):
        transliterate_file(arabic, path, link, **options)
    assert (path.read_bytes(), len(os.listdir(path.parent))) == (content, 2)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_a_full_disk_gives_one_line(write, tmp_path, suffix):
    path = write(
        "id,name\n" + "".join(f"{os.urandom(20).hex()},لندن\n" for _ in range(999)), "a.csv"
    )
    options = ("--column", "name", "--threads", 1, "--output", tmp_path / f"out.{suffix}")
    done = subprocess.run(
        command("transliterate", "--input", path, *options),
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)),
    )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "cannot write" in done.stderr
    assert os.listdir(tmp_path) == ["a.csv"]


def test_phone_numbers_are_copied_and_formulas_stay_text(arabic, write, tmp_path):
    kept = ["+20 100 123 4567", "+1 (555) 010-9999", "+49 30/123.456", "-$5.00", "-"]
    formulas = ["=1", "+1+cmd|' /C calc'!A0", "-2+3", "@SUM(1)", "+20 100\n=1"]
    path = write("name,note\n" + "".join(f'لندن,"{c}"\n' for c in kept + formulas), "in.csv")
    transliterate_file(arabic, path, tmp_path / "out.csv", column="name")
    notes = [row[1] for row in rows_of(tmp_path / "out.csv")[1:]]
    assert notes == kept + [f"'{cell}" for cell in formulas]


@pytest.mark.parametrize("suffix", ["csv", "txt", "json"])
def test_an_output_named_gz_is_compressed(arabic, write, tmp_path, suffix):
    path = write("id,name\n1,لندن\n", "in.csv")
    plain, packed = tmp_path / f"out.{suffix}", tmp_path / f"out.{suffix}.gz"
    for output in (plain, packed):
        transliterate_file(arabic, path, output, column="name")
    assert gzip.decompress(packed.read_bytes()) == plain.read_bytes()


@pytest.mark.parametrize(("name", "cause"), [("a.xlsx.gz", "already"), ("a.csv.bz2", "write .gz")])
def test_no_file_gets_the_name_of_a_packing_that_it_lacks(arabic, write, tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        transliterate_file(arabic, write("لندن\n", "in.txt"), tmp_path / name)


@pytest.mark.parametrize("wrap", [lambda own: own, lambda own: {"a": [1], "rows": own, "z": {}}])
def test_json_is_written_item_by_item_as_it_would_be_whole(arabic, write, monkeypatch, wrap):
    monkeypatch.setattr("onoma.files.json_tables.LONGEST_LINE", 60)
    items = [{"name": "لندن", "tags": [n, {"b": "],"}]} for n in range(20)] + [7]
    path = write(json.dumps(wrap(items), ensure_ascii=False), "in.json")
    transliterate_file(arabic, path, path, column="name", nbest=1)
    confidence = arabic.transliterate("لندن").candidates[0].confidence
    new = {"spelling": "London", "confidence": confidence, "alternatives": None}
    expected = wrap([item | new for item in items[:-1]] + [7])
    assert path.read_text("utf-8") == json.dumps(expected, ensure_ascii=False, indent=1) + "\n"
