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

Answer = TypeVar("Answer")

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_START = (
    "import pickle, sys; sys.path[:], settings = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import answer_calls; answer_calls(*settings)"
)


class StoppedError(Exception):
    """The worker was ended on purpose."""


class ProcessDiedError(Exception):
    """The process at the other end of a pipe is gone."""


class WorkerProcess:
    """One process. One thread may call it at a time, and any thread may `end` it.

    It also ends when this object is freed, or when the program does.
    """

    def __init__(self, idle_seconds: float) -> None:
        # Outside the terminal's process group, so that Ctrl-C reaches the parent alone.
        group: dict[str, Any] = {} if os.name == "nt" else {"process_group": 0}
        self._process: subprocess.Popen[bytes] = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            **group,
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)
        self.end = weakref.finalize(self, _end, self._process, os.getpid())
        with suppress(OSError):
            pickle.dump((sys.path, (os.getpid(), idle_seconds)), self._requests)

    @property
    def is_running(self) -> bool:
        return self.end.alive and self._process.poll() is None

    @property
    def resident_bytes(self) -> int:
        """Zero where the system does not tell."""
        with suppress(OSError):
            pages = Path(f"/proc/{self._process.pid}/statm").read_text().split()[1]
            return int(pages) * mmap.PAGESIZE
        return 0

    def call(self, function: Callable[..., Answer], *arguments: object) -> Answer:
        """The function and its arguments must pickle. What it raises is raised here."""
        try:
            _send(self._requests, pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL))
            answer, error = pickle.loads(_receive(self._replies))
        except ProcessDiedError:
            if not self.end.alive:
                raise StoppedError from None
            self.end()
            raise
        if error is not None:
            raise error
        return cast(Answer, answer)


@contextmanager
def rare_collections() -> Iterator[None]:
    """Collect garbage rarely: ranking makes many small objects, but no cycles to be found."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def answer_calls(parent: int, idle_seconds: float) -> None:
    """The main loop of a worker process."""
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
    with suppress(ProcessDiedError), rare_collections():
        while True:
            deadline = time.monotonic() + idle_seconds
            message = _receive(sys.stdin.buffer)
            deadline = float("inf")
            _send(replies, _outcome(message))
    os._exit(0)


def _outcome(message: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(message)
        return pickle.dumps((function(*arguments), None), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        error.add_note("In a worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
        return pickle.dumps((None, error))


def _end(process: "subprocess.Popen[bytes]", owner: int) -> None:
    # A forked copy of the parent must leave the parent's workers alone.
    if os.getpid() == owner:
        with suppress(OSError), process:
            process.kill()


def _send(pipe: IO[bytes], message: bytes) -> None:
    try:
        pipe.write(len(message).to_bytes(8))
        pipe.write(message)
        pipe.flush()
    except (OSError, ValueError) as error:
        raise ProcessDiedError from error


def _receive(pipe: IO[bytes]) -> bytes:
    # The pipe may have been closed by another thread, which has ended the worker.
    with suppress(ValueError):
        size = int.from_bytes(head := pipe.read(8))
        if len(head) == 8 and len(message := pipe.read(size)) == size:
            return message
    raise ProcessDiedError
