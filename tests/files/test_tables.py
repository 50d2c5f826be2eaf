import gzip
import json
import zipfile

import pytest

from onoma import InputError
from onoma.files.lines import read_lines
from onoma.files.name_input import from_column, from_lines
from onoma.files.name_lists import LexiconFile, read_name_list
from onoma.files.notices import collected_notices
from onoma.files.pairs import read_pairs
from onoma.files.tables import read_table

NAMES = ["جمال", "كريم"]


def names_in(path, column="name"):
    return [entry.name for entry in from_column(path, column, None, None, None).entries]


@pytest.mark.parametrize("delimiter", ["\t", ",", ";", "|"])
@pytest.mark.parametrize("lines", [2, 25, 500])
def test_a_quoted_cell_of_many_lines_is_one_cell(write, delimiter, lines):
    note = "\n".join(['said ""so""'] * lines)
    text = f'id,name,note\n1,جمال,"{note}"\n2,كريم,x\n'.replace(",", delimiter)
    rows = list(read_table(write(text, "in.csv"), header_names=["name"]).rows)
    assert [row.cells[1:] for row in rows] == [["جمال", note.replace('""', '"')], ["كريم", "x"]]


def test_stray_quotes_in_unquoted_tsv_swallow_no_row(write):
    assert names_in(write('name\tnote\n"جمال\ta\nحسن\tb\nكريم"\tc\n')) == ['"جمال', "حسن", 'كريم"']


def test_the_header_decides_between_separators(write):
    assert names_in(write("name;EUR, net\nجمال;1,5\nكريم;2,5\n", "in.csv")) == NAMES


def test_a_lone_header_keeps_unquoted_commas(write):
    assert names_in(write("name\nجمال\nحداد, كريم\n", "in.csv")) == ["جمال", "حداد, كريم"]


def test_labels_that_look_alike_are_equal(write):
    assert names_in(write("id,\u200f الإسـم \n1,جمال\n2,كريم\n", "in.csv"), "الاسم") == NAMES


@pytest.mark.parametrize("header", ["الاسم", "اسم الموظف", "Full Name", "customerName", "العميل"])
def test_a_header_over_one_column_is_no_name(write, header):
    with collected_notices() as notices:
        names = from_lines(write(f"{header}\nجمال\nكريم\n", "in.csv"), None, None)
    assert ([entry.name for entry in names.entries], names.header) == (NAMES, [header])
    assert "taken for a header" in notices[0]


def test_a_first_name_is_no_header(write):
    entries = from_lines(write("John Smith\nجمال\nكريم\n", "in.csv"), None, None).entries
    assert [entry.name for entry in entries] == ["John Smith", *NAMES]


@pytest.mark.parametrize(
    "document",
    [
        json.dumps([{"name": name} for name in NAMES], indent=1),
        json.dumps({"total": 2, "people": [{"name": name} for name in NAMES]}),
        json.dumps({"id": [1, 2], "name": NAMES}),
        json.dumps({"name": dict(enumerate(NAMES))}),
        json.dumps([["id", "name"], *enumerate(NAMES)]),
        "\n".join(json.dumps({"name": name}) for name in NAMES),
    ],
)
def test_json_in_its_usual_shapes(write, document):
    assert names_in(write(document, "in.json")) == NAMES


def test_json_under_another_name(write):
    records = [json.dumps({"name": name}) for name in NAMES]
    assert names_in(write("\n".join(records), "piped")) == NAMES
    assert names_in(write(f"[{','.join(records)}]", "in.jsonl")) == NAMES


def test_a_bad_byte_in_json_costs_only_its_object(write):
    path = write('[{"name": "جمال"}, {"name": "'.encode() + b'\xff"}]', "in.json")
    assert [bool(row.problem) for row in read_table(path, header_names=()).rows] == [False, True]


def test_a_file_is_known_by_its_content(write, tmp_path):
    import pyarrow.parquet

    pyarrow.parquet.write_table(pyarrow.table({"name": NAMES}), tmp_path / "export")
    assert names_in(tmp_path / "export") == NAMES
    assert names_in(write("id\tname\n1\tجمال\n2\tكريم\n", "export.xls")) == NAMES


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ("[1,", "in.json", "not valid JSON"),
        ("7", "in.json", "holds no table"),
        ("name", "in.parquet", "not a readable Parquet file"),
        ("name", "in.ods", "not a readable workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "in.xls", "has a password"),
        ("<html><table>", "in.xls", "a web page"),
    ],
)
def test_a_damaged_file_is_named_for_what_it_is(write, content, name, cause):
    with pytest.raises(InputError, match=cause):
        names_in(write(content, name))


@pytest.mark.parametrize(
    "content",
    [
        "سمير = Sameer\nعبد الله = Abdoullah, Jr.\n",
        "# names, mine\nسمير,Sameer\nعبد الله = Abdoullah, Jr.\n",
        'id,Arabic,English\n1,سمير,Sameer\n2,عبد الله,"Abdoullah, Jr."\n',
        "سمير\tSameer\nعبد الله = Abdoullah, Jr.\n",
    ],
)
def test_a_comma_in_a_glossary_stays(write, content):
    pairs = read_pairs(write(content, "glossary.txt"), glossary=True)
    assert [(pair.source, *pair.targets) for pair in pairs] == [
        ("سمير", "Sameer"),
        ("عبد الله", "Abdoullah, Jr."),
    ]


def test_an_unknown_origin_does_not_cost_a_pair(write):
    pairs = read_pairs(write("source,target,country\nجمال,Gamal,Egypt\nجمال,Jamal,?\n", "in.csv"))
    assert [pair.origin for pair in pairs] == ["EG", ""]


@pytest.mark.parametrize("column", ["name", "fullname"])
def test_a_list_of_several_columns_needs_the_right_one(write, column):
    path = write("id,city,full_name\n1,Cairo,Chopin\n", "list.csv")
    with pytest.raises(InputError, match="id, city, full_name"):
        list(read_name_list(LexiconFile(path=str(path), name_column=column)))


@pytest.mark.parametrize("content", ["Full name\nSmith, Jon\n", "Smith, Jon\n", "Smith, Jon\t3\n"])
def test_a_list_of_one_column_needs_no_label(write, content):
    path = write(content, "list.txt")
    assert [name.text for name in read_name_list(LexiconFile(path=str(path)))] == ["Smith, Jon"]


def test_a_line_over_the_limit_is_refused(write):
    with pytest.raises(InputError, match="line 2: over the limit of 4,000,000 characters"):
        list(read_lines(write("a\n" + "b" * 4_000_001, "in.txt")))


@pytest.mark.parametrize("members", [1, 8])
def test_a_file_that_unpacks_too_far_is_refused(write, monkeypatch, members):
    monkeypatch.setattr("onoma.files.limits._ANY_FILE_MAY_UNPACK_TO", 1_000_000)
    content = (b"a" * 999 + b"\n") * (4000 // members)
    with pytest.raises(InputError, match="unpacks to over the limit"):
        list(read_lines(write(gzip.compress(content) * members, "in.txt.gz")))
    path = write("", "in.xlsx")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("xl/worksheets/sheet1.xml", content * members)
    with pytest.raises(InputError, match="unpacks to over the limit"):
        names_in(path)


@pytest.mark.parametrize(
    ("document", "cause"),
    [({"name": ["a"] * 200}, "100 values"), ([{"name": ["a"] * 200}], "an item over the limit")],
)
def test_json_that_cannot_be_streamed_has_a_limit(write, monkeypatch, document, cause):
    monkeypatch.setattr("onoma.files.json_tables.MOST_JSON_VALUES", 100)
    monkeypatch.setattr("onoma.files.json_tables.LONGEST_LINE", 100)
    with pytest.raises(InputError, match=cause):
        names_in(write(json.dumps(document), "in.json"))
    assert len(names_in(write(json.dumps({"all": [{"name": "a"}] * 200}), "in.json"))) == 200


@pytest.mark.parametrize("shape", ["text", "list", "struct", "fixed", "delta"])
def test_parquet_counts_a_shared_value_for_each_row(tmp_path, monkeypatch, shape):
    import pyarrow.parquet

    monkeypatch.setattr("onoma.files.limits._ANY_FILE_MAY_UNPACK_TO", 1_000_000)
    text = "a" * 10_000
    value = {"list": [text], "struct": {"own": text}}.get(shape, text)
    kind = pyarrow.binary(len(text)) if shape == "fixed" else None
    delta = {"use_dictionary": False, "column_encoding": {"note": "DELTA_BYTE_ARRAY"}}

    def read(rows):
        table = pyarrow.table(
            {"name": ["جمال"] * rows, "note": pyarrow.array([value] * rows, kind)}
        )
        options = delta if shape == "delta" else {}
        pyarrow.parquet.write_table(
            table, tmp_path / "in.parquet", write_statistics=False, **options
        )
        return read_table(tmp_path / "in.parquet", header_names=())

    assert len(list(read(50).rows)) == 50
    with pytest.raises(InputError, match="unpacks to over the limit"):
        read(500)


def test_json_whose_objects_share_no_key_is_refused(write, monkeypatch):
    monkeypatch.setattr("onoma.files.limits._ANY_FILE_MAY_UNPACK_TO", 1_000_000)
    with pytest.raises(InputError, match="over the limit"):
        names_in(write(json.dumps([{str(n): 1} for n in range(3000)]), "in.json"))
