"""The time, memory and accuracy of `onoma match --duplicates` on a made list.

python benchmarks/duplicates.py DATA_DIR [--names 100000] [--pairs ar-en ru-en ...]

Each person has one real name's first word and another's last, from the training pairs. A tenth are in
the list twice: in the other script, or with the surname first. Two people count as one if they are
written alike in either script, and any other pair that is found counts as wrong.
"""

import argparse
import csv
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

import psutil

from onoma.files.pairs import read_pairs
from onoma.language.profile import TextPair

REPEATED = 0.1
LATIN_SHARE = 0.5
PAIRS = ("ar-en", "ru-en", "ko-en")


def real_names(folder: Path) -> list[tuple[TextPair, TextPair]]:
    """The first and the last word of each name of two, in both scripts."""
    is_arabic = folder.name == "ar-en"
    path = folder / ("train.people.tsv.gz" if is_arabic else "train.tsv.gz")
    columns = {"source": "arabic", "target": "latin"} if is_arabic else {}
    found = []
    for pair in read_pairs(path, columns=columns):
        own, latin = pair.source.split(), pair.targets[0].split()
        is_person = is_arabic or not pair.origin
        if is_person and len(own) == len(latin) == 2 and "".join([*own, *latin]).isalpha():
            found.append(((own[0], latin[0]), (own[1], latin[1])))
    return found


def made_rows(data: Path, pairs: list[str], count: int) -> Iterator[tuple[str, TextPair]]:
    """Each row, with its person in both scripts."""
    rng, stocks = random.Random(0), [real_names(data / pair) for pair in pairs]
    while count > 0:
        stock = rng.choice(stocks)
        given, surname = rng.choice(stock)[0], rng.choice(stock)[1]
        person = f"{given[0]} {surname[0]}", f"{given[1]} {surname[1]}"
        first = int(rng.random() < LATIN_SHARE)
        rows = [person[first]]
        if rng.random() < REPEATED:
            rows.append(rng.choice([person[1 - first], f"{surname[1].upper()}, {given[1]}"]))
        yield from ((row, person) for row in rows[:count])
        count -= len(rows)


def timed(command: list[str]) -> tuple[float, float]:
    """Seconds, and the most megabytes that its processes held together."""
    started, most = time.monotonic(), 0.0
    process = psutil.Process((running := subprocess.Popen(command)).pid)
    while running.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            most = max(most, sum(own.memory_full_info().pss for own in family) / 1e6)
        except psutil.Error:
            pass
        time.sleep(2)
    if running.returncode:
        raise SystemExit("the command failed")
    return time.monotonic() - started, most


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--names", type=int, default=100_000)
    parser.add_argument("--pairs", nargs="+", default=PAIRS)
    parser.add_argument("--threads", default="2")
    parser.add_argument("--errors", type=int, default=0, metavar="N")
    options = parser.parse_args()
    rows = list(made_rows(options.data, options.pairs, options.names))
    with tempfile.TemporaryDirectory() as folder:
        listed, output = Path(folder, "names.csv"), Path(folder, "groups.csv")
        with listed.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("id", "name"), *enumerate(row for row, _ in rows)])
        arguments = f"match --model auto --duplicates --keep id --threads {options.threads}".split()
        files = ["--list", str(listed), "--output", str(output)]
        seconds, megabytes = timed([sys.executable, "-m", "onoma", *arguments, *files])
        groups = defaultdict(list)
        for record in csv.DictReader(output.read_text("utf-8-sig").splitlines()):
            groups[record["group"]].append(int(record["id"]))
    alike = defaultdict(list)
    for number, (_, person) in enumerate(rows):
        for name in person:
            alike[name.lower()].append(number)
    found, true = (
        {p for own in some.values() for p in combinations(own, 2)} for some in (groups, alike)
    )
    processor = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    print(
        f"{len(rows)} names: {seconds:.0f} s, {processor:.0f} CPU s, {megabytes:.0f} MB; pair precision "
        f"{len(found & true) / len(found):.1%}, recall {len(found & true) / len(true):.1%}; "
        f"the largest group has {max(map(len, groups.values()))} rows"
    )
    for label, wrong in (("wrong", found - true), ("missed", true - found)):
        for first, second in random.sample(sorted(wrong), min(options.errors, len(wrong))):
            print(f"  {label}: {rows[first][0]} | {rows[second][0]}")


if __name__ == "__main__":
    main()
