"""Mine a bitext on all cores, a chunk at a time, and keep the order of its lines."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, partial
from itertools import chain, islice
from pathlib import Path

from onoma.language.tokens import tokenise
from onoma.mining.bitext import SentencePair
from onoma.mining.linker import Linker
from onoma.mining.links import Link
from onoma.model.bundle import load_resources, read_manifest
from onoma.model.processes import WorkerProcess
from onoma.rerank.resources import Resources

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
    workers = [WorkerProcess(partial(_linker_ready, bundle)) for _ in range(processes)]
    threads = [ThreadPoolExecutor(1) for _ in workers]
    # Only a few chunks wait at any time, so memory does not grow with the input.
    running: deque[Future[list[tuple[SentencePair, list[Link]]]]] = deque()
    try:
        for number, chunk in enumerate(chain(first, chunks)):
            own = number % processes
            running.append(threads[own].submit(workers[own].call, _link_chunk, bundle, chunk))
            if len(running) > 2 * processes:
                yield from running.popleft().result()
        for future in running:
            yield from future.result()
    finally:
        for worker, thread in zip(workers, threads, strict=True):
            worker.stop()
            thread.shutdown(cancel_futures=True)
            worker.close()


def _linker_ready(bundle: Path) -> None:
    _linker(bundle)


def _link_chunk(bundle: Path, chunk: list[SentencePair]) -> list[tuple[SentencePair, list[Link]]]:
    resources = _resources(bundle)
    tokens = [
        (tokenise(pair.source, resources.source), tokenise(pair.target, resources.target))
        for pair in chunk
    ]
    return list(zip(chunk, _linker(bundle).link_all(tokens), strict=True))


@cache
def _resources(bundle: Path) -> Resources:
    return load_resources(bundle, read_manifest(bundle), threads=1)


@cache
def _linker(bundle: Path) -> Linker:
    return Linker(_resources(bundle))
