"""A user's own pair with natives is tuned on ordinary people too."""

import pytest
from helpers import TOY_RECIPE, toy_pairs

from onoma import Transliterator

PROFILE = """\
code = "el"
scripts = ["GREEK"]

[names.own.letters]
"ου" = "ou"

[[names.own.conventions]]
name = "the registry's table"
share = 9
letters = { "κ" = "q" }

[[names.own.conventions]]
name = "custom"
"""
GIVEN = ["Νικα", "Λακι", "Μακο", "Τακα"]
SURNAMES = [f"{a}{b}κακι" for a in ("Πα", "Μα", "Λι", "Το", "Ρε") for b in ("λα", "νι", "ρο", "τα")]


@pytest.mark.slow
def test_natives_get_the_convention_and_foreigners_keep_their_spellings(cli, write, tmp_path):
    pairs = toy_pairs()
    rows = [f"{s}\t{t}\t{'GR' if n < 60 else 'FR'}\n" for n, (s, t) in enumerate(pairs)]
    write("".join(["source\ttarget\tcountry\n", *rows]), "toy-pairs.tsv")
    kinds = [f"{name}\tgiven\n" for name in GIVEN] + [f"{name}\tsurname\n" for name in SURNAMES]
    write("".join(["source\tkind\n", *kinds]), "natives.tsv")
    write(PROFILE, "el.toml")
    corpus = 'source = "./el.toml"\nnatives = ["GR"]\nnative_names = [{ path = "./natives.tsv" }]\n'
    recipe = TOY_RECIPE.read_text("utf-8").replace("[corpus]\n", f"[corpus]\n{corpus}")
    recipe = write(f'engines = ["full"]\n{recipe}\n[reranker]\nrecombined = 200\n', "recipe.toml")
    assert cli("train", recipe, "--output", tmp_path / "out")[0] == 0
    model = Transliterator.load(tmp_path / "out", threads=1)
    native = model.transliterate("Νικα Παλακακι", explain=True)
    assert native.text.startswith("Niqa Palaqaq")
    assert native.risk < 0.2
    assert "the registry's table" in native.candidates[0].explanation[-1].taken_for
    source, target = next(pair for pair in pairs[60:] if "κ" in pair[0])
    assert model.transliterate(source, origin="FR").text == target
