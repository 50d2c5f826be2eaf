"""The speed and the memory of `onoma tag`, `onoma mine` and `onoma mt repair`.

python benchmarks/text_speed.py DATA_DIR --against CHECKOUT   # another release, run alternately
python benchmarks/text_speed.py DATA_DIR --growth 3000 12000 36000    # Linux only
python benchmarks/text_speed.py DATA_DIR --long-lines
"""

import argparse
import os
import random
import re
import resource
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen

from measuring import measure_command

from onoma import Transliterator, mt
from onoma.files.lines import read_lines

HERE = Path(__file__).resolve().parents[1]
_ROWS_BETWEEN_LOOKS = 10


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
    """One run of each command in one process, over the shuffled bitext."""
    files = sorted((data / "bitext").glob("*.tsv.gz"))
    pairs = [line.text.split("\t") for path in files for line in read_lines(path)]
    random.Random(0).shuffle(pairs)
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "source.txt"), Path(folder, "target.txt")
        for side, path in enumerate(paths):
            lines = (pairs[line % len(pairs)][side] + "\n" for line in range(max(sizes)))
            path.write_text("".join(lines), "utf-8")
        for name, command in commands(*paths).items():
            peaks = peaks_by_line(name, [*command, "--threads", "1"])
            for size in sizes:
                peak = max(megabytes for line, megabytes in peaks.items() if line <= size)
                print(f"{name}, {size} lines: {peak:.0f} MB", flush=True)


def peaks_by_line(name: str, command: list[str]) -> dict[int, float]:
    """The most resident megabytes up to each line of the input that the command has reached."""
    peaks = {0: 0.0}
    # Repair holds its output back until the end, but reports its changes as it goes.
    output, errors = (DEVNULL, PIPE) if name == "repair" else (PIPE, DEVNULL)
    with Popen(command, stdout=output, stderr=errors) as child:
        for count, row in enumerate(child.stdout or child.stderr or (), 1):
            number = re.match(rb"(?:onoma: line )?(\d+)", row)
            if count % _ROWS_BETWEEN_LOOKS == 0 and (number or name == "tag"):
                # Linux keeps the peak itself, so none is missed between two looks.
                status = Path(f"/proc/{child.pid}/status").read_text()
                if peak := re.search(r"VmHWM:\s*(\d+)", status):
                    peaks[int(number[1]) if number else count] = int(peak[1]) * 1024 / 1e6
    if child.returncode:
        raise SystemExit(f"{' '.join(command)} failed")
    return peaks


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
