import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from helpers import ROOT

from onoma import Transliterator, mt
from onoma.mt.moses import ini_lines

SOURCE = "زار الرئيس باريس وشيكاغو"
needs_moses = pytest.mark.skipif(not shutil.which("moses"), reason="moses is not on the PATH")


def test_markup_offers_spellings_with_the_prefix_translated(arabic):
    (line,) = mt.moses_markup(arabic, [SOURCE])
    _, chicago = ElementTree.fromstring(f"<s>{line}</s>")
    translations, chances = (chicago.get(name).split("||") for name in ("translation", "prob"))
    assert (chicago.text, translations[:2]) == ("وشيكاغو", ["and Chicago", ", Chicago"])
    assert len(chances) == len(translations)
    assert sum(map(float, chances)) == pytest.approx(1, abs=0.01)


def test_special_characters_stay_text():
    model = Transliterator.load(glossary={"سمير": 'S<a>m & "|||" [x]'})
    source = 'قال سمير <b> & " ||| &amp;'
    escaped = "S&lt;a&gt;m &amp; &quot;&#124;&#124;&#124;&quot; &#91;x&#93;"
    assert mt.moses_markup(model, [source]) == [
        f'قال <np translation="{escaped}" prob="1">سمير</np> '
        "&lt;b&gt; &amp; &quot; &#124;&#124;&#124; &amp;"
    ]
    assert mt.moses_phrase_table(model, [source]) == [f"سمير ||| {escaped} ||| 2.718 1 ||| |||"]


def test_names_that_moses_knows_well_are_left_to_it(arabic):
    def offered(times, **options):
        training = ["في باريس مع جون كيري"] * times
        table = mt.moses_phrase_table(
            arabic, ["التقى الوزير جون كيري في باريس"], training_source=training, **options
        )
        return {line.split(" ||| ")[0] for line in table}

    assert offered(50) == {"باريس", "جون كيري", "جون", "كيري"}
    assert offered(51) == {"جون كيري"}
    assert offered(101) == offered(2, limits=[1]) == set()


def test_a_sentence_without_names_is_unchanged(cli, write):
    text = "الطقس جميل اليوم\n\n"
    assert cli("mt", "moses", "--source", write(text, "source.txt"))[:2] == (0, text)


def test_the_ini_lines_fit_the_table(arabic):
    lines = ini_lines("names.table")
    scores = mt.moses_phrase_table(arabic, [SOURCE])[0].split(" ||| ")[2].split()
    feature, weights = (lines[lines.index(head) + 1].split() for head in ("[feature]", "[weight]"))
    assert {f"num-features={len(scores)}", "path=names.table"} <= set(feature)
    assert f"name={weights[0].removesuffix('=')}" in feature
    assert len(weights[1:]) == len(scores)


@pytest.fixture
def moses_ini(write):
    def make(mapping="", feature="", weight=""):
        table = write("زار ||| visited ||| 1\nالرئيس ||| president ||| 1\n", "table")
        return write(
            f"[input-factors]\n0\n[mapping]\n0 T 0\n{mapping}\n[distortion-limit]\n0\n[feature]\n"
            "UnknownWordPenalty\nWordPenalty\nDistortion\nPhraseDictionaryMemory name=TM0 "
            f"num-features=1 path={table} input-factor=0 output-factor=0\n{feature}\n[weight]\n"
            f"UnknownWordPenalty0= 1\nWordPenalty0= 0\nDistortion0= 1\nTM0= 1\n{weight}\n",
            "moses.ini",
        )

    return make


@needs_moses
def test_moses_reads_the_phrase_table(arabic, write, moses_ini):
    table = write("\n".join(mt.moses_phrase_table(arabic, [SOURCE])) + "\n", "names")
    ini = moses_ini(*ini_lines(str(table))[1::3])
    done = subprocess.run(
        ["moses", "-f", ini], input=f"{SOURCE}\n".encode(), capture_output=True, check=True
    )
    assert done.stdout.decode().strip() == "visited president Paris and Chicago"


@needs_moses
def test_the_example_decodes_markup_and_reranks(write, moses_ini):
    arguments = [moses_ini(), write(f"{SOURCE} <\n", "source.txt"), write("", "training.txt")]
    done = subprocess.run(
        [ROOT / "serve" / "decode_with_moses.sh", *arguments], capture_output=True, check=True
    )
    assert done.stdout.decode() == "visited president Paris and Chicago <\n"
