"""A cold start, throughput beside arabic-name-romanizer, and growth with the input.

python benchmarks/speed.py [DATA_DIR] [--scale 100000 1000000]
"""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import peers
from measuring import measure_command

from onoma import Transliterator
from onoma.text.pairs import read_pairs

RUNS = 7
COMMAND = [sys.executable, "-m", "onoma", "transliterate"]


def cold_start() -> tuple[float, float]:
    """Seconds and peak megabytes of one new process."""
    started = time.perf_counter()
    process = subprocess.Popen([*COMMAND, "موريس رافيل"], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("onoma transliterate failed")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - started, usage.ru_maxrss * bytes_per_unit / 1e6


def throughput(data: Path) -> None:
    """On the test words. Other words start the workers first, so every cache of words is cold."""
    warm_up, test = (list(read_pairs(data / "ar-en" / f"words.{s}.tsv")) for s in ("dev", "test"))
    words = [pair.source for pair in test]
    peer = peers.arabic_name_romanizer()
    started = time.perf_counter()
    peer(words)
    peer_rate = len(words) / (time.perf_counter() - started)
    print(f"arabic-name-romanizer: {peer_rate:.0f} words/s")
    for effort in ("fast", "best"):
        model = Transliterator.load(effort=effort)
        model.transliterate_batch([pair.source for pair in warm_up[:400]])
        started = time.perf_counter()
        results = model.transliterate_batch(words, nbest=1)
        rate, key = len(words) / (time.perf_counter() - started), model._model.resources.target.key
        right = statistics.fmean(
            key(r.text) in map(key, p.targets) for r, p in zip(results, test, strict=True)
        )
        print(
            f"{effort}: {rate:.0f} words/s, {rate / peer_rate:.2f} times the peer, "
            f"top-1 {100 * right:.1f}"
        )


def growth(data: Path, sizes: Sequence[int], effort: str) -> None:
    """Each name joins one training name's first word to another's last."""
    people = [pair.source.split() for pair in read_pairs(data / "ar-en" / "train.people.tsv.gz")]
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "names.txt"
        for size in sizes:
            names = (f"{rng.choice(people)[0]} {rng.choice(people)[-1]}\n" for _ in range(size))
            path.write_text("".join(names), "utf-8")
            seconds, megabytes = measure_command(
                [*COMMAND, "--input", str(path), "--effort", effort]
            )
            print(
                f"{size} names, {effort}: {seconds:.0f} s, {megabytes:.0f} MB",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--scale", type=int, nargs="+", metavar="N", help="measure only growth")
    parser.add_argument("--effort", default="fast", help="for --scale")
    options = parser.parse_args()
    if options.scale:
        growth(options.data, options.scale, options.effort)
        return
    seconds, megabytes = zip(*(cold_start() for _ in range(RUNS)), strict=True)
    print(
        f"cold start, median of {RUNS}: {statistics.median(seconds):.2f} s, {max(megabytes):.0f} MB"
    )
    if options.data:
        throughput(options.data)


if __name__ == "__main__":
    main()
