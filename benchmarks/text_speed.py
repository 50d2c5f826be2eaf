"""The speed and the memory of `onoma tag`, `onoma mine` and `onoma mt repair`.

python benchmarks/text_speed.py DATA_DIR
python benchmarks/text_speed.py DATA_DIR --growth 3000 12000 36000    # Linux only
python benchmarks/text_speed.py DATA_DIR --long-lines
python benchmarks/text_speed.py DATA_DIR --every-pair
"""

import argparse
import random
import re
import sys
import tempfile
import time
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen

from flores import PAIRS
from speed import measure_command

from onoma import Transliterator, mt
from onoma.files.lines import read_lines

_ROWS_BETWEEN_LOOKS = 10


def commands(source: Path, translations: Path) -> dict[str, list[str]]:
    arguments = {
        "tag": ["tag", "--input", source],
        "mine": ["mine", source, translations],
        "repair": ["mt", "repair", "--source", source, "--hypothesis", translations],
    }
    return {
        name: [sys.executable, "-m", "onoma", *map(str, own), "--threads", "1"]
        for name, own in arguments.items()
    }


def whole_commands(flores: Path) -> None:
    """On the 997 sentences, with start-up."""
    for name, command in commands(flores / "source.ar", flores / "opusmt.en").items():
        cost = measure_command(command)
        print(f"{name}: {cost.cpu_seconds:.1f} CPU s, {cost.megabytes:.0f} MB", flush=True)


def every_pair(flores: Path) -> None:
    """Repair of Bergamot's output, which every pair has, with start-up."""
    seconds = {}
    for pair in PAIRS:
        folder, (source, target) = flores / pair.replace("ar-en", ""), pair.split("-")
        command = commands(folder / f"source.{source}", folder / f"bergamot.{target}")["repair"]
        seconds[pair] = own = measure_command([*command, "--model", pair]).cpu_seconds
        print(
            f"{pair}: {own:.1f} CPU s, {seconds['ar-en'] / own:.2f} of Arabic's speed", flush=True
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
            peaks = peaks_by_line(name, command)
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
    parser.add_argument("--growth", type=int, nargs="+", metavar="LINES")
    parser.add_argument("--long-lines", action="store_true")
    parser.add_argument("--every-pair", action="store_true")
    options = parser.parse_args()
    flores = options.data.resolve() / "mt" / "flores-dev"
    if options.growth:
        growth(options.data, options.growth)
    elif options.long_lines:
        long_lines(flores)
    elif options.every_pair:
        every_pair(flores)
    else:
        whole_commands(flores)


if __name__ == "__main__":
    main()
