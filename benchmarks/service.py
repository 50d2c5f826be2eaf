"""Load the service on loopback, and compare it with the library on the same kind of names.

python benchmarks/service.py DATA_DIR
"""

import argparse
import http.client
import json
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from onoma import Transliterator
from onoma.files.pairs import read_pairs

WARM_UP, COMPARED = 500, 3000


def load(
    port: int, names: list[str], options: argparse.Namespace
) -> tuple[list[float], dict[str, Any], int]:
    """Each request's seconds, each name's answer, and the number of failed requests."""
    size, deadline = options.names_per_request, time.perf_counter() + options.seconds
    requests = iter([names[start : start + size] for start in range(0, len(names), size)])
    seconds: list[float] = []
    answers: dict[str, Any] = {}

    def client(_: int) -> int:
        connection, failures = http.client.HTTPConnection("127.0.0.1", port), 0
        while (started := time.perf_counter()) < deadline and (own := next(requests, None)):
            connection.request(
                "POST",
                "/v1/transliterate",
                json.dumps({"names": own}),
                {"Content-Type": "application/json"},
            )
            response = connection.getresponse()
            body = json.loads(response.read())
            seconds.append(time.perf_counter() - started)
            if response.status == 200 and [result["source"] for result in body["results"]] == own:
                answers.update(zip(own, body["results"], strict=True))
            else:
                failures += 1
        return failures

    with ThreadPoolExecutor(options.clients) as pool:
        return seconds, answers, sum(pool.map(client, range(options.clients)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--clients", type=int, default=32)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--names-per-request", type=int, default=4)
    options = parser.parse_args()
    # No word comes twice, so no cache helps either side.
    words = sorted(
        {pair.source for pair in read_pairs(options.data / "ar-en" / "train.words.tsv.gz")}
    )
    random.Random(0).shuffle(words)
    command = [sys.executable, "-m", "onoma", "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            port = int(server.stderr.readline().rpartition(":")[2]) if server.stderr else 0
            load(port, words[: 2 * WARM_UP], options)
            started = time.perf_counter()
            seconds, answers, failures = load(port, words[2 * WARM_UP :], options)
            rate = len(answers) / (time.perf_counter() - started)
        finally:
            server.terminate()
    model, names = Transliterator.load(), list(answers)[:COMPARED]
    model.transliterate_batch(words[:WARM_UP])
    started = time.perf_counter()
    results = model.transliterate_batch(names)
    library = len(names) / (time.perf_counter() - started)
    different = sum(answers[result.source] != result.to_dict() for result in results)
    median, slow = 1000 * np.percentile(seconds, [50, 99])
    print(f"{len(seconds)} requests, {failures} failed; {different} of {len(names)} answers differ")
    print(f"{rate:.0f} names/s, {100 * rate / library:.0f}% of the library's {library:.0f}")
    print(f"p50 {median:.0f} ms, p99 {slow:.0f} ms")


if __name__ == "__main__":
    main()
