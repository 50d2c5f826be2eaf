"""Mine a bitext on all cores, a chunk at a time, and keep the order of its lines."""

import multiprocessing
import signal
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from functools import cache
from itertools import chain, islice
from pathlib import Path

from onoma.mining.bitext import SentencePair
from onoma.mining.linker import Linker
from onoma.mining.links import Link
from onoma.model.bundle import load_resources, read_manifest

_CHUNK = 200


def mine(
    bundle: Path, pairs: Iterator[SentencePair], processes: int
) -> Iterator[tuple[SentencePair, list[Link]]]:
    chunks = iter(lambda: list(islice(pairs, _CHUNK)), [])
    first = list(islice(chunks, 2))
    if processes == 1 or len(first) < 2:
        for chunk in chain(first, chunks):
            yield from _link_chunk(bundle, chunk)
        return
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(processes, context, _leave_interrupts_to_parent) as pool:
        # Only a few chunks wait at any time, so memory does not grow with the input.
        running: deque[Future[list[tuple[SentencePair, list[Link]]]]] = deque()
        for chunk in chain(first, chunks):
            running.append(pool.submit(_link_chunk, bundle, chunk))
            if len(running) > 2 * processes:
                yield from running.popleft().result()
        for future in running:
            yield from future.result()


def _leave_interrupts_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _link_chunk(bundle: Path, chunk: list[SentencePair]) -> list[tuple[SentencePair, list[Link]]]:
    return [(pair, _linker(bundle).link(pair.source, pair.target)) for pair in chunk]


@cache
def _linker(bundle: Path) -> Linker:
    return Linker(load_resources(bundle, read_manifest(bundle), threads=1))
