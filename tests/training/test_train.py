import json
import os
import re
import shutil
import sys
from contextlib import suppress

import psutil
import pytest
from helpers import RELEASED, ROOT, TOY_PAIRS, TOY_RECIPE, toy_pairs
from msgspec.structs import replace

from onoma import Transliterator
from onoma.files.pairs import NamePair
from onoma.training.budget import Budget
from onoma.training.recipe import load_recipe


def test_a_new_script_is_learned_with_no_profile(toy_bundle, accuracy):
    assert accuracy(toy_bundle) > 0.8
    assert Transliterator.load(toy_bundle).transliterate("Θαλι Μορεκα").text == "Thali Moreka"
    assert "held-out names" in (toy_bundle / "README.md").read_text("utf-8")
    assert list(toy_bundle.with_name("bundle.work").glob("tensorboard/events*"))


@pytest.mark.slow
def test_a_bare_file_of_pairs_with_a_lexicon_and_a_time_limit(cli, write, tmp_path):
    pairs = write("".join(f"{t}\t{s}\n" for s, t in toy_pairs()) + "no tab here\n")
    options = ("--minutes", 0.4, "--lexicon", write("Λαμιρο\n", "names.txt"))
    status, _, errors = cli("train", pairs, "--output", tmp_path / "out", *options)
    assert status == 0
    assert "line 701" in errors
    assert "skipped 1 malformed" in errors
    model = Transliterator.load(tmp_path / "out")
    assert model.languages == ("en", "greek")
    assert "Λαμιρο" in [
        candidate.text for candidate in model.transliterate("Lamiro", nbest=10).candidates
    ]
    assert not (tmp_path / "out.work" / "checkpoint.pt").exists()


def test_a_bundle_is_replaced_only_when_asked(cli, toy_bundle, tmp_path):
    bundle = shutil.copytree(toy_bundle, tmp_path / "bundle")
    shutil.copytree(toy_bundle.with_name("bundle.work"), tmp_path / "bundle.work")
    (bundle / "README.md").write_text("mine")
    status, _, errors = cli("train", TOY_RECIPE, "--output", bundle)
    assert (status, (bundle / "README.md").read_text()) == (1, "mine")
    assert "--overwrite" in errors
    options = ("--output", bundle, "--overwrite", "--engine", "letter-map")
    assert cli("train", TOY_RECIPE, *options)[0] == 0
    assert "\n# toy\n" in (bundle / "README.md").read_text("utf-8")


def test_a_folder_that_is_no_bundle_is_never_replaced(cli, write, tmp_path):
    write("mine", "notes.txt")
    assert "not a bundle" in cli("train", TOY_RECIPE, "--output", tmp_path, "--overwrite")[2]


def test_mistakes_fail_before_training_and_do_not_block_the_next_try(cli, recipe, write, tmp_path):
    output = tmp_path / "out"
    warm = 'warm_start = "ar-en"\n' + recipe().read_text("utf-8")
    for arguments, cause in [
        ((write("α\ta\n"), "--output", output), "too few pairs: 1 distinct"),
        ((TOY_PAIRS, "--output", output, "--source-language", "ar"), "from the ar script"),
        ((recipe("lerning_rate = 1\n"), "--output", output), "unknown field `lerning_rate`"),
        ((write(warm, "warm.toml"), "--output", output), "leave warm_start out"),
        ((tmp_path / "absent.tsv", "--output", output), "absent.tsv"),
        ((TOY_PAIRS, "--output", write("", "plain") / "out"), "cannot write"),
    ]:
        status, _, errors = cli("train", *arguments)
        assert status == 1
        assert cause in errors.splitlines()[-1]
    assert not list(tmp_path.glob("out*"))


def test_a_folder_that_the_second_release_prepared_is_trained_on(cli, write, tmp_path):
    recipe = """
        engines = ["letter-map"]
        english_lexicon = false
        corpus.pairs = [{ path = "el-en/words.tsv.gz" }, { path = "el-en/more.tsv" }]
        tagger.bitext = ["bitext/news.tsv"]
        repair = { source = "mt/source.el", reference = "mt/reference.en", systems = ["mt/a.en"] }
    """
    options = ("--data-dir", RELEASED / "2" / "prepared", "--output", tmp_path / "out")
    status, _, errors = cli("train", write(recipe, "recipe.toml"), *options)
    assert status == 0, errors
    assert "144 rows to train on, 8 to tune on, 8 to test on" in errors
    for notice in ("more.tsv is skipped, for lack of other", "news.tsv is skipped", "source.el is"):
        assert notice in errors
    built = json.loads((tmp_path / "out" / "build.json").read_bytes())["stages"]
    assert list(built) == ["tables", "ranker", "matching", "card"]


def test_a_missing_extra_says_what_to_install(cli, monkeypatch, tmp_path):
    monkeypatch.setattr("onoma.errors.find_spec", lambda name: None)
    status, _, errors = cli("train", TOY_RECIPE, "--output", tmp_path / "out")
    assert status == 1
    assert 'pip install ".[train]"' in errors


def test_the_budget_leaves_time_for_what_follows_the_network():
    names, budget = [NamePair("a b", ("c",))] * 5000, Budget(10)
    dev = budget.affordable_dev(names)
    assert 0 < len(dev) < len(names)
    assert 150 < budget.for_network(60, dev, names[:500]) < 600 - 60 - 100
    assert Budget(None).affordable_dev(names) == names


@pytest.mark.parametrize(
    "path", sorted((ROOT / "train").glob("*.toml")), ids=lambda path: path.name
)
def test_every_recipe_is_valid_and_trains_on_no_dev_or_test_file(path):
    recipe = load_recipe(path, ROOT / "data")
    trained = replace(recipe, dev=(), test=(), repair=None).files()
    names = [file.relative_to(ROOT.resolve()).as_posix() for file in trained]
    assert recipe.data.pairs
    assert not [name for name in names if re.search(r"\b(dev|test)\b", name)]


@pytest.mark.skipif(sys.platform != "linux", reason="reads the processes' memory maps")
@pytest.mark.slow
def test_no_file_is_mapped_when_it_is_renamed_or_deleted(cli, monkeypatch, tmp_path):
    """Windows refuses both."""
    folders = []

    def like_windows(operation):
        def checked(path, *arguments, **options):
            if os.path.isdir(path) and str(path).startswith(str(tmp_path)):
                folders.append(path)
                for process in (psutil.Process(), *psutil.Process().children(recursive=True)):
                    with suppress(psutil.NoSuchProcess):
                        assert not [m for m in process.memory_maps() if f"{path}/" in m.path]
            return operation(path, *arguments, **options)

        return checked

    monkeypatch.setattr("os.replace", like_windows(os.replace))
    monkeypatch.setattr("shutil.rmtree", like_windows(shutil.rmtree))
    monkeypatch.setattr("onoma.parallel.workers.usable_cores", lambda: 2)
    # There are enough test names for workers to start.
    options = ("--engine", "substring-transducer", "--test", TOY_PAIRS)
    assert cli("train", TOY_PAIRS, "--output", tmp_path / "out", *options)[0] == 0
    assert any(folder.name == "bundle" for folder in folders)
