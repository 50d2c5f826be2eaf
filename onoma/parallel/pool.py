"""A queue of tasks, and the worker processes that take them in turn.

All of Onoma's parallel work runs here. A model's batches and the miner use `map`, in which the
caller works too. The service uses `submit`, so that its own process stays free for HTTP.
"""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from onoma.errors import OnomaError
from onoma.parallel.processes import ProcessDiedError, StoppedError, WorkerProcess

_ATTEMPTS = 5
_TASKS_AHEAD_PER_PROCESS = 4
_TASKS_SEARCHED_FOR_MERGING = 500
# Where the models alone are over the memory limit, a worker would be renewed after every batch.
_SECONDS_BETWEEN_RENEWALS = 20


class Task(NamedTuple):
    function: Callable[[Any, list[Any]], Sequence[Any]]
    """Runs in a worker, on the settings and the items. All three must pickle."""
    settings: Any
    items: Sequence[Any]
    cost: float = 0
    """An estimate of its work, in the unit of the pool's `batch_cost`."""
    whole: bool = False
    """Whether the items belong together. If not, each gets an answer, and tasks may be merged."""


class StartError(OnomaError):
    """A worker process could not be started or prepared."""


Reply = Future[Sequence[Any]]


@dataclass
class _Seat:
    """A place for one worker. While it is busy, a thread of this process feeds that worker."""

    worker: WorkerProcess | None = None
    is_busy: bool = False
    batch: dict[Reply, Task] = field(default_factory=dict)
    renewed_at: float = -math.inf

    def is_running(self) -> bool:
        return self.worker is not None and self.worker.is_running

    def end(self) -> None:
        if self.worker:
            self.worker.end()


class WorkerPool:
    """Workers start when first needed, and one that dies is replaced. Any thread may use it.

    Nothing waits for a batch to fill: a batch is whatever arrived while the last one ran.
    """

    def __init__(
        self,
        size: int,
        prepare: Callable[[], object],
        *,
        batch_cost: float = 0,
        on_batch: Callable[[int], object] = lambda _: None,
        patience: float | None = None,
        most_bytes: float = math.inf,
        idle_seconds: float = math.inf,
    ) -> None:
        """Make a pool, without starting a process yet.

        Args:
            size: The most worker processes.
            prepare: Called in each new process before its first task.
            batch_cost: Tasks with one function and equal settings are merged up to this cost.
            on_batch: Told the number of items in each batch.
            patience: The seconds that a worker may go on with cancelled work before it is killed.
                With None it always finishes.
            most_bytes: A worker that has grown past this is replaced between batches.
            idle_seconds: A worker ends after so long without work.
        """
        self._prepare, self._idle_seconds = prepare, idle_seconds
        self._batch_cost, self._on_batch = batch_cost, on_batch
        self._patience, self._most_bytes = patience, most_bytes
        self._seats = [_Seat() for _ in range(size)]
        self._waiting: dict[Reply, Task] = {}
        self._lock, self._is_stopped = threading.Lock(), False

    @property
    def backlog(self) -> float:
        """The cost of the tasks that no worker has taken yet."""
        with self._lock:
            return sum(task.cost for task in self._waiting.values())

    def start(self) -> list[Reply]:
        """Start the workers now, ahead of any work."""
        return [self.submit(Task(_nothing, None, (), whole=True)) for _ in self._seats]

    def submit(self, task: Task) -> Reply:
        """Queue a task. Cancelling its reply drops it; see `patience` for one that has begun."""
        reply = self._enqueue(task)
        self._wake_a_worker()
        return reply

    def map(
        self, tasks: Iterable[Task], run_here: Callable[[Sequence[Any]], Sequence[Any]]
    ) -> Generator[Sequence[Any], None, None]:
        """Each task's answers, in order. Tasks are read only a few ahead, so memory is bounded.

        Rather than wait, the caller takes a task back from the queue and gives its items to
        `run_here`. So it is never held up by a worker that is still starting, or cannot start.
        """
        ahead: deque[tuple[Reply, Task]] = deque()

        def first_answers() -> Sequence[Any]:
            first, first_task = ahead[0]
            for reply, task in ahead:
                if not first.done() and self._take_back(reply):
                    reply.set_result(run_here(task.items))
            cannot_start = isinstance(first.exception(), StartError)
            answers = run_here(first_task.items) if cannot_start else first.result()
            ahead.popleft()
            return answers

        try:
            for task in tasks:
                ahead.append((self._enqueue(task), task))
                # One task is the caller's own, so a job of one task starts no process.
                if len(ahead) > 1:
                    self._wake_a_worker()
                if len(ahead) == _TASKS_AHEAD_PER_PROCESS * (len(self._seats) + 1):
                    yield first_answers()
            while ahead:
                yield first_answers()
        finally:
            # Last first, so that a worker that is freed finds none of them still waiting.
            for reply, _ in reversed(ahead):
                reply.cancel()

    def forget(self, *, stay_ready: bool) -> None:
        """End the idle processes, and with them whatever they have cached.

        With `stay_ready`, each stays in use until its replacement has started.
        """
        for seat in self._seats:
            spare = _Seat()
            if stay_ready:
                self._call(spare, _nothing)
            with self._lock:
                if not (seat.is_busy or self._is_stopped):
                    seat.worker, spare.worker = spare.worker, seat.worker
            spare.end()

    def stop(self) -> None:
        """End the processes for good. Tasks that wait or run fail with `StoppedError`."""
        self._is_stopped = True
        self._fail_waiting(StoppedError())
        for seat in self._seats:
            seat.end()

    def _enqueue(self, task: Task) -> Reply:
        # A reply is never marked as running, since that would forbid cancelling it.
        reply = Reply()
        reply.add_done_callback(self._drop_if_cancelled)
        with self._lock:
            if self._is_stopped:
                raise StoppedError
            self._waiting[reply] = task
        return reply

    def _take_back(self, reply: Reply) -> bool:
        with self._lock:
            return self._waiting.pop(reply, None) is not None

    def _wake_a_worker(self) -> None:
        with self._lock:
            if free := [seat for seat in self._seats if not seat.is_busy]:
                seat = max(free, key=_Seat.is_running)
                seat.is_busy = True
                threading.Thread(target=self._feed, args=[seat], daemon=True).start()

    def _feed(self, seat: _Seat) -> None:
        """Give this seat's worker one batch after another, until no task waits."""
        while True:
            with self._lock:
                # Only a worker that is ready takes tasks, so that another can get to them first.
                seat.batch = self._take_batch() if self._waiting and seat.is_running() else {}
                if not (seat.batch or self._waiting):
                    seat.is_busy = False
                    return
            if seat.batch:
                self._run(seat, seat.batch)
                self._renew_if_swollen(seat)
                continue
            try:
                self._call(seat, _nothing)
            except Exception as error:
                self._fail_waiting(StartError(str(error)))

    def _take_batch(self) -> dict[Reply, Task]:
        """The oldest task, and those after it that can run in the same call."""
        waiting = islice(self._waiting.items(), _TASKS_SEARCHED_FOR_MERGING)
        reply, first = next(waiting)
        batch, cost = {reply: first}, first.cost
        for reply, task in () if first.whole else waiting:
            if task.whole or task.function != first.function or task.settings != first.settings:
                continue
            if (cost := cost + task.cost) > self._batch_cost:
                break
            batch[reply] = task
        for reply in batch:
            del self._waiting[reply]
        return batch

    def _run(self, seat: _Seat, batch: dict[Reply, Task]) -> None:
        first = next(iter(batch.values()))
        if items := [item for task in batch.values() for item in task.items]:
            self._on_batch(len(items))
        try:
            answers = iter(self._call(seat, first.function, first.settings, items))
        except Exception as error:
            for reply, task in batch.items():
                if len(batch) == 1:
                    _settle(reply.set_exception, error)
                elif not reply.done():
                    # One task's fault must not fail those that it was merged with.
                    self._run(seat, {reply: task})
        else:
            for reply, task in batch.items():
                own = list(islice(answers, None if task.whole else len(task.items)))
                _settle(reply.set_result, own)

    def _call(self, seat: _Seat, function: Callable[..., Any], *arguments: object) -> Any:
        """Call the seat's worker, starting one first if it has none or has lost it."""
        for _ in range(_ATTEMPTS):
            with suppress(ProcessDiedError):
                return self._started(seat).call(function, *arguments)
        raise OnomaError(
            f"a worker process died {_ATTEMPTS} times on the same work, perhaps for want of "
            "memory: try --threads 1"
        )

    def _started(self, seat: _Seat) -> WorkerProcess:
        with self._lock:
            if self._is_stopped:
                raise StoppedError
            if seat.worker and seat.worker.is_running:
                return seat.worker
            seat.worker = worker = WorkerProcess(self._idle_seconds)
        try:
            worker.call(self._prepare)
        except Exception:
            worker.end()
            raise
        return worker

    def _renew_if_swollen(self, seat: _Seat) -> None:
        """Each of a model's caches is bounded, but they add up. A new process starts empty."""
        is_due = time.monotonic() - seat.renewed_at > _SECONDS_BETWEEN_RENEWALS
        if is_due and seat.worker and seat.worker.resident_bytes > self._most_bytes:
            seat.renewed_at = time.monotonic()
            seat.end()

    def _fail_waiting(self, error: Exception) -> None:
        with self._lock:
            failed, self._waiting = self._waiting, {}
        for reply in failed:
            _settle(reply.set_exception, error)

    def _drop_if_cancelled(self, reply: Reply) -> None:
        if reply.cancelled() and not self._take_back(reply) and self._patience is not None:
            timer = threading.Timer(self._patience, self._kill_if_unwanted, [reply])
            timer.daemon = True
            timer.start()

    def _kill_if_unwanted(self, cancelled: Reply) -> None:
        with self._lock:
            for seat in self._seats:
                if cancelled in seat.batch and all(reply.cancelled() for reply in seat.batch):
                    seat.end()


def _settle(set_outcome: Callable[[Any], None], outcome: object) -> None:
    """Another thread may cancel a reply at any moment, and then its outcome is not needed."""
    with suppress(InvalidStateError):
        set_outcome(outcome)


def _nothing(*_: object) -> list[Any]:
    return []
