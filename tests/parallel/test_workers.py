import importlib
import multiprocessing
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import psutil
import pytest
from helpers import command, toy_pairs, wait_for

from onoma import Transliterator, runtime
from onoma.parallel import streaming
from onoma.spelling.options import SpellOptions
from onoma.transliterator import workers_of

NAMES = ["".join(letters) + "ان" for letters in product("بتدرسكلم", repeat=3)]


def spell_or_die_once(model, names, parent, mark):
    """The calling process holds its first chunk until a worker has been killed at its own."""
    if os.getpid() == parent:
        wait_for(mark.exists)
    elif not mark.exists():
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return [(result, os.getpid()) for result in model.results(names, SpellOptions())]


def importable(monkeypatch):
    """This module, under a name by which a worker can find its functions."""
    monkeypatch.syspath_prepend(Path(__file__).parent)
    return importlib.import_module("test_workers")


@pytest.mark.slow
def test_a_killed_worker_is_replaced_and_the_answers_are_the_same(tmp_path, monkeypatch):
    work = importable(monkeypatch).spell_or_die_once
    model = Transliterator.load(effort="fast", threads=2, glossary={NAMES[0]: "Mine"})
    work = partial(work, parent=os.getpid(), mark=tmp_path / "killed")
    results, processes = zip(*workers_of(model).map(work, [(n, "") for n in NAMES]), strict=True)
    with ThreadPoolExecutor(8) as pool:
        assert list(results) == list(pool.map(model.transliterate, NAMES))
    assert (results[0].text, len(set(processes))) == ("Mine", 2)
    workers_of(model).close()
    assert [pid for pid in set(processes) if psutil.pid_exists(pid)] == [os.getpid()]


@pytest.mark.slow
def test_a_worker_started_in_another_folder_finds_the_bundle(small_bundle, monkeypatch, tmp_path):
    monkeypatch.chdir(small_bundle.parent)
    model = Transliterator.load(small_bundle.name, threads=2)
    monkeypatch.chdir(small_bundle)
    work = partial(
        importable(monkeypatch).spell_or_die_once, parent=os.getpid(), mark=tmp_path / "x"
    )
    answers = workers_of(model).map(work, [("Βανο", "")] * 500)
    assert len({process for _, process in answers}) == 2


@pytest.mark.slow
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


def test_a_daemonic_process_spells_a_large_batch(monkeypatch, small_bundle):
    # Celery's pool marks its processes so, without their being children in this module's eyes.
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    earlier = psutil.Process().children()
    model = Transliterator.load(small_bundle, engine="letter-map", threads=2)
    assert all(result.text for result in model.transliterate_batch(dict(toy_pairs())))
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
    monkeypatch.setattr(runtime, "_CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr(runtime, "_OWN_GROUPS", write(membership + "\n", "own"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert runtime.usable_cores() == expected


def test_a_list_of_several_batches_keeps_its_order_and_its_repeats(monkeypatch, small_bundle):
    monkeypatch.setattr(streaming, "_BATCH", 4)
    model = Transliterator.load(small_bundle, threads=1)
    sources = [source for source, _ in toy_pairs()[:7]]
    names = [sources[n] for n in (0, 1, 2, 3, 4, 4, 4, 4, 5, 0, 5, 6, 1)]
    rows = enumerate((name, "") for name in names)
    spelled = streaming.spell_rows(workers_of(model), rows, SpellOptions(), batch_size=4)
    assert list(spelled) == list(enumerate(map(model.transliterate, names)))
