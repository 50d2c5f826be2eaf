"""A cold start, new words beside arabic-name-romanizer, each bundle, and growth with the input.

python benchmarks/speed.py [--against RELEASE]    # a folder that holds an older `onoma`
python benchmarks/speed.py DATA [--threads 1]     # needs arabic-name-romanizer
python benchmarks/speed.py DATA --bundles
python benchmarks/speed.py DATA --scale 100000 1000000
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
from contextlib import suppress
from functools import partial
from operator import truediv
from pathlib import Path
from typing import NamedTuple

import peers
import psutil

import onoma
from onoma.files.pairs import read_pairs

ROUNDS, PEOPLE = 5, 450
COMMAND = [sys.executable, "-m", "onoma", "transliterate"]
PEER = "arabic-name-romanizer"


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    """The peak of the resident memory, summed over the process and its children."""

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.cpu_seconds:.2f} CPU s, {self.megabytes:.0f} MB"


def measure_command(
    command: Sequence[str], *, seconds_between_looks: float = 0.2, release: Path | None = None
) -> Cost:
    """`python -m onoma` finds the package in its working folder first."""
    started, before, peak = time.perf_counter(), os.times(), 0
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdout=quiet, stderr=quiet, cwd=release) as child:
        process = psutil.Process(child.pid)
        while child.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = (process, *process.children(recursive=True))
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with suppress(subprocess.TimeoutExpired):
                child.wait(seconds_between_looks)
    if child.returncode:
        raise SystemExit(f"{' '.join(command)} failed")
    after = os.times()
    used = after.children_user + after.children_system
    used -= before.children_user + before.children_system
    return Cost(time.perf_counter() - started, used, peak / 1e6)


def cold_start(release: Path | None) -> None:
    measure = partial(measure_command, [*COMMAND, "موريس رافيل"], seconds_between_looks=0.02)
    systems = {"cold start": None} | ({"the release": release} if release else {})
    rounds = [[measure(release=own) for own in systems.values()] for _ in range(2 * ROUNDS + 1)]
    for system, costs in zip(systems, zip(*rounds, strict=True), strict=True):
        print(f"{system}: {Cost(*map(statistics.median, zip(*costs, strict=True)))}", flush=True)
    if release:
        print(f"times as fast: {statistics.median(b.seconds / a.seconds for a, b in rounds):.2f}")


def bundles(data: Path, split: str, flags: Sequence[str]) -> None:
    """Each on as many notable people, whose words are nearly all new, with its start included."""
    with tempfile.TemporaryDirectory() as folder:
        path, seconds = Path(folder) / "names.txt", {}
        for model in onoma.installed_models():
            files = (data / model.name / f"{own}.{split}.tsv" for own in ("world-names", "people"))
            names = [pair.source for pair in read_pairs(next(filter(Path.exists, files)))]
            path.write_text("".join(f"{name}\n" for name in names[:PEOPLE]), "utf-8")
            cost = measure_command([*COMMAND, *flags, "--model", model.name, "--input", str(path)])
            seconds[model.name], count = cost.seconds, min(len(names), PEOPLE)
            against = f"{seconds['ar-en'] / cost.seconds:.2f} of ar-en's speed" * (count == PEOPLE)
            print(f"{model.name}, {count} names: {cost}; {against}", flush=True)


def throughput(data: Path, split: str, flags: Sequence[str]) -> None:
    """Through the command, workers' start-up included, with one name's time taken off.

    The clock is what a user waits for. CPU time is steadier when other programs share the cores.
    """
    words = [pair.source for pair in read_pairs(data / "ar-en" / f"words.{split}.tsv")]
    peer = peers.arabic_name_romanizer()
    by_clock, by_cpu = defaultdict(list), defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        one, many = Path(folder) / "one.txt", Path(folder) / "many.txt"
        one.write_text(f"{words[0]}\n", "utf-8")
        many.write_text("".join(f"{word}\n" for word in words), "utf-8")
        for _ in range(ROUNDS):
            started, used = time.perf_counter(), time.process_time()
            peer(words)
            by_clock[PEER].append(len(words) / (time.perf_counter() - started))
            by_cpu[PEER].append(len(words) / (time.process_time() - used))
            for effort in ("fast", "best"):
                command = [*COMMAND, *flags, "--effort", effort, "--input"]
                least, most = (measure_command([*command, str(path)]) for path in (one, many))
                by_clock[effort].append(len(words) / (most.seconds - least.seconds))
                by_cpu[effort].append(len(words) / (most.cpu_seconds - least.cpu_seconds))
    for unit, rates in (("second", by_clock), ("CPU second", by_cpu)):
        for system, own in rates.items():
            ratios = sorted(map(truediv, own, rates[PEER]))
            print(
                f"{system}: {statistics.median(own):.0f} words a {unit}, "
                f"{statistics.median(ratios):.2f} times the peer "
                f"({ratios[0]:.2f} to {ratios[-1]:.2f})"
            )


def growth(data: Path, sizes: Sequence[int], effort: str, flags: Sequence[str]) -> None:
    """Each name joins one training name's first word to another's last."""
    people = [pair.source.split() for pair in read_pairs(data / "ar-en" / "train.people.tsv.gz")]
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "names.txt"
        for size in sizes:
            names = (f"{rng.choice(people)[0]} {rng.choice(people)[-1]}\n" for _ in range(size))
            path.write_text("".join(names), "utf-8")
            seconds, _, megabytes = measure_command(
                [*COMMAND, "--input", str(path), "--effort", effort, *flags]
            )
            print(f"{size} names, {effort}: {seconds:.0f} s, {megabytes:.0f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--scale", type=int, nargs="+", metavar="N", help="measure only growth")
    parser.add_argument("--against", type=Path, metavar="RELEASE", help="for the cold start")
    parser.add_argument("--bundles", action="store_true", help="measure only each bundle")
    parser.add_argument("--effort", default="fast", help="for --scale")
    parser.add_argument("--consistent", action="store_true", help="for --scale")
    parser.add_argument("--split", default="test", choices=("dev", "test"))
    parser.add_argument("--model", default="ar-en", help="for the throughput")
    parser.add_argument("--threads", help="default: all cores")
    options = parser.parse_args()
    threads = ["--threads", options.threads] if options.threads else []
    if options.scale:
        flags = threads + ["--consistent"] * options.consistent
        growth(options.data, options.scale, options.effort, flags)
    elif options.bundles:
        bundles(options.data, options.split, threads)
    elif not options.data:
        cold_start(options.against)
    else:
        throughput(options.data, options.split, ["--model", options.model, *threads])


if __name__ == "__main__":
    main()
