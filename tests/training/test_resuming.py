import os
import shutil
import socket
import subprocess
import sys

import pytest
import torch
from helpers import RELEASED, command
from torch.distributed import TCPStore

from onoma import BundleError, Transliterator
from onoma.neural.settings import TrainingSettings
from onoma.training.network.checkpoint import Checkpoint
from onoma.training.network.trainer import Trainer

KILLED = RELEASED / "1" / "killed-run"
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="names the loopback interface")


def read_checkpoint(folder):
    return Checkpoint.load(folder / "out.work" / "checkpoint.pt", TrainingSettings())


def in_two_processes(*arguments):
    """The first process's log."""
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
    return logs[0]


@needs_linux
@pytest.mark.slow
def test_two_processes_train_one_bundle(recipe, accuracy, write, tmp_path):
    stream = write("Λαμιρο\tLamiro\n", "stream.tsv").as_posix()
    more = f'accumulate = 2\nstream = ["{stream}"]\nstream_share = 0.01\n'
    options = ("--output", tmp_path / "out", "--keep-work", "--minutes", 30)
    assert "2 process(es)" in in_two_processes("train", recipe(more), *options)
    checkpoint = read_checkpoint(tmp_path)
    assert (checkpoint.step, checkpoint.examples) == (250, 250 * 4 * 32)
    assert accuracy(tmp_path / "out") > 0.8


@needs_linux
@pytest.mark.slow
def test_a_run_of_the_first_release_resumes_with_two_processes(tmp_path):
    """It was killed after 120 of its 200 steps of 16 examples."""
    shutil.copytree(KILLED / "work", tmp_path / "out.work")
    before = read_checkpoint(tmp_path).best[0][0]
    options = ("--output", tmp_path / "out", "--keep-work")
    log = in_two_processes("train", KILLED / "recipe.toml", *options)
    assert "resuming at step 120, 60% done" in log
    checkpoint = read_checkpoint(tmp_path)
    assert (checkpoint.step, checkpoint.examples) == (120 + 40, 200 * 16)
    assert checkpoint.best[0][0] < before
    assert Transliterator.load(tmp_path / "out").transliterate("Μορεκα").text.isascii()


@pytest.mark.slow
def test_a_run_of_the_second_release_resumes(cli, write, tmp_path):
    """It was killed after 120 of its 200 steps."""
    killed = shutil.copytree(RELEASED / "2" / "killed-run", tmp_path / "killed")
    (killed / "work").rename(tmp_path / "out.work")
    before, options = read_checkpoint(tmp_path).best[0][0], ("--output", tmp_path / "out")
    other = write((killed / "recipe.toml").read_text("utf-8") + "count_power = 1", "killed/b.toml")
    assert "unfinished run with other data or settings" in cli("train", other, *options)[2]
    status, _, errors = cli("train", killed / "recipe.toml", *options, "--keep-work")
    assert (status, "resuming at step 120, 60% done" in errors) == (0, True)
    assert read_checkpoint(tmp_path).step == 200
    assert read_checkpoint(tmp_path).best[0][0] < before
    assert Transliterator.load(tmp_path / "out").transliterate("Μορεκα").text.isascii()


@pytest.mark.parametrize("length", ["steps = 40", "epochs = 2.5"])
@pytest.mark.slow
def test_a_run_resumes_with_other_batches(cli, write, monkeypatch, tmp_path, length):
    shutil.copy(KILLED / "pairs.tsv", tmp_path)
    text = (KILLED / "recipe.toml").read_text("utf-8").replace("steps = 200", length)
    options = ("--output", tmp_path / "out", "--keep-work")
    save = Trainer._save

    def save_and_stop(trainer):
        save(trainer)
        if trainer._state.progress >= 0.6:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Trainer, "_save", save_and_stop)
        assert cli("train", write(text, "recipe.toml"), *options)[0] == 130
    killed = read_checkpoint(tmp_path)
    assert not (tmp_path / "out").exists()
    other = write(text.replace("batch_size = 16", "batch_size = 8\naccumulate = 4"), "recipe.toml")
    status, _, errors = cli("train", other, *options)
    assert (status, "names database" in errors) == (0, False)
    finished = read_checkpoint(tmp_path)
    assert 0 <= finished.examples - killed.planned_examples < 32
    assert finished.examples - killed.examples == 32 * (finished.step - killed.step)
    # With the network done, other batches mean another run.
    errors = cli("train", write(text, "recipe.toml"), *options, "--overwrite")[2]
    assert "names database" in errors


def test_a_newer_checkpoint_is_refused(tmp_path):
    torch.save({"format": 99}, tmp_path / "checkpoint.pt")
    with pytest.raises(BundleError, match="newer"):
        Checkpoint.load(tmp_path / "checkpoint.pt", TrainingSettings())
