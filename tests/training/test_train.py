import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time

import pytest
from helpers import ROOT, TOY_PAIRS, TOY_RECIPE, command, run_onoma, toy_pairs
from torch.distributed import TCPStore

from onoma import BundleError, Transliterator
from onoma.files.pairs import NamePair
from onoma.training.budget import Budget
from onoma.training.network.checkpoint import Checkpoint
from onoma.training.recipe import load_recipe


def accuracy(bundle):
    (scores,) = json.loads((bundle / "manifest.json").read_text("utf-8"))["scores"].values()
    return scores["loose"]["acc"]["value"]


@pytest.fixture
def recipe(write):
    """The toy recipe with more lines in its [training] table."""

    def write_recipe(more=""):
        text = TOY_RECIPE.read_text("utf-8").replace("./toy-pairs.tsv", TOY_PAIRS.as_posix())
        return write(text + more, "recipe.toml")

    return write_recipe


def test_a_new_script_is_learned_with_no_profile(toy_bundle):
    assert accuracy(toy_bundle) > 0.8
    assert Transliterator.load(toy_bundle).transliterate("Θαλι Μορεκα").text == "Thali Moreka"
    assert "held-out names" in (toy_bundle / "README.md").read_text("utf-8")
    assert list(toy_bundle.with_name("bundle.work").glob("tensorboard/events*"))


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


def test_a_killed_run_resumes(recipe, tmp_path):
    arguments = ("train", recipe("checkpoint_seconds = 0.01\n"), "--output", tmp_path / "out")
    checkpoint = tmp_path / "out.work" / "checkpoint.pt"
    with subprocess.Popen(command(*arguments), stderr=subprocess.DEVNULL) as process:
        while not checkpoint.exists() and process.poll() is None:
            time.sleep(0.02)
        process.kill()
    assert not (tmp_path / "out").exists()
    step = Checkpoint.load(checkpoint).step
    status, _, errors = run_onoma(*arguments, "--source-language", "el")
    assert status == 1
    assert "unfinished run with other data or settings" in errors
    status, _, errors = run_onoma(*arguments)
    assert status == 0
    assert f"resuming at step {step}" in errors
    assert "names database" not in errors
    assert accuracy(tmp_path / "out") > 0.8


@pytest.mark.skipif(sys.platform != "linux", reason="names the loopback interface")
def test_two_processes_train_one_bundle(recipe, tmp_path):
    # This plays torchrun's part, because the store that torchrun opens listens on every interface.
    listener = socket.create_server(("127.0.0.1", 0))
    port = listener.getsockname()[1]
    store = TCPStore(
        "127.0.0.1",
        port,
        is_master=True,
        wait_for_workers=False,
        master_listen_fd=listener.detach(),
    )
    shared = {
        "WORLD_SIZE": "2",
        "MASTER_ADDR": "127.0.0.1",
        "MASTER_PORT": str(store.port),
        "TORCHELASTIC_USE_AGENT_STORE": "True",
        "GLOO_SOCKET_IFNAME": "lo",
    }
    arguments = ("train", recipe("accumulate = 2\n"), "--output", tmp_path / "out", "--keep-work")
    processes = [
        subprocess.Popen(
            command(*arguments),
            env=os.environ | shared | {"RANK": rank, "LOCAL_RANK": rank},
            stderr=subprocess.PIPE,
            text=True,
        )
        for rank in "01"
    ]
    logs = [process.communicate(timeout=600)[1] for process in processes]
    assert [process.returncode for process in processes] == [0, 0], logs
    assert "2 process(es)" in logs[0]
    checkpoint = Checkpoint.load(tmp_path / "out.work" / "checkpoint.pt")
    assert checkpoint.batches == checkpoint.step * 4
    assert accuracy(tmp_path / "out") > 0.8


def test_fine_tuning_a_shipped_bundle_learns_the_new_and_keeps_the_old(cli, write, tmp_path):
    stems = {"ب": "b", "ت": "t", "د": "d", "ر": "r", "س": "s", "ك": "k", "م": "m", "ن": "n"}
    rows = [
        f"{a}ا{b}وش\t{x.upper()}a{y}oosch\n" for a, x in stems.items() for b, y in stems.items()
    ]
    assert (
        cli("train", write("".join(rows)), "--base", "ar-en", "--output", tmp_path / "out")[0] == 0
    )
    model = Transliterator.load(tmp_path / "out")
    held_out = "".join(path.read_text("utf-8") for path in tmp_path.glob("out.work/*.tsv"))
    taught = dict(row.split() for row in rows if row.split()[0] not in held_out)
    assert [result.text for result in model.transliterate_batch(taught)] == list(taught.values())
    assert "Zaloosch" in [c.text for c in model.transliterate("زالوش", nbest=10).candidates]
    assert model.tag("عزف موريس رافيل").names[0].candidates[0].text == "Maurice Ravel"


def test_a_bundle_is_replaced_only_when_asked(cli, toy_bundle, tmp_path):
    bundle = shutil.copytree(toy_bundle, tmp_path / "bundle")
    shutil.copytree(toy_bundle.with_name("bundle.work"), tmp_path / "bundle.work")
    (bundle / "README.md").write_text("mine")
    status, _, errors = cli("train", TOY_RECIPE, "--output", bundle)
    assert (status, (bundle / "README.md").read_text()) == (1, "mine")
    assert "--overwrite" in errors
    assert cli("train", TOY_RECIPE, "--output", bundle, "--overwrite")[0] == 0
    assert (bundle / "README.md").read_text("utf-8").startswith("# toy")


def test_a_folder_that_is_no_bundle_is_never_replaced(cli, write, tmp_path):
    write("mine", "notes.txt")
    assert "not a bundle" in cli("train", TOY_RECIPE, "--output", tmp_path, "--overwrite")[2]


def test_mistakes_fail_before_training_and_do_not_block_the_next_try(cli, recipe, write, tmp_path):
    output = tmp_path / "out"
    for arguments, cause in [
        ((write("α\ta\n"), "--output", output), "too few pairs: 1 distinct"),
        ((TOY_PAIRS, "--output", output, "--source-language", "ar"), "from the ar script"),
        ((recipe("lerning_rate = 1\n"), "--output", output), "unknown field `lerning_rate`"),
        ((tmp_path / "absent.tsv", "--output", output), "absent.tsv"),
        ((TOY_PAIRS, "--output", write("", "plain") / "out"), "cannot write"),
    ]:
        status, _, errors = cli("train", *arguments)
        assert status == 1
        assert cause in errors.splitlines()[-1]
    assert not list(tmp_path.glob("out*"))


def test_a_missing_extra_says_what_to_install(cli, monkeypatch, tmp_path):
    monkeypatch.setattr("onoma.files.extras.find_spec", lambda name: None)
    status, _, errors = cli("train", TOY_RECIPE, "--output", tmp_path / "out")
    assert status == 1
    assert 'pip install ".[train]"' in errors


def test_a_newer_checkpoint_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("onoma.training.network.checkpoint.FORMAT", 2)
        Checkpoint().save(tmp_path / "checkpoint.pt")
    with pytest.raises(BundleError, match="newer"):
        Checkpoint.load(tmp_path / "checkpoint.pt")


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
    corpus = load_recipe(path).data
    assert corpus.pairs
    assert not [file for file in corpus.files() if re.search(r"\b(dev|test)\b", file.name)]
