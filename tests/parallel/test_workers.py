import importlib
import multiprocessing
import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import psutil
import pytest
from helpers import command

from onoma import InputError, OnomaError, Transliterator
from onoma.language.checks import check_nbest
from onoma.neural import cores
from onoma.parallel.processes import WorkerProcess
from onoma.parallel.streaming import spell
from onoma.spelling.options import SpellOptions
from onoma.transliterator import workers_of

NAMES = ["".join(letters) + "ان" for letters in product("بتدرسكلم", repeat=3)]


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def spell_or_die_once(model, names, parent, mark):
    """The calling process holds its first chunk until a worker has been killed at its own."""
    if os.getpid() == parent:
        wait_for(mark.exists)
    elif not mark.exists():
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return [(result, os.getpid()) for result in spell(model, names, SpellOptions())]


def test_a_killed_worker_is_replaced_and_the_answers_are_the_same(tmp_path, monkeypatch):
    # A worker finds a function by its module's name.
    monkeypatch.syspath_prepend(Path(__file__).parent)
    work = importlib.import_module("test_workers").spell_or_die_once
    model = Transliterator.load(effort="fast", threads=2, glossary={NAMES[0]: "Mine"})
    work = partial(work, parent=os.getpid(), mark=tmp_path / "killed")
    results, processes = zip(*workers_of(model).map(work, [(n, "") for n in NAMES]), strict=True)
    with ThreadPoolExecutor(8) as pool:
        assert list(results) == list(pool.map(model.transliterate, NAMES))
    assert (results[0].text, len(set(processes))) == ("Mine", 2)
    workers_of(model).close()
    assert [pid for pid in set(processes) if psutil.pid_exists(pid)] == [os.getpid()]


def test_a_worker_passes_errors_on_and_gives_up_on_work_that_kills_it(monkeypatch):
    monkeypatch.setattr("onoma.parallel.processes._ATTEMPTS", 2)
    worker = WorkerProcess(os.getpid)
    with pytest.raises(InputError, match="nbest"):
        worker.call(check_nbest, 0)
    assert worker.resident_bytes > 10**7 or not os.path.exists("/proc")
    with pytest.raises(OnomaError, match="died 2 times"):
        worker.call(os._exit, 1)


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_an_interrupted_run_leaves_no_draft_and_no_worker(write, tmp_path, number, status):
    path = write("\n".join(map("".join, product(NAMES, NAMES[:50]))), "in.txt")
    options = ("--input", path, "--threads", 2, "--output", tmp_path / "out.xlsx")
    with subprocess.Popen(
        command("transliterate", *options),
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        workers = wait_for(psutil.Process(run.pid).children)
        wait_for(lambda: len(os.listdir(tmp_path)) == 2)
        run.send_signal(number)
        assert (run.stderr.read(), run.wait()) == (b"", status)
    assert os.listdir(tmp_path) == ["in.txt"]
    assert not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers)


def test_a_daemonic_process_spells_a_large_batch(monkeypatch):
    # Celery's pool marks its processes so, without their being children in this module's eyes.
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    earlier = psutil.Process().children()
    model = Transliterator.load(effort="fast", threads=2)
    assert all(result.text for result in model.transliterate_batch(NAMES))
    assert set(psutil.Process().children()) <= set(earlier)


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/pod/own", {"pod/cpu.max": "300000 100000", "pod/own/cpu.max": "max 100000"}, 3),
        (
            "4:cpu,cpuacct:/a",
            {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"},
            1,
        ),
        ("4:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_a_cpu_quota_bounds_the_cores(monkeypatch, tmp_path, write, membership, files, expected):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        write(content + "\n", name)
    monkeypatch.setattr(cores, "_CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr(cores, "_OWN_GROUPS", write(membership + "\n", "own"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert cores.usable_cores() == expected
