"""Each converter on a few lines in its source's format. The names are the tests' own."""

import gzip
import io
import json
import pickle
import re
import runpy
import sqlite3
import sys
import tarfile
import tomllib
import zipfile
from fnmatch import fnmatch
from pathlib import Path
from types import SimpleNamespace

import pyarrow
import pytest
from helpers import INTO_ENGLISH, ROOT
from pyarrow.parquet import write_table

from onoma.data.layout import FolderLayout
from onoma.data.sources import Catalogue, shipped_catalogue
from onoma.language.settings import read_toml
from onoma.training.recipe import load_recipe

SOURCES = read_toml(shipped_catalogue(), Catalogue).sources
DOWNLOADED = [name for name, own in SOURCES.items() if own.use == "any" and own.downloads]
LAYOUT = read_toml(shipped_catalogue().with_name("files.toml"), FolderLayout)
FAKERS_LOCALES = ("ar_AA", "ar_DZ", "ar_PS", "ar_SA", "fa_IR", "ko_KR", "uk_UA", "zh_TW")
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
    paragraph = {"context": f"{text} {text}", "qas": [{"id": "1", "question": text}]}
    return json.dumps({"data": [{"paragraphs": [paragraph]}]})


def tarred(members):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        for name, text in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    return content.getvalue()


def parquet(**counts):
    content = io.BytesIO()
    write_table(pyarrow.table({"text": [*counts], "count": [*counts.values()]}), content)
    return content.getvalue()


def labelled(text, *entities):
    return [json.dumps({"text": text, "entities": entities}, ensure_ascii=False)]


def conllu(*words):
    return "# text = x\n" + "".join(f"{n}\t{form}\t_\t{notes}\n" for n, form, notes in words)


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
JAPANESE += "花 [はな] /(f) Hana/\n山花 [やまはな] /(h) Yama Hana/\n"
UNIVERSAL = {"*": "# text = Otto Zarn's\n1\tOtto\tB-PER\n2\tZarn\tI-PER\n3\t's\tO\n"}
COLUMNS, OTTO = "Otto\tB-{0}\nZarn\tI-{0}\ncame\tO\n", labelled("Otto Zarn came", [0, 9, "PER"])
HEBREW = conllu(
    *(("1-2", "לדן", "_"), (1, "ל", "_"), (2, "דן", "Entity=(PER")),
    *((3, "בר", "Entity=(GPE)PER)|SpaceAfter=No"), (4, ".", "_")),
)
INSTITUTE = {"status": "active", "name": "Zarn Old", "labels": [{"iso639": "ru", "label": "Зарн"}]}
RENAMED = [{"lang": c, "value": v, "types": ["label"]} for c, v in (("en", "Zarn"), ("ru", "Зарн"))]
TMX = (
    f'<tmx><tu><tuv xml:lang="en"><seg>{ENGLISH}</seg></tuv>'
    + "".join(
        f'<tuv xml:lang="{c}"><seg>{ARABIC}</seg></tuv>' for c in ("ar", "fa", "ru", "ur", "zh")
    )
    + "</tu></tmx>"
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
                        {
                            "name_ar": "نصر",
                            "name_en": "Nasr",
                            "districts": [{"name_ar": "زيد", "name_en": "Zayd", "uzaal": [UZLA]}],
                        }
                    ]
                }
            )
        },
        [["نصر", "Nasr", "YE", 1], ["زيد", "Zayd", "YE", 1], ["زرن", "Zarn", "YE", 1]],
    ),
    "cldr": (
        {
            **{
                f"{part}/{code}.xml": "<ldml/>"
                for part in ("main", "subdivisions")
                for code in INTO_ENGLISH
            },
            "main/en.xml": cldr("Jordan", ""),
            "main/ar.xml": cldr("الأردن", "<exemplarCity>نيو تاون</exemplarCity>"),
            "subdivisions/en.xml": '<ldml><subdivision type="jozr">Zarn</subdivision></ldml>',
            "subdivisions/ar.xml": '<ldml><subdivision type="jozr">زرن</subdivision></ldml>',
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
        [
            ["ザルン", "Zarn", "", 1],
            ["山", "やま", "Yama", "surname", 1],
            ["花", "はな", "Hana", "given-female", 1],
            ["山花", "やまはな", "Yama Hana", "full-name", ""],
        ],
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
        {"*2to1*": f"He left. <sep>{ENGLISH}", "*.en": ENGLISH, "*": ARABIC},
        [SENTENCE],
    ),
    "ntrex128": ({"*.eng.txt": f"{ENGLISH}\r\n", "*": f"{ARABIC}\r\n"}, [SENTENCE]),
    "tatoeba": (
        {
            "*.ara.labels": "ara\narz",
            "*.labels": "cmn_Hans",
            "*.ara": f"{ARABIC}\nزيد جه",
            "*ara-eng*": f"{ENGLISH}\n{ENGLISH}",
            "*.eng": ENGLISH,
            "*": ARABIC,
        },
        [SENTENCE],
    ),
    "un-devset": ({"*.ar": ARABIC, "*": ENGLISH}, [SENTENCE]),
    "tico19": ({"*": zipped("all.en-ar.tmx", TMX)}, [SENTENCE]),
    "xquad": ({"*.en.json": squad(ENGLISH), "*": squad(ARABIC)}, [SENTENCE]),
    "anercorp": ({"*": "زيد B-PERS\n\n"}, [["زيد B-PERS"], [""]]),
    "kyoto-wiki": (
        {"a.xml": "<art><sen><j>山</j><e>Hill</e><e>Yama & Co</e></sen></art>"},
        [["山", "Yama & Co"]],
    ),
    "joshua-wiki": ({"*.ur": ARABIC, "*": ENGLISH}, [SENTENCE]),
    "park-news": ({"*": tarred({"a.ko": "왔다.", "a.en": ENGLISH})}, [["왔다.", ENGLISH]]),
    **{
        name: (UNIVERSAL, [labelled("Otto Zarn's", [0, 9, "PER"])])
        for name in ("uner-ewt", "uner-gsd", "uner-gsdsimp")
    },
    "wikigold": ({"*": "-DOCSTART- O\n\nOtto I-PER\nZarn I-PER\ncame I-MISC\n"}, [OTTO]),
    "parstwiner": ({"*": COLUMNS.format("PER")}, [OTTO]),
    "il-ner": ({"*": COLUMNS.format("NEP")}, [OTTO]),
    **{
        name: ({"*": HEBREW}, [labelled("לדן בר.", [1, 6, "PER"])])
        for name in ("iahlt-wiki", "iahlt-knesset")
    },
    "japanese-gsd": (
        {"*": conllu((1, "山", "SpaceAfter=No|NE=U-PERSON"), (2, "だ", "NE=O"))},
        [labelled("山だ", [0, 1, "PER"])],
    ),
    "kyoto-wac": (
        {
            "train.id": "a",
            "a.knp": "# S-ID:a\n* 1D\n山 やま <NE:PERSON:single>\nだ だ NIL\nEOS\n",
            "b.knp": "花 はな NIL\nEOS\n",
        },
        [labelled("山だ", [0, 1, "PER"])],
    ),
    "stockmark-wiki": (
        {
            "*": json.dumps(
                [{"text": "あ\u3000  山", "entities": [{"span": [4, 5], "type": "人名"}]}]
            )
        },
        [['{"text": "あ\\u3000\\u0020 山", "entities": [[4, 5, "PER"]]}']],
    ),
    "klue": (
        {"*": "## a\n김\tB-PS\n \tI-PS\n솔\tI-PS\n은\tO\n"},
        [labelled("김 솔은", [0, 3, "PER"])],
    ),
    "factrueval": (
        {
            "a.txt": "Да. Город Зарн",
            "a.tokens": "1 0 3 Да.\n\n2 4 5 Город\n3 10 4 Зарн\n",
            "a.spans": "7 loc_descr 4 5 2 1\n8 loc_name 10 4 3 1 # Зарн\n",
            "a.objects": "9 Location 7 8 # Город Зарн\n",
        },
        [labelled("Да."), labelled("Город Зарн", [6, 10, "LOC"])],
    ),
    "faker": (
        {f"{own}/__init__.py": "" for own in FAKERS_LOCALES}
        | {"zh_CN/__init__.py": "class P:\n formats = ['x']\n last_names = dict([('扎', 1.5)])"},
        [["扎", 1, "surname", "faker:zh_CN"]],
    ),
    "wikipedia-popular": (
        {
            "*forenames*": "Country,Localized Name\nRU,Зарн\nFR,Zarn",
            "*": "Country,Localized Name,Count\nKR,솔,7",
        },
        [
            ["Зарн", 1, "given", "wikipedia-popular:RU"],
            ["솔", 7, "surname", "wikipedia-popular:KR"],
        ],
    ),
    "russiannames": (
        {
            "names.parquet": parquet(Зарн=9),
            "midnames.parquet": parquet(Зарнч=1),
            "surnames.parquet": parquet(Зарнов=5),
        },
        [["Зарн", 9, "given", "russiannames"], ["Зарнов", 5, "surname", "russiannames"]],
    ),
    "names-translator": (
        {"first.dawg": "зарн", "patronymic.dawg": "", "last.dawg": "зарнко"},
        [
            ["Зарн", 1, "given", "names-translator"],
            ["Зарнко", 1, "surname", "names-translator"],
        ],
    ),
    "israel-cbs": (
        {"dist.druze.male.first": "דן\t12\t1\n".encode("utf-16"), "dist.cumulatives.all": "x"},
        [["דן", 12, "given", "israel-cbs:druze"]],
    ),
    "korea-court-births": (
        {"*": "name,weight\n솔,3"},
        [["솔", 3, "given", "korea-court-births"]],
    ),
    "persian-names": (
        {"*": '[{"name": "زرن", "rate": 2}]'},
        [["زرن", 1, "given", "persian-names:rate2"]],
    ),
    "jpnd": (
        {"*last*": "山,90,やま,yama", "*woman*": "はな,hana,花", "*opti*": "x", "*": "けん,ken,健"},
        [
            ["山", "やま", "Yama", "surname", "90", "jpnd-population"],
            ["花", "はな", "Hana", "given-female", 1, "jpnd-given"],
            ["健", "けん", "Ken", "given-male", 0, "jpnd-given"],
        ],
    ),
    "ror": (
        {
            "v1.9/a.json": json.dumps(INSTITUTE),
            "v1.10/a.json": json.dumps({"status": "active", "names": RENAMED}),
            "v1.9/b.json": json.dumps(INSTITUTE | {"name": "Zarn Two"}),
        },
        [["ru", "Зарн", "Zarn"], ["ru", "Зарн", "Zarn Two"]],
    ),
    "legal-forms": (
        {"*": '[{"aliases": ["Ltd", "ООО"], "generic": "LLC"}]'},
        [["ru", "ООО", "LLC"]],
    ),
    "libpostal": ({"*/ru/street*": "улица|ул|у\nтупик", "*": ""}, [["ru", "улица", "ул|у"]]),
}


def convert(name, contents, folder):
    download = SOURCES[name].downloads[-1]
    for path in download.paths if download.via == "github" and not download.archive else contents:
        content = next(text for pattern, text in contents.items() if fnmatch(path, pattern))
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content.encode() if isinstance(content, str) else content)
    converter = ROOT / "data_prep" / "converters" / f"{name.replace('-', '_')}.py"
    return list(runpy.run_path(str(converter))["convert"](folder))


class PlainWords:
    """In place of a DAWG, which only a compiled library can write."""

    def load(self, path):
        return SimpleNamespace(iterkeys=Path(path).read_text("utf-8").split)


@pytest.mark.parametrize("name", DOWNLOADED)
def test_each_source_fills_the_columns_of_its_files(name, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "dawg_python", SimpleNamespace(BytesDAWG=PlainWords))
    contents, expected = CASES[name]
    rows = convert(name, contents, tmp_path)
    assert {row[1:] for row in rows} == set(map(tuple, expected))
    for path, *cells in rows:
        file = LAYOUT.files[path]
        assert name in file.sources
        assert not file.columns or file.columns[len(cells) :] in ((), ("provenance",))
        assert not file.columns or len(cells) <= len(file.columns)


def test_a_pickle_that_would_call_a_function_is_refused(tmp_path):
    with pytest.raises(pickle.UnpicklingError, match=r"asks to run builtins\.len"):
        convert("people-nationality", {"name2nats.pkl": pickle.dumps({"a": len})}, tmp_path)


def test_no_file_is_made_of_a_restricted_source():
    used = {name for file in LAYOUT.files.values() for name in file.sources}
    assert used == {name for name, own in SOURCES.items() if own.use == "any"} == set(DOWNLOADED)
    assert not [name for name in used if "NC" in SOURCES[name].licence]


def test_every_download_is_pinned():
    for download in (own for source in SOURCES.values() for own in source.downloads):
        assert re.fullmatch("[0-9a-f]{64}", download.sha256), download
        assert download.via != "github" or re.fullmatch("[0-9a-f]{40}", download.version), download


@pytest.mark.parametrize("path", sorted((ROOT / "train").glob("*.toml")), ids=lambda p: p.name)
def test_a_recipes_pair_prepares_all_that_it_trains_on(path, tmp_path):
    recipe = load_recipe(path, tmp_path)
    files = [
        f.relative_to(tmp_path).as_posix() for f in recipe.files() if f.is_relative_to(tmp_path)
    ]
    name = tomllib.loads(path.read_text("utf-8"))["name"]
    prefixes = next((own for pair, own in LAYOUT.groups.items() if name.startswith(pair)), ())
    prepared = {file for file in LAYOUT.files if file.startswith(prefixes)}
    # These only measure, or tune the shared weights of repair.
    unmade = re.compile(r"(dev|test)\.tsv$|^mt/")
    assert {file for file in files if not unmade.search(file)} <= prepared
