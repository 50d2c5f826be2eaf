"""Choose the device and the precision, join the other processes, and keep the device fed."""

import logging
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from queue import Queue
from typing import TypeVar

import torch
from accelerate import Accelerator
from accelerate.state import AcceleratorState
from accelerate.utils import InitProcessGroupKwargs

from onoma.neural.settings import TrainingSettings

logger = logging.getLogger(__name__)


Item = TypeVar("Item")


@contextmanager
def accelerated(settings: TrainingSettings) -> Iterator[Accelerator]:
    """Threads and precision belong to the process, so they are put back for the next network."""
    threads = torch.get_num_threads()
    accelerator = make_accelerator(settings)
    try:
        yield accelerator
        accelerator.end_training()
    finally:
        torch.set_num_threads(threads)
        AcceleratorState._reset_state(reset_partial_state=True)


def make_accelerator(settings: TrainingSettings) -> Accelerator:
    precision = choose_precision(settings.precision)
    accelerator = Accelerator(
        cpu=_on_cpu(),
        mixed_precision="no" if precision == "fp32" else precision,
        # The other processes wait while the first builds the tables.
        kwargs_handlers=[InitProcessGroupKwargs(timeout=timedelta(hours=12))],
    )
    if settings.threads:
        torch.set_num_threads(settings.threads)
    return accelerator


def choose_precision(wanted: str) -> str:
    if wanted == "fp16" and _on_cpu():
        logger.warning("network: fp16 needs a GPU, so fp32 is used")
        return "fp32"
    if wanted != "auto":
        return wanted
    if torch.cuda.is_available():
        # A T4 or a V100 only emulates bf16, which is far slower than its fp16.
        return "bf16" if torch.cuda.is_bf16_supported(including_emulation=False) else "fp16"
    return "bf16" if _on_cpu() and _cpu_has_bfloat16() else "fp32"


def has_bfloat16() -> bool:
    return not _on_cpu() or _cpu_has_bfloat16()


def _on_cpu() -> bool:
    return not (torch.cuda.is_available() or torch.backends.mps.is_available())


def _cpu_has_bfloat16() -> bool:
    checks = (getattr(torch.cpu, f"_is_{n}_supported", bool) for n in ("avx512_bf16", "amx_tile"))
    return any(check() for check in checks)


@contextmanager
def prefetched(items: Iterable[Item], ahead: int) -> Iterator[Iterator[Item]]:
    """The same endless items, made by a thread. What it raises is raised where they are taken.

    A thread is enough, as batches are made by NumPy and hardly hold the interpreter's lock.
    """
    ready: Queue[Item | Exception] = Queue(ahead)
    stopping = threading.Event()

    def produce() -> None:
        try:
            for item in items:
                ready.put(item)
                if stopping.is_set():
                    return
        except Exception as error:
            ready.put(error)

    def consume() -> Iterator[Item]:
        while not isinstance(item := ready.get(), Exception):
            yield item
        raise item

    thread = threading.Thread(target=produce, name="batches", daemon=True)
    thread.start()
    try:
        yield consume()
    finally:
        stopping.set()
        # The thread may be waiting for room.
        while not ready.empty():
            ready.get()
        thread.join()
