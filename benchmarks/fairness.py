"""Time one-name calls beside the heaviest requests that the service allows, and watch its memory.

python benchmarks/fairness.py DATA_DIR
"""

import argparse
import http.client
import json
import random
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from onoma.files.pairs import read_pairs
from onoma.server.schemas import MAX_SENTENCE_LENGTH
from onoma.server.settings import Limits

LIMITS, JSON = Limits(), {"Content-Type": "application/json"}


def heavy_requests(pairs: list[tuple[str, str]]) -> dict[str, tuple[str, dict[str, Any]]]:
    """Each fills a body with names that no cache holds."""

    def texts(count: int, length: int, side: int = 0) -> list[str]:
        groups = (random.Random(n).sample(pairs, length // 4) for n in range(count))
        return [" ".join(pair[side] for pair in group)[:length] for group in groups]

    names, sentences = texts(LIMITS.items, 200), MAX_SENTENCE_LENGTH
    return {
        "transliterate": ("transliterate", {"names": names, "nbest": 50, "explain": True}),
        "consistent": ("transliterate", {"names": names, "nbest": 50, "consistent": True}),
        "tag": ("tag", {"texts": texts(105, sentences), "nbest": 50}),
        "repair": (
            "repair",
            {"sources": texts(68, sentences), "translations": texts(68, sentences, 1)},
        ),
        "match": (
            "match",
            {"source": names[0], "targets": texts(LIMITS.items, 200, 1), "explain": True},
        ),
        "search": ("search", {"queries": names, "names": texts(25_000, 20, 1), "nbest": 50}),
    }


class Service:
    def __init__(self, server: "subprocess.Popen[str]", fresh_names: Iterator[str]) -> None:
        assert server.stderr is not None
        self.port = int(server.stderr.readline().rpartition(":")[2])
        self._process, self._names, self.peak = psutil.Process(server.pid), fresh_names, 0.0

    def one_name_calls(self, go_on: Callable[[], bool]) -> list[float]:
        seconds: list[float] = []
        with closing(http.client.HTTPConnection("127.0.0.1", self.port)) as connection:
            while go_on() or not seconds:
                body, started = json.dumps({"names": [next(self._names)]}), time.perf_counter()
                connection.request("POST", "/v1/transliterate", body, JSON)
                if not json.load(connection.getresponse()).get("results"):
                    raise SystemExit("a one-name call failed")
                seconds.append(time.perf_counter() - started)
                self.peak = max(self.peak, self._total(lambda p: p.memory_info().rss) / 1e6)
                time.sleep(0.1)
        return seconds

    def send(self, route: str, body: dict[str, Any], outcome: list[str]) -> socket.socket:
        """In the background. Shutting the socket down abandons the request."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port)
        connection.request(
            "POST", f"/v1/{route}", json.dumps(body, ensure_ascii=False).encode(), JSON
        )
        own, started = connection.sock, time.perf_counter()

        def read() -> None:
            with suppress(OSError, http.client.HTTPException):
                response = connection.getresponse()
                size = sum(map(len, iter(lambda: response.read(1 << 20), b"")))
                seconds = time.perf_counter() - started
                outcome.append(f"{response.status} after {seconds:.0f} s, {size / 1e6:.0f} MB")

        threading.Thread(target=read, daemon=True).start()
        assert own is not None
        return own

    def seconds_until_idle(self) -> float:
        started = time.perf_counter()
        while True:
            since, used = time.perf_counter(), self._total(lambda p: p.cpu_times().user)
            time.sleep(0.5)
            if abs(self._total(lambda p: p.cpu_times().user) - used) < 0.03:
                return since - started

    def _total(self, measure: Callable[[psutil.Process], float]) -> float:
        total = 0.0
        for process in (self._process, *self._process.children(recursive=True)):
            with suppress(psutil.Error):
                total += measure(process)
        return total


def measure(service: Service, route: str, body: dict[str, Any], seconds: float) -> str:
    idle_until = time.perf_counter() + 4
    idle = np.median(service.one_name_calls(lambda: time.perf_counter() < idle_until))
    outcome, deadline = list[str](), time.perf_counter() + seconds
    with service.send(route, body, outcome) as heavy:
        busy = service.one_name_calls(lambda: not outcome and time.perf_counter() < deadline)
        with suppress(OSError):
            heavy.shutdown(socket.SHUT_RDWR)
    ending = (
        outcome[0] if outcome else f"dropped {service.seconds_until_idle():.1f} s after leaving"
    )
    median, slow, worst = np.percentile(busy, [50, 99, 100]) / idle
    return (
        f"idle {1000 * idle:.0f} ms; beside it x{median:.1f}, p99 x{slow:.1f}, worst x{worst:.1f} "
        f"of {len(busy)}; {service.peak:.0f} MB; {ending}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--seconds", type=float, default=60, help="after which the client leaves")
    parser.add_argument("--only", nargs="+", help="these cases; sigterm is one")
    options = parser.parse_args()
    words = read_pairs(options.data / "ar-en" / "train.words.tsv.gz")
    pairs = sorted({pair.source: pair.targets[0].title() for pair in words}.items())
    random.Random(0).shuffle(pairs)
    requests = heavy_requests(pairs[20_000:])
    command = [sys.executable, "-m", "onoma", "serve", "--port", "0"]
    for case in options.only or [*requests, "sigterm"]:
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
            try:
                service = Service(server, (source for source, _ in pairs))
                if case != "sigterm":
                    print(
                        f"{case}: {measure(service, *requests[case], options.seconds)}", flush=True
                    )
                    continue
                outcome = list[str]()
                with service.send(*requests["transliterate"], outcome):
                    time.sleep(2)
                    started = time.perf_counter()
                    server.terminate()
                    status = server.wait()
                seconds = time.perf_counter() - started
                print(f"sigterm: status {status} after {seconds:.1f} s; the request: {outcome}")
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
