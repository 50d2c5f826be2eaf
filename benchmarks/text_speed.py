"""The speed and the memory of `onoma tag`, `onoma mine` and `onoma mt repair`.

python benchmarks/text_speed.py DATA_DIR --against CHECKOUT   # another release, run alternately
python benchmarks/text_speed.py DATA_DIR --growth 3000 12000 35000
python benchmarks/text_speed.py DATA_DIR --long-lines
"""

import argparse
import os
import random
import resource
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path

from measuring import measure_command

from onoma import Transliterator, mt
from onoma.files.lines import read_lines

HERE = Path(__file__).resolve().parents[1]


def commands(source: Path, translations: Path) -> dict[str, list[str]]:
    arguments = {
        "tag": ["tag", "--input", source],
        "mine": ["mine", source, translations],
        "repair": ["mt", "repair", "--source", source, "--hypothesis", translations],
    }
    return {
        name: [sys.executable, "-m", "onoma", *map(str, own)] for name, own in arguments.items()
    }


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def compare(flores: Path, other: Path, rounds: int) -> None:
    """Whole commands, with their start-up, on the 997 sentences."""
    own = commands(flores / "source.ar", flores / "opusmt.en")
    for name in ["tag", "repair"] * rounds:
        times = []
        for checkout in (other, HERE):
            os.environ["PYTHONPATH"], before = str(checkout), cpu_seconds()
            with chdir(checkout):
                times.append((measure_command(own[name])[0], cpu_seconds() - before))
        (old, old_cpu), (new, new_cpu) = times
        print(
            f"{name}: {old:.1f} s to {new:.1f} s, {old / new:.2f}x; "
            f"CPU {old_cpu:.1f} s to {new_cpu:.1f} s, {old_cpu / new_cpu:.2f}x",
            flush=True,
        )


def growth(data: Path, sizes: list[int]) -> None:
    files = sorted((data / "bitext").glob("*.tsv.gz"))
    pairs = [line.text.split("\t") for path in files for line in read_lines(path)]
    random.Random(0).shuffle(pairs)
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "source.txt"), Path(folder, "target.txt")
        for size in sizes:
            for side, path in enumerate(paths):
                lines = (pairs[line % len(pairs)][side] + "\n" for line in range(size))
                path.write_text("".join(lines), "utf-8")
            for name, command in commands(*paths).items():
                seconds, megabytes = measure_command(command)
                print(
                    f"{name}, {size} lines: {size / seconds:.0f}/s, {megabytes:.0f} MB", flush=True
                )


def long_lines(flores: Path) -> None:
    """One line of names and nothing else, each time with new ones."""
    rows = [
        line.text.split("\t")
        for line in read_lines(flores.parents[1] / "ar-en" / "world-names.dev.tsv")
    ]
    model, names = Transliterator.load(threads=1), iter(rows[1:])
    for count in (5, 80, 160, 320):
        sources, targets = zip(*(next(names)[:2] for _ in range(count)), strict=True)
        source, started = "، ".join(sources), time.process_time()
        mt.repair(model, [source], [", ".join(target.split("|")[0] for target in targets)])
        print(f"{count} names, {len(source)} characters: {time.process_time() - started:.1f} CPU s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--growth", type=int, nargs="+", metavar="LINES")
    parser.add_argument("--long-lines", action="store_true")
    options = parser.parse_args()
    flores = options.data.resolve() / "mt" / "flores-dev"
    if options.against:
        compare(flores, options.against.resolve(), options.rounds)
    if options.growth:
        growth(options.data, options.growth)
    if options.long_lines:
        long_lines(flores)


if __name__ == "__main__":
    main()
