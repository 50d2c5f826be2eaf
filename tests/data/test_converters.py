"""Each converter on a few lines in its source's format. The names are the tests' own."""

import gzip
import io
import json
import pickle
import re
import runpy
import sqlite3
import tomllib
import zipfile
from fnmatch import fnmatch

import pytest
from helpers import ROOT

from onoma.data.layout import FolderLayout
from onoma.data.sources import Catalogue, shipped_catalogue
from onoma.language.settings import read_toml
from onoma.training.recipe import load_recipe

SOURCES = read_toml(shipped_catalogue(), Catalogue).sources
DOWNLOADED = [name for name, own in SOURCES.items() if own.use == "any" and own.downloads]
LAYOUT = read_toml(shipped_catalogue().with_name("files.toml"), FolderLayout)
ARABIC, ENGLISH = "وصل زيد.", "Zaid came."
SENTENCE = [ARABIC, ENGLISH]


def zipped(name, text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, text)
        archive.writestr("__MACOSX/._" + name.rpartition("/")[2], b"\0\5\x16\xff")
    return content.getvalue()


def romanizer():
    database = sqlite3.connect(":memory:")
    database.execute(
        "CREATE TABLE full_names (arabic_key, latin, latin_lang, country, count, source)"
    )
    rows = [
        ("زيد نصر", "Zaid Nasr", "en", "JO", 2, "wikidata"),
        ("زيدي", "Zidi", "en", "DZ", 1, "dzirinames"),
        ("كيان", "Kian", "en", "IR", 1, "wikidata"),
    ]
    database.executemany("INSERT INTO full_names VALUES (?, ?, ?, ?, ?, ?)", rows)
    return {"names.sqlite3": database.serialize()}


def squad(text):
    return json.dumps({"data": [{"paragraphs": [{"qas": [{"id": "1", "question": text}]}]}]})


def cldr(country, city):
    return (
        f'<ldml><territory type="JO">{country}</territory><territory type="JO" alt="short">ج'
        f'</territory><territory type="001">عالم</territory>'
        f'<zone type="Asia/New_Town">{city}</zone></ldml>'
    )


TOWN = {"name": "Zarn", "countrycode": "JP", "population": 40_000}
UZLA = {"name_ar": "زرن", "name_en": "Zarn"}
DICTIONARY = [
    ["扎恩", "扎恩", "Zha1 en1", "Otto Zarn (1900-1950), painter"],
    ["扎州", "扎州", "Zha1 zhou1", ["Zhazhou, a town"]],
    ["扎會", "扎会", "Zha1 hui4", "World Tying Society"],
    ["扎", "扎", "zha1", "to tie"],
]
JAPANESE = "ザルン /(p,s) Zarn/Sarn/\nザルンコ /(c) Zarn Co/\n山 [やま] /(s) Yama/\n"
TMX = (
    f'<tmx><tu><tuv xml:lang="en"><seg>{ENGLISH}</seg></tuv>'
    f'<tuv xml:lang="ar"><seg>{ARABIC}</seg></tuv></tu></tmx>'
)

# For each source: what its files hold, by a pattern of their paths, and the cells of its rows.
CASES = {
    "wikidata-words": (
        {"*chinese*": "zarn\t扎 恩\t3\n", "*": "zaid\tز ي د\t2\r\n"},
        [["زيد", "zaid", "", 2], ["zarn", "扎恩", 3]],
    ),
    "wikidata-people": ({"*": "Dan Bar\tדן בר\nABBA\tABBA\n"}, [["דן בר", "Dan Bar", "", 1]]),
    "wikipedia-titles": ({"*": "زيد\tzaid\n"}, [["زيد", "zaid"], ["زيد", "zaid", "", 1]]),
    "wikidata-name-items": (
        {"persons.txt": "sarne, zarn, зарн => Q1\nزيد => Q2\n"},
        [["sarne"], ["zarn"], ["зарн", "zarn", "", 1]],
    ),
    "arabnamer": ({"dict_FINAL.json": '{"zaid": "زيد"}'}, [["زيد", "zaid", "", 1]]),
    "arab-people": (romanizer(), [["زيد نصر", "Zaid Nasr", "JO", 2]]),
    "algerian-names": (romanizer(), [["زيدي", "Zidi", "DZ", 1]]),
    "wikidata-people-folded": (romanizer(), [["کیان", "Kian", "IR", 1]]),
    "geonames": (
        {
            "cities500.json": json.dumps(
                {"1": TOWN | {"alternatenames": ["Zärn", "زرن، ژاپن", "扎恩"]}}
            )
        },
        [
            ["Zarn", "JP", 40_000],
            ["زرن", "Zarn", "JP", 1],
            ["Arab", "زرن", "Zarn", "city", "JP", 40_000],
            ["Hani", "扎恩", "Zarn", "city", "JP", 40_000],
        ],
    ),
    "yemen-admin": (
        {
            "*": json.dumps(
                {
                    "governorates": [
                        {"districts": [{"name_ar": "زيد", "name_en": "Zayd", "uzaal": [UZLA]}]}
                    ]
                }
            )
        },
        [["زيد", "Zayd", "YE", 1], ["زرن", "Zarn", "YE", 1]],
    ),
    "cldr": (
        {
            "*main/en.xml": cldr("Jordan", ""),
            "*main/ar.xml": cldr("الأردن", "<exemplarCity>نيو تاون</exemplarCity>"),
            "*subdivisions/en.xml": '<ldml><subdivision type="jozr">Zarn</subdivision></ldml>',
            "*subdivisions/ar.xml": '<ldml><subdivision type="jozr">زرن</subdivision></ldml>',
            "*": "<ldml/>",
        },
        [
            ["ar", "الأردن", "Jordan", "country", "JO", ""],
            ["ar", "زرن", "Zarn", "region", "JO", ""],
            ["ar", "نيو تاون", "New Town", "city", "", ""],
        ],
    ),
    "cc-cedict": (
        {"all.js": "export default " + json.dumps({"all": DICTIONARY})},
        [["扎恩", "Zarn", "", 1]],
    ),
    "enamdict": (
        {"enamdict": JAPANESE.encode("euc-jp")},
        [["ザルン", "Zarn", "", 1]],
    ),
    "he-cohen-dict": (
        {"*": "en\tch\tpinyin\tletters\nz a r n\t扎 恩\tzha en\tz h a e n\n"},
        [["zarn", "扎恩", "zha en"], ["zarn", "扎恩"]],
    ),
    "people-nationality": (
        {"name2nats.pkl": pickle.dumps({"Otto Zarn": ["Swiss", "German"]})},
        [["Otto Zarn", "Swiss|German"]],
    ),
    "notable-names": (
        {"notability.txt.gz": gzip.compress(b"#!tier title 1\na film\n#!tier full 1\notto zarn")},
        [["otto zarn", "full"]],
    ),
    "census-1990": (
        {"*last": "ZARN    0.001  0.002    7\n", "*": "OTTO 0.1 0.2 9\n"},
        [["ZARN", "surname", "0.001", "7"], *(["OTTO", k, "0.1", "9"] for k in ("female", "male"))],
    ),
    "web-counts": (
        {"unigrams.txt": "zarn\t5\n", "bigrams.txt": "otto zarn\t2\n", "words.txt": "tie"},
        [["zarn", "5"], ["otto zarn", "2"], ["tie"]],
    ),
    "mintaka": (
        {
            "*": zipped(
                "train/ar/train.jsonl",
                json.dumps({"source": ENGLISH, "target": ARABIC, "target_locale": "ar"}),
            )
        },
        [SENTENCE],
    ),
    "xctranslate": (
        {"*": json.dumps({"source": ENGLISH, "targets": [{"translation": ARABIC}]})},
        [SENTENCE],
    ),
    "mtgeneval-wiki": (
        {"*2to1*": f"He left. <sep>{ENGLISH}", "*.ar": ARABIC, "*": ENGLISH},
        [SENTENCE],
    ),
    "ntrex128": ({"*.arb.txt": f"{ARABIC}\r\n", "*": f"{ENGLISH}\r\n"}, [SENTENCE]),
    "tatoeba": ({"*.ara": ARABIC, "*": ENGLISH}, [SENTENCE]),
    "un-devset": ({"*.ar": ARABIC, "*": ENGLISH}, [SENTENCE]),
    "tico19": ({"*": zipped("all.en-ar.tmx", TMX)}, [SENTENCE]),
    "xquad": ({"*.ar.json": squad(ARABIC), "*": squad(ENGLISH)}, [SENTENCE]),
    "anercorp": ({"*": "زيد B-PERS\n\n"}, [["زيد B-PERS"], [""]]),
}


def convert(name, contents, folder):
    download = SOURCES[name].downloads[-1]
    for path in download.paths if download.via == "github" else contents:
        content = next(text for pattern, text in contents.items() if fnmatch(path, pattern))
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content.encode() if isinstance(content, str) else content)
    converter = ROOT / "data_prep" / "converters" / f"{name.replace('-', '_')}.py"
    return list(runpy.run_path(str(converter))["convert"](folder))


@pytest.mark.parametrize("name", DOWNLOADED)
def test_each_source_fills_the_columns_of_its_files(name, tmp_path):
    contents, expected = CASES[name]
    rows = convert(name, contents, tmp_path)
    assert {row[1:] for row in rows} == set(map(tuple, expected))
    for path, *cells in rows:
        file = LAYOUT.files[path]
        assert name in file.sources
        assert not file.columns or len(cells) == len(set(file.columns) - {"provenance"})


def test_a_pickle_that_would_call_a_function_is_refused(tmp_path):
    with pytest.raises(pickle.UnpicklingError, match=r"asks to run builtins\.len"):
        convert("people-nationality", {"name2nats.pkl": pickle.dumps({"a": len})}, tmp_path)


def test_no_file_is_made_of_a_restricted_source():
    used = {name for file in LAYOUT.files.values() for name in file.sources}
    assert used == set(DOWNLOADED)
    assert not [name for name in used if "NC" in SOURCES[name].licence]


@pytest.mark.parametrize("path", sorted((ROOT / "train").glob("*.toml")), ids=lambda p: p.name)
def test_a_recipes_pair_prepares_all_that_it_trains_on(path, tmp_path):
    recipe = load_recipe(path, tmp_path)
    files = [
        f.relative_to(tmp_path).as_posix() for f in recipe.files() if f.is_relative_to(tmp_path)
    ]
    name = tomllib.loads(path.read_text("utf-8"))["name"]
    prefixes = next((own for pair, own in LAYOUT.groups.items() if name.startswith(pair)), ())
    prepared = {file for file in LAYOUT.files if file.startswith(prefixes)}
    # No source gives these, and training goes on without them.
    unmade = re.compile(
        r"(dev|test)\.tsv$|^(mt|organizations|addresses)/|^(bitext|ner)/\w+/|xquad-sentences"
        r"|native-names|kanji"
    )
    # Out of English, a tagger borrows the files of other pairs, and may lack them too.
    if recipe.tagger and name.startswith("en-"):
        borrowed = {*recipe.tagger.names, *(own.path for own in recipe.tagger.bitexts)}
        files = [file for file in files if str(tmp_path / file) not in borrowed]
    assert {file for file in files if not unmade.search(file)} <= prepared
