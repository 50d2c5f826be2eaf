"""A worker process that can be killed at any moment.

The pools of `multiprocessing` and loky share queues among their workers, so one that dies can hang
the rest, and they cannot start inside a daemonic process. This has two pipes of its own.
"""

import gc
import mmap
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeVar, cast

from onoma.errors import OnomaError

Answer = TypeVar("Answer")

_ATTEMPTS = 5
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_START = (
    "import pickle, sys; sys.path[:], settings = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import answer_calls; answer_calls(*settings)"
)


class StoppedError(Exception):
    """The worker was stopped on purpose."""


class _EndedError(Exception):
    """The process at the other end of a pipe is gone."""


class WorkerProcess:
    """It starts when first called, and again if it has died. One thread may call it at a time."""

    def __init__(self, prepare: Callable[[], object], idle_seconds: float = float("inf")) -> None:
        """`prepare` is called in each new process before anything else."""
        self._prepare, self._idle_seconds = prepare, idle_seconds
        self._running: list[subprocess.Popen[bytes]] = []
        self._stopped, self._lock = threading.Event(), threading.Lock()
        weakref.finalize(self, _end_for_good, self._running, self._stopped, os.getpid())

    @property
    def is_stopped(self) -> bool:
        return self._stopped.is_set()

    @property
    def resident_bytes(self) -> int:
        """Zero where the system does not tell."""
        with suppress(OSError, IndexError):
            pages = Path(f"/proc/{self._running[0].pid}/statm").read_text().split()[1]
            return int(pages) * mmap.PAGESIZE
        return 0

    def start(self) -> None:
        """Wait until it is ready for a call."""
        self.call(os.getpid)

    def call(self, function: Callable[..., Answer], *arguments: object) -> Answer:
        """Both must pickle. What the function raises is raised here."""
        for _ in range(_ATTEMPTS):
            try:
                return cast(Answer, _exchange(*self._pipes(), function, arguments))
            except _EndedError:
                self.close()
        raise OnomaError(
            f"a worker process died {_ATTEMPTS} times on the same work, perhaps for want of "
            "memory: try --threads 1"
        )

    def close(self) -> None:
        """End the process and wait for that, between calls. A later call starts another."""
        with self._lock:
            _end(self._running)

    def stop(self) -> None:
        """For good, from any thread. A call that is under way raises `StoppedError`."""
        with self._lock:
            self._stopped.set()
            for process in self._running:
                process.kill()

    def _pipes(self) -> tuple[IO[bytes], IO[bytes]]:
        with self._lock:
            if self.is_stopped:
                raise StoppedError
            is_new = not self._running
            if is_new:
                self._running.append(_start())
            requests, replies = self._running[0].stdin, self._running[0].stdout
        assert requests is not None
        assert replies is not None
        if is_new:
            with suppress(OSError):
                pickle.dump((sys.path, (os.getpid(), self._idle_seconds)), requests)
            try:
                _exchange(requests, replies, self._prepare, ())
            except Exception:
                self.close()
                raise
        return requests, replies


@contextmanager
def rare_collections() -> Iterator[None]:
    """Ranking makes many small objects and no cycles, so frequent ones would only cost time."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def answer_calls(parent: int, idle_seconds: float) -> None:
    """The worker's side."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Whatever a library prints must not get among the replies.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    deadline = float("inf")

    def end_when_unwanted() -> None:
        # A parent that is killed cannot stop its workers. On Windows the closed pipe ends them.
        while time.monotonic() < deadline and (os.name == "nt" or os.getppid() == parent):
            time.sleep(0.5)
        os._exit(0)

    threading.Thread(target=end_when_unwanted, daemon=True).start()
    with suppress(_EndedError), rare_collections():
        while True:
            deadline = time.monotonic() + idle_seconds
            message = _receive(sys.stdin.buffer)
            deadline = float("inf")
            _send(replies, _outcome(message))
    os._exit(0)


def _exchange(requests: IO[bytes], replies: IO[bytes], function: object, arguments: object) -> Any:
    _send(requests, pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL))
    answer, error = pickle.loads(_receive(replies))
    if error is not None:
        raise error
    return answer


def _outcome(message: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(message)
        return pickle.dumps((function(*arguments), None), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        error.add_note("In a worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
        return pickle.dumps((None, error))


def _start() -> "subprocess.Popen[bytes]":
    # Outside the terminal's process group, so that Ctrl-C reaches the parent alone.
    group: dict[str, Any] = {} if os.name == "nt" else {"process_group": 0}
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        **group,
    )


def _end_for_good(
    running: "list[subprocess.Popen[bytes]]", stopped: threading.Event, owner: int
) -> None:
    # A forked copy of the parent must leave the parent's workers alone.
    if os.getpid() == owner:
        stopped.set()
        _end(running)


def _end(running: "list[subprocess.Popen[bytes]]") -> None:
    while running:
        with suppress(OSError, IndexError), running.pop() as process:
            process.kill()


def _send(pipe: IO[bytes], message: bytes) -> None:
    try:
        pipe.write(len(message).to_bytes(8))
        pipe.write(message)
        pipe.flush()
    except (OSError, ValueError) as error:
        raise _EndedError from error


def _receive(pipe: IO[bytes]) -> bytes:
    # The pipe may have been closed by another thread, as the program ends.
    with suppress(ValueError):
        size = int.from_bytes(head := pipe.read(8))
        if len(head) == 8 and len(message := pipe.read(size)) == size:
            return message
    raise _EndedError
