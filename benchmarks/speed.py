"""Time and memory of one name from a cold start, and throughput on distinct unseen words.

python benchmarks/speed.py [DATA_DIR]
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from onoma import Transliterator
from onoma.text.pairs import read_pairs

RUNS = 7


def cold_start() -> tuple[float, float]:
    """Seconds and peak megabytes of one new process."""
    command = [sys.executable, "-m", "onoma", "transliterate", "موريس رافيل"]
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("onoma transliterate failed")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - started, usage.ru_maxrss * bytes_per_unit / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    options = parser.parse_args()
    seconds, megabytes = zip(*(cold_start() for _ in range(RUNS)), strict=True)
    print(
        f"cold start, median of {RUNS}: {statistics.median(seconds):.2f} s, {max(megabytes):.0f} MB"
    )
    if options.data:
        words = [pair.source for pair in read_pairs(options.data / "ar-en" / "words.dev.tsv")]
        for effort in ("best", "fast"):
            model = Transliterator.load(effort=effort)
            started = time.perf_counter()
            model.transliterate_batch(words, nbest=1)
            print(f"effort {effort}: {len(words) / (time.perf_counter() - started):.0f} words/s")


if __name__ == "__main__":
    main()
