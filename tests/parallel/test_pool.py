"""The pool with real processes. The service's tests cover merging and fairness."""

import importlib
import os
import time
from functools import partial
from itertools import count, islice
from pathlib import Path

import psutil
import pytest
from helpers import wait_for

from onoma import OnomaError
from onoma.parallel.pool import StartError, Task, WorkerPool
from onoma.parallel.processes import StoppedError

FOR_EVER = 3600


def process_id(_settings, _items):
    return [os.getpid()]


def die(_settings, _items):
    os._exit(1)


def divide(number, items):
    return [number / item for item in items]


def hang(mark, _items):
    mark.with_suffix(".draft").write_text(str(os.getpid()))
    mark.with_suffix(".draft").rename(mark)
    time.sleep(FOR_EVER)


@pytest.fixture
def work(monkeypatch):
    """This module, under a name by which a worker can find its functions."""
    monkeypatch.syspath_prepend(Path(__file__).parent)
    return importlib.import_module("test_pool")


@pytest.fixture
def make_pool():
    pools = []
    yield lambda *given, **options: pools.append(WorkerPool(*given, **options)) or pools[-1]
    for pool in pools:
        pool.stop()


def tasks_of(function, settings, items):
    return (Task(function, settings, [item], whole=True) for item in items)


def test_an_error_is_passed_on_and_the_worker_goes_on(make_pool, work):
    pool = make_pool(1, os.getpid)
    before, failed, after = map(
        pool.submit,
        [
            Task(work.process_id, None, [0]),
            Task(work.divide, 1, [0]),
            Task(work.process_id, 1, [0]),
        ],
    )
    assert before.result() == after.result() != [os.getpid()]
    assert isinstance(failed.exception(), ZeroDivisionError)


@pytest.mark.slow
def test_work_that_always_kills_its_worker_is_given_up(make_pool, work, monkeypatch):
    monkeypatch.setattr("onoma.parallel.pool._ATTEMPTS", 2)
    with pytest.raises(OnomaError, match="died 2 times"):
        make_pool(1, os.getpid).submit(Task(work.die, None, [0])).result()


def test_the_caller_does_not_wait_for_a_starting_worker_nor_read_far_ahead(make_pool):
    pool, numbers = make_pool(2, partial(time.sleep, FOR_EVER)), count(1)
    answers = pool.map(tasks_of(divide, 6, numbers), partial(divide, 6))
    assert list(islice(answers, 3)) == [[6], [3], [2]]
    assert next(numbers) < 20


def test_the_caller_does_the_share_of_a_worker_that_cannot_start(make_pool):
    pool = make_pool(1, partial(int, "not a number"))

    def divide_once_the_start_has_failed(items):
        wait_for(lambda: not pool.backlog)
        return divide(6, items)

    tasks = [Task(divide, 6, [item], cost=1, whole=True) for item in (1, 2, 3)]
    assert list(pool.map(tasks, divide_once_the_start_has_failed)) == [[6], [3], [2]]


def test_a_submitted_task_is_told_why_no_worker_starts(make_pool):
    with pytest.raises(StartError, match="not a number"):
        make_pool(1, partial(int, "not a number")).start()[0].result()


def test_one_task_starts_no_process(make_pool):
    earlier, pool = psutil.Process().children(), make_pool(2, os.getpid)
    assert list(pool.map(tasks_of(divide, 6, [2]), partial(divide, 6))) == [[3]]
    assert set(psutil.Process().children()) <= set(earlier)


@pytest.mark.slow
def test_an_interrupted_caller_ends_the_worker_that_is_at_its_work(make_pool, work, tmp_path):
    pool, mark = make_pool(1, os.getpid, patience=0), tmp_path / "begun"

    def interrupted(_items):
        wait_for(mark.exists)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(pool.map(tasks_of(work.hang, mark, range(3)), interrupted))
    wait_for(lambda: not psutil.pid_exists(int(mark.read_text())))
    assert pool.submit(Task(work.divide, 6, [2])).result() == [3]


def test_stopping_fails_what_runs_and_what_waits(make_pool, work, tmp_path):
    pool, mark = make_pool(1, os.getpid), tmp_path / "begun"
    replies = [pool.submit(task) for task in tasks_of(work.hang, mark, range(2))]
    wait_for(mark.exists)
    pool.stop()
    assert [type(reply.exception()) for reply in replies] == [StoppedError] * 2
    assert not psutil.pid_exists(int(mark.read_text()))


@pytest.mark.slow
@pytest.mark.skipif(not os.path.exists("/proc"), reason="memory is read from /proc")
@pytest.mark.parametrize("limit", [{"idle_seconds": 2}, {"most_bytes": 10**6}])
def test_an_idle_or_swollen_worker_ends_and_later_work_starts_another(make_pool, work, limit):
    pool, task = make_pool(1, os.getpid, **limit), Task(work.process_id, None, [0])
    (first,) = pool.submit(task).result()

    def has_ended():
        try:
            return psutil.Process(first).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_for(has_ended)
    assert pool.submit(task).result() != [first]
