import csv
import json

import pytest

from onoma.files.pairs import read_pairs
from onoma.text.linker import Linker
from onoma.transliterator import model_of

PAIR = "وصل روبرت إلى شيكاغو.\tRobert arrived in Chicago.\n"


@pytest.fixture(scope="module")
def links(arabic):
    linker = Linker(model_of(arabic).resources)

    def link(source, target):
        return [
            (k.prefix, source[k.start : k.end], target[k.target_start : k.target_end], k.kind)
            for k in linker.link(source, target)
        ]

    return link


def test_prefixes_are_split_off(links):
    assert links("التقى بروبرت وجاكسون في المكتب", "He met Robert and Jackson at the office") == [
        ("ب", "روبرت", "Robert", "name"),
        ("و", "جاكسون", "Jackson", "name"),
    ]


def test_words_link_many_to_many(links):
    found = links("سافر عبد الله إلى نيويورك", "Abdullah travelled to New York")
    assert [link[1:3] for link in found] == [("عبد الله", "Abdullah"), ("نيويورك", "New York")]


def test_neighbours_sort_out_repeats(arabic):
    source, target = (
        "التقى عمر بن سعيد مع خالد بن يوسف",
        "Khalid bin Yusuf was met by Omar bin Said",
    )
    found = Linker(model_of(arabic).resources).link(source, target)
    assert [k.target_start for k in found if k.source == "بن"] == [
        target.rindex("bin"),
        target.index("bin"),
    ]


def test_countries_and_ordinary_words_are_no_names(links):
    assert [link[2:] for link in links("الرئيس الإيطالي", "Italy's president")] == [
        ("Italy", "country")
    ]
    assert links("إن الطقس جميل", "In fine weather") == []


def test_marks_and_other_text_shift_no_offset(links):
    source = "😀 http://example.org/لندن 2024 NASA وَرُوبِرْت"
    assert links(source, "😀 2024 NASA and Robert") == [("و", "رُوبِرْت", "Robert", "name")]


def test_the_three_files(cli, write, tmp_path):
    output = tmp_path / "mined"
    assert cli("mine", write(PAIR), "--output", output)[0] == 0
    with (output / "links.tsv").open(encoding="utf-8") as stream:
        assert [row["target"] for row in csv.DictReader(stream, delimiter="\t")] == [
            "Robert",
            "Chicago",
        ]
    marked = json.loads((output / "markup.jsonl").read_bytes())
    assert [marked["text"][n["start"] : n["end"]] for n in marked["names"]] == ["روبرت", "شيكاغو"]
    assert [pair[:2] for pair in read_pairs(output / "pairs.tsv")] == [
        ("روبرت", ("Robert",)),
        ("شيكاغو", ("Chicago",)),
    ]
    assert "--overwrite" in cli("mine", write(PAIR), "--output", output)[2]
    assert "something else" in cli("mine", write(PAIR), "--output", tmp_path, "--overwrite")[2]


@pytest.mark.slow
def test_two_processes_give_the_same_lines_in_order(cli, write):
    path = write((PAIR + "الطقس جميل\tNice weather\n") * 250)
    one, two = (cli("mine", path, "--processes", count)[1] for count in (1, 2))
    assert one == two
    assert one.count("Chicago") == 250


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("بلا فاصل no tab\n", "no tab"),
        ("Robert arrived\tوصل روبرت\n", "the columns are swapped"),
        ("وصل روبرت\t\n", "the sides are unequal"),
    ],
)
@pytest.mark.slow
def test_a_bad_line_is_named_and_the_rest_are_mined(cli, write, line, cause):
    status, output, errors = cli("mine", write(PAIR + line + PAIR))
    assert (status, output.count("Chicago")) == (0, 2)
    assert f"line 2: {cause}" in errors
    assert cli("mine", write(line * 30))[0] == 1


def test_files_of_unequal_length_write_nothing(cli, write, tmp_path):
    sides = write("لندن\nباريس\n", "a.txt"), write("London\n", "b.txt")
    status, _, errors = cli("mine", *sides, "--output", tmp_path / "mined")
    assert status == 1
    assert "line 2" in errors
    assert not (tmp_path / "mined").exists()
