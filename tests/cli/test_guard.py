import os
import subprocess

import pytest
from helpers import command

from onoma import InputError, Transliterator, transliterate_file

PAIRS = "سمير\tSameer\n"


@pytest.fixture
def files(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("Sameer\n", "other.txt")
    return write(PAIRS, "mine.tsv")


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
@pytest.mark.parametrize(
    "arguments",
    [
        "match سمير --list mine.tsv --output OUT",
        "match --input mine.tsv --list other.txt --output OUT",
        "match --pairs mine.tsv --output OUT",
        "transliterate سمير --glossary mine.tsv --output OUT",
        "transliterate --input mine.tsv --lexicon mine.tsv --output OUT",
        "tag --input mine.tsv --output OUT",
        "mt repair --source mine.tsv --hypothesis other.txt --output OUT",
        "mt repair --source other.txt --hypothesis mine.tsv --report OUT",
        "mt repair --source other.txt --hypothesis mine.tsv --format jsonl --output OUT",
        "mt repair --source other.txt --hypothesis mine.tsv --tune other.txt --output OUT",
        "mt rerank --source other.txt --nbest mine.tsv --best --output OUT",
        "mt glossary --source mine.tsv --output OUT",
        "mt moses --source mine.tsv --format phrase-table --ini OUT",
        "mine mine.tsv --output OUT --overwrite",
        "train mine.tsv --output OUT --overwrite",
        "train-tagger other.txt --names mine.tsv --output OUT",
        "data wikidata mine.tsv --source-language ar --target-language en --output OUT",
    ],
)
def test_no_command_writes_over_what_it_reads(cli, files, arguments, link):
    if link:
        link("mine.tsv", "link.tsv")
    status, _, errors = cli(*arguments.replace("OUT", "link.tsv" if link else "./mine.tsv").split())
    assert (status, errors.count("\n"), "would lose the" in errors) == (1, 1, True)
    assert files.read_text("utf-8") == PAIRS


def test_two_outputs_are_not_one_file(cli, files):
    repair = "mt repair --source mine.tsv --hypothesis other.txt --output a --report ./a"
    status, _, errors = cli(*repair.split())
    assert (status, "--report and --output are the same file" in errors) == (1, True)
    assert not files.with_name("a").exists()


def test_a_translation_is_repaired_in_place_and_a_device_may_repeat(cli, write):
    source, hypothesis = write("وصل إلى لندن\n", "a.txt"), write("He came to London\r\n", "b.txt")
    repair = ("mt", "repair", "--source", source, "--hypothesis", hypothesis, "--threads", 1)
    assert cli(*repair, "--output", hypothesis)[0] == 0
    assert hypothesis.read_bytes() == b"He came to London\r\n"
    assert cli(*repair, "--output", os.devnull, "--report", os.devnull)[0] == 0


def test_a_folder_is_not_replaced_with_the_input_in_it(cli, tmp_path):
    (tmp_path / "pairs.tsv").write_text(PAIRS, "utf-8")
    status, _, errors = cli("mine", tmp_path / "pairs.tsv", "--output", tmp_path, "--overwrite")
    assert (status, "would lose the bitext" in errors) == (1, True)


def test_a_model_is_not_written_over(cli, small_bundle):
    arguments = ("transliterate", "Νίκος", "--model", small_bundle, "--output")
    for part in ("manifest.json", "tables/tables.json"):
        assert "would lose a part of the model" in cli(*arguments, small_bundle / part)[2]
    assert [cli(*arguments, small_bundle / "out.txt")[0] for _ in range(2)] == [0, 0]


def test_standard_input_is_an_input(files):
    with files.open("rb") as stream:
        done = subprocess.run(command("tag", "--output", files), stdin=stream, capture_output=True)
    assert (done.returncode, files.read_text("utf-8")) == (1, PAIRS)


def test_the_api_keeps_its_glossary(files, small_bundle, write):
    glossary = write("Νίκος\tNikos\n", "glossary.tsv")
    model = Transliterator.load(small_bundle, glossary=glossary, threads=1)
    with pytest.raises(InputError, match="would lose the model's glossary"):
        transliterate_file(model, "other.txt", "glossary.tsv")
    assert glossary.read_text("utf-8") == "Νίκος\tNikos\n"
