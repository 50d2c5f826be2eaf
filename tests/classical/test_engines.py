import json
import subprocess
import sys

import pytest
from helpers import TOY_PAIRS

from onoma import Transliterator, evaluate
from onoma.classical.catalogue import CLASSICAL_ENGINES
from onoma.cli.main import main

FOR_ANY_ALPHABET = [name for name in CLASSICAL_ENGINES if name != "syllable"]


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("engines") / "bundle"
    engines = [f"--engine={name}" for name in FOR_ANY_ALPHABET]
    assert (
        main(["train", str(TOY_PAIRS), "--output", str(folder), "--no-english-lexicon", *engines])
        == 0
    )
    return folder


@pytest.mark.parametrize("engine", [name for name in FOR_ANY_ALPHABET if name != "skeleton"])
@pytest.mark.slow
def test_each_engine_spells_unseen_names(bundle, engine):
    report = evaluate(Transliterator.load(bundle, engine=engine), f"{bundle}.work/test.tsv")
    assert report.overall.loose["top_10"].value > 0.6


@pytest.mark.parametrize("engine", FOR_ANY_ALPHABET)
def test_an_unseen_letter_does_not_empty_the_result(bundle, engine):
    model = Transliterator.load(bundle, engine=engine)
    texts = [model.transliterate(name).text for name in ("Μοϡρεκα", "Ϡ")]
    assert all(text and text.isascii() for text in texts)
    assert texts[0].startswith("M")


@pytest.mark.parametrize(
    ("model", "engine", "name", "spelling"),
    [
        ("ar-en", "letter-map", "بارنوف", "Barn"),
        ("ar-en", "substring-transducer", "رحمانينوف", "Rachmanino"),
        ("ar-en", "skeleton", "رحمانينوف", "Rachmanino"),
        ("en-zh", "syllable", "Miller", "米勒"),
        ("en-zh", "substring-transducer", "Miller", "米勒"),
        ("en-ar", "substring-transducer", "Paris", "باريس"),
    ],
)
@pytest.mark.slow
def test_shipped_engines(cli, model, engine, name, spelling):
    status, output, _ = cli(
        "transliterate", name, "--model", model, "--engine", engine, "--nbest", 3
    )
    assert status == 0
    assert spelling in output


def test_a_missing_engine_lists_those_there_are(cli, bundle):
    assert "substring-transducer" in cli("transliterate", "علي", "--engine", "hmm")[2]
    status, _, errors = cli("transliterate", "α", "--model", bundle, "--engine", "full")
    assert status == 1
    assert "letter-map, letter-transducer" in errors


def test_an_engine_that_does_not_fit_fails_before_training(cli, tmp_path):
    status, _, errors = cli(
        "train", TOY_PAIRS, "--output", tmp_path / "out", "--engine", "syllable"
    )
    assert status == 1
    assert "does not fit this pair" in errors
    assert "phrase" in errors
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_training_an_engine_needs_no_pytorch(tmp_path):
    program = (
        "import sys; sys.modules.update(dict.fromkeys(['torch', 'transformers', 'datasets']));"
        "from onoma.cli.main import main; sys.exit(main(sys.argv[1:]))"
    )
    arguments = ["train", TOY_PAIRS, "--output", tmp_path / "out", "--engine", "phrase"]
    subprocess.run([sys.executable, "-c", program, *arguments], check=True, capture_output=True)
    assert json.loads((tmp_path / "out" / "manifest.json").read_bytes())["engines"] == ["phrase"]
    assert Transliterator.load(tmp_path / "out").transliterate("Μορεκα").text == "Moreka"
