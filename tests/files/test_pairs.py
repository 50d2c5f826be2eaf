import gzip

import pytest

from onoma import InputError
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


def test_a_local_data_set(tmp_path):
    from datasets import Dataset, DatasetDict

    rows = {"source": ["سمير", "هدى"], "target": [["Samir", "Sameer"], ["Huda"]]}
    DatasetDict(train=Dataset.from_dict(rows)).save_to_disk(tmp_path / "set")
    assert list(read_pairs(tmp_path / "set")) == PAIRS
    with pytest.raises(InputError, match="as a data set"):
        list(read_pairs(tmp_path))
