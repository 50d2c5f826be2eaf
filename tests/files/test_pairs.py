import gzip
import json

import pytest

from onoma import InputError, Transliterator, evaluate
from onoma.files.languages import files_in
from onoma.files.news_xml import news_xml_lines
from onoma.files.pairs import NamePair, pair_lines, read_pairs

CLEAN = "source\ttarget\nسمير\tSamir|Sameer\nهدى\tHuda\n"
PAIRS = [NamePair("سمير", ("Samir", "Sameer")), NamePair("هدى", ("Huda",))]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.partition("\n")[2],
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("\t", ";"),
        CLEAN.replace("\t", ", "),
        f"```tsv\n{CLEAN}```\n",
        "sep=;\n" + CLEAN.replace("\t", ";"),
        "Our names\n\n" + CLEAN,
        "Arabic\tEnglish\n" + CLEAN.partition("\n")[2],
        '"Target","Source"\n"Samir|Sameer","سمير"\n"Huda","هدى"\n',
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        gzip.compress(CLEAN.encode(), mtime=0),
    ],
    ids=lambda _: "saved",
)
def test_files_as_people_save_them(write, content):
    assert list(read_pairs(write(content))) == PAIRS


def test_count_and_origin_in_either_order_without_a_header(write):
    pairs = read_pairs(write("جمال\tGamal\t3\teg\nجمال\tDjamel\tDZ\t2\n"))
    assert [(pair.weight, pair.origin) for pair in pairs] == [(3, "EG"), (2, "DZ")]


def test_malformed_rows_are_named_counted_and_skipped(write, caplog):
    content = b"a\tb\nlonely\nc\td\tmany\t?\n" + b"\xff\tx\n" + b"e\tf\n"
    assert [pair.source for pair in read_pairs(write(content))] == ["a", "e"]
    for expected in ("line 2: expected", "line 3: the count", "line 4: bytes", "skipped 3"):
        assert expected in caplog.text


def test_a_stray_quote_does_not_swallow_the_rows_below(write):
    pairs = read_pairs(write('a,b\n"c,d\ne,f\n', "pairs.csv"))
    assert [pair.source for pair in pairs] == ["a", '"c', "e"]


def test_what_is_written_is_read_back(write):
    pairs = [NamePair('"Doc"', ("دوك",), origin="US"), *PAIRS]
    assert list(read_pairs(write("\n".join(pair_lines(pairs))))) == pairs


def test_news_xml_keeps_markup_as_text_and_sorts_by_rank(write):
    xml = "\n".join(news_xml_lines([("<a> & \x01", ['"B"', "C"])], "ar", "en"))
    swapped = xml.replace('TargetName ID="1"', 'TargetName ID="3"')
    assert list(read_pairs(write(swapped, "r.xml"))) == [NamePair("<a> & \ufffd", ("C", '"B"'))]


@pytest.mark.parametrize(
    "xml",
    [
        "<TransliterationCorpus>",
        "<html/>",
        '<!DOCTYPE a [<!ENTITY b "c">]><TransliterationCorpus/>',
    ],
)
def test_bad_xml_is_refused(write, xml):
    with pytest.raises(InputError, match="NEWS XML"):
        list(read_pairs(write(xml, "bad.xml")))


@pytest.mark.slow
def test_a_local_data_set(tmp_path):
    from datasets import Dataset, DatasetDict

    rows = {"source": ["سمير", "هدى"], "target": [["Samir", "Sameer"], ["Huda"]]}
    DatasetDict(train=Dataset.from_dict(rows)).save_to_disk(tmp_path / "set")
    assert list(read_pairs(tmp_path / "set")) == PAIRS
    with pytest.raises(InputError, match="as a data set"):
        list(read_pairs(tmp_path))


def pairs_in(path, languages=(), **options):
    with files_in(languages):
        return [(pair.source, *pair.targets) for pair in read_pairs(path, **options)]


@pytest.mark.parametrize("glossary", [False, True])
@pytest.mark.parametrize(
    "content",
    [
        "No,Arabic name,English name\n1,سمير,Sameer\n2,حداد,Hadad\n",
        "1,سمير,Sameer\n2,حداد,Hadad\n",
        "ID,عربي,Latin script\n1,سمير,Sameer\n2,حداد,Hadad\n",
        "EMP-1\tسمير\tSameer\nEMP-2\tحداد\tHadad\n",
        "Staff\nم;الاسم بالعربية;الاسم بالإنجليزية\n١;سمير;Sameer\n٢;حداد;Hadad\n",
        "ar\ten\nسمير\tSameer\nحداد\tHadad\n",
        "team,native,city,passport\nsales,سمير,Cairo,Sameer\nlegal,حداد,Tunis,Hadad\n",
        "id,Russian,English,Arabic\n1,Самир,Sameer,سمير\n2,Хаддад,Hadad,حداد\n",
        "Arabic,English,Source\nسمير,Sameer,passport\nحداد,Hadad,letter\n",
        "Sameer,سمير\nHadad,حداد\n",
        "سمير，Sameer\nحداد，Hadad\n",
        "1، سمير، Sameer\n2، حداد، Hadad\n",
    ],
)
def test_columns_are_told_by_their_scripts(write, content, glossary):
    found = pairs_in(write(content, "pairs.csv"), ("ar", "en"), glossary=glossary)
    assert found == [("سمير", "Sameer"), ("حداد", "Hadad")]


def test_without_a_model_the_columns_keep_their_order(write):
    path = write("id,Eng,Greek\n1,Nikos,Νίκος\n2,Eleni,Ελένη\n", "pairs.csv")
    assert pairs_in(path) == [("Nikos", "Νίκος"), ("Eleni", "Ελένη")]


def test_an_origin_beside_pairs_in_one_script_is_no_target(write):
    pairs = read_pairs(write("Игорь\tІгор\tUA\nЕлена\tОлена\tUA\n"))
    assert [(*pair.targets, pair.origin) for pair in pairs] == [("Ігор", "UA"), ("Олена", "UA")]


def test_a_note_that_resembles_the_source_is_no_target(write):
    path = write("米勒\tMiller\tmi le\n史密斯\tSmith\tshi mi si\n")
    assert pairs_in(path, ("zh", "en"), glossary=True) == [("米勒", "Miller"), ("史密斯", "Smith")]


@pytest.mark.parametrize("sign", ["=", " ＝ ", "，", "، ", "；", "؛"])
def test_a_glossary_with_the_separators_of_its_own_keyboard(write, sign):
    path = write(f"王伟{sign}Wong Wai\n李娜{sign}Lee Na\n", "glossary.txt")
    assert pairs_in(path, glossary=True) == [("王伟", "Wong Wai"), ("李娜", "Lee Na")]


@pytest.mark.parametrize(
    ("counts", "weights", "doubt"),
    [
        (["1,200", "7"], [1200, 7], "'1,200' is read as 1200"),
        (["1.200", "7"], [1200, 7], "'1.200' is read as 1200"),
        (["1.200", "0.5"], [1.2, 0.5], ""),
        (["1,200", "2,75"], [1.2, 2.75], ""),
        (["1,200,000", "1.200,5"], [1_200_000, 1200.5], ""),
        (["1 200", "١٬٢٠٠"], [1200, 1200], ""),
    ],
)
def test_counts_with_separators(write, caplog, counts, weights, doubt):
    path = write("source\ttarget\tcount\n" + "".join(f"سمير\tSamir\t{n}\n" for n in counts))
    assert [pair.weight for pair in read_pairs(path)] == weights
    assert (doubt in caplog.text, bool(caplog.text)) == (True, bool(doubt))


@pytest.mark.parametrize("header", ["", "source,target,count\n"])
def test_an_unquoted_count_that_a_comma_splits(write, header):
    pairs = read_pairs(write(f"{header}سمير,Samir,1,200\nهدى,Huda,3\n", "pairs.csv"))
    assert [(pair.weight, pair.origin) for pair in pairs] == [(1200, ""), (3, "")]


def test_the_api_reads_numbered_glossaries_and_test_files(write):
    path = write("No,English name,Arabic name\n1,Sameer,سمير\n2,Hadad,حداد\n", "pairs.csv")
    model = Transliterator.load("ar-en", glossary=path, effort="fast", threads=1)
    assert model.transliterate("سمير حداد").text == "Sameer Hadad"
    assert evaluate(model, path).to_dict()["loose"]["acc"]["value"] == 1


@pytest.mark.slow
def test_match_compares_the_two_names_and_keeps_the_id(cli, write):
    path = write(
        "id,Russian,English\n7,Ирина Зуева,Irina Zueva\n8,Олег Сомов,Igor Panin\n", "p.csv"
    )
    options = ("match", "--model", "ru-en", "--pairs", path)
    same, other = (line.split("\t") for line in cli(*options)[1].splitlines())
    assert (same[:2], same[3:], other[3:]) == (["Ирина Зуева", "Irina Zueva"], ["7"], ["8"])
    assert float(same[2]) > 0.5 > float(other[2])
    record = json.loads(cli(*options, "--format", "jsonl")[1].splitlines()[0])
    assert record["matches"][0]["row"] == {"id": "7"}
