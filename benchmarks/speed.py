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
from collections import defaultdict
from collections.abc import Sequence
from operator import truediv
from pathlib import Path

import peers
from measuring import measure_command

from onoma.files.pairs import read_pairs

ROUNDS = 5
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


def throughput(data: Path, split: str, model: str) -> None:
    """Through the command, workers' start-up included, with one name's time taken off."""
    words = [pair.source for pair in read_pairs(data / "ar-en" / f"words.{split}.tsv")]
    peer = peers.arabic_name_romanizer()
    peer_rates, rates = [], defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        one, many = Path(folder) / "one.txt", Path(folder) / "many.txt"
        one.write_text(f"{words[0]}\n", "utf-8")
        many.write_text("".join(f"{word}\n" for word in words), "utf-8")
        for _ in range(ROUNDS):
            started = time.perf_counter()
            peer(words)
            peer_rates.append(len(words) / (time.perf_counter() - started))
            for effort in ("fast", "best"):
                least, most = (_seconds(path, model, effort) for path in (one, many))
                rates[effort].append(len(words) / (most - least))
    print(f"arabic-name-romanizer: {statistics.median(peer_rates):.0f} words/s")
    for effort, own in rates.items():
        ratios = sorted(map(truediv, own, peer_rates))
        print(
            f"{effort}: {statistics.median(own):.0f} words/s, {statistics.median(ratios):.2f} "
            f"times the peer ({ratios[0]:.2f} to {ratios[-1]:.2f})"
        )


def _seconds(path: Path, model: str, effort: str) -> float:
    command = [*COMMAND, "--input", str(path), "--model", model, "--effort", effort]
    started = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started


def growth(data: Path, sizes: Sequence[int], effort: str, flags: Sequence[str]) -> None:
    """Each name joins one training name's first word to another's last."""
    people = [pair.source.split() for pair in read_pairs(data / "ar-en" / "train.people.tsv.gz")]
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "names.txt"
        for size in sizes:
            names = (f"{rng.choice(people)[0]} {rng.choice(people)[-1]}\n" for _ in range(size))
            path.write_text("".join(names), "utf-8")
            seconds, megabytes = measure_command(
                [*COMMAND, "--input", str(path), "--effort", effort, *flags]
            )
            print(f"{size} names, {effort}: {seconds:.0f} s, {megabytes:.0f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--scale", type=int, nargs="+", metavar="N", help="measure only growth")
    parser.add_argument("--effort", default="fast", help="for --scale")
    parser.add_argument("--consistent", action="store_true", help="for --scale")
    parser.add_argument("--split", default="test", choices=("dev", "test"))
    parser.add_argument("--model", default="ar-en", help="for the throughput")
    options = parser.parse_args()
    if options.scale:
        growth(options.data, options.scale, options.effort, ["--consistent"] * options.consistent)
        return
    seconds, megabytes = zip(*(cold_start() for _ in range(ROUNDS)), strict=True)
    print(f"cold start: {statistics.median(seconds):.2f} s, {max(megabytes):.0f} MB")
    if options.data:
        throughput(options.data, options.split, options.model)


if __name__ == "__main__":
    main()
