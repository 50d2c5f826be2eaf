"""The time, memory and accuracy of `onoma match --duplicates` on a made list.

python benchmarks/duplicates.py DATA_DIR [--names 100000] [--languages ar ru zh ko]

People are made from each language's given names and surnames, and half are in Latin letters. A
tenth are in the list twice: in the other script, or with the surname first and by another
convention. Two people count as one if they are written alike in some way. Any other pair that is
found counts as wrong.
"""

import argparse
import csv
import gzip
import random
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, combinations
from pathlib import Path
from typing import NamedTuple

import psutil
from anyascii import anyascii
from rapidfuzz.fuzz import ratio

from onoma.files.pairs import read_pairs
from onoma.language.own_names import own_naming
from onoma.language.parts import GIVEN, SURNAME
from onoma.language.profile import TextPair, load_profile

REPEATED = 0.1
LATIN_SHARE = 0.5
LANGUAGES = ("ar", "ru", "zh", "ko")


class Person(NamedTuple):
    own: str
    latin: list[TextPair]
    """The given name and the surname, by two conventions."""


class Natives:
    """A language's given names and surnames, as often as its people bear them."""

    def __init__(self, data: Path, code: str) -> None:
        self._naming, self._stock = own_naming(load_profile(code)), defaultdict(list)
        with gzip.open(data / f"{code}-en" / "native-names.tsv.gz", "rt", encoding="utf-8") as file:
            for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
                if row["gender"] != "f":
                    self._stock[row["kind"]].append((row["source"], float(row["count"] or 1e-3)))
        self._sums = {k: [*accumulate(n for _, n in own)] for k, own in self._stock.items()}

    def person(self, rng: random.Random) -> Person:
        given, surname = (
            rng.choices(self._stock[kind], cum_weights=self._sums[kind])[0][0]
            for kind in (GIVEN, SURNAME)
        )
        latin = [
            (
                own.spelled(given.lower(), GIVEN).title(),
                own.spelled(surname.lower(), SURNAME).title(),
            )
            for own in rng.choices(self._naming.conventions, k=2)
        ]
        return Person(surname + given if self._naming.has_surnames else f"{given} {surname}", latin)


class Arabs:
    """Each has one real name's first word and another's last."""

    def __init__(self, data: Path) -> None:
        columns = {"source": "arabic", "target": "latin"}
        pairs = read_pairs(data / "ar-en" / "train.people.tsv.gz", columns=columns)
        names = ((pair.source.split(), pair.targets[0].split()) for pair in pairs)
        self._names = [
            (own, latin)
            for own, latin in names
            # Some rows are aliases, and not spellings.
            if len(own) == len(latin) == 2 and all(map(_look_alike, own, latin))
        ]

    def person(self, rng: random.Random) -> Person:
        (first, given), (last, surname) = rng.choices(self._names, k=2)
        return Person(f"{first[0]} {last[1]}", [(given[0], surname[1])] * 2)


def _look_alike(arabic: str, latin: str) -> bool:
    return ratio(*(re.sub("[aeiouwy`']", "", anyascii(w).lower()) for w in (arabic, latin))) > 60


def made_rows(data: Path, languages: list[str], count: int) -> Iterator[tuple[str, Person]]:
    rng = random.Random(0)
    peoples = [Arabs(data) if code == "ar" else Natives(data, code) for code in languages]
    while count > 0:
        person = rng.choice(peoples).person(rng)
        ways = [person.own, " ".join(person.latin[0]), "{1}, {0}".format(*person.latin[1]).upper()]
        first = ways.pop(rng.random() < LATIN_SHARE)
        rows = [first, *[rng.choice(ways)] * (rng.random() < REPEATED)][:count]
        yield from ((row, person) for row in rows)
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
    parser.add_argument("--languages", nargs="+", default=LANGUAGES)
    parser.add_argument("--threads", default="2")
    parser.add_argument("--errors", type=int, default=0, metavar="N")
    options = parser.parse_args()
    rows = list(made_rows(options.data, options.languages, options.names))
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
        for name in {person.own, *map(" ".join, person.latin)}:
            alike[name.lower()].append(number)
    found, true = (
        {p for own in some.values() for p in combinations(own, 2)} for some in (groups, alike)
    )
    processor = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    right = len(found & true)
    print(f"{len(rows)} names: {seconds:.0f} s, {processor:.0f} CPU s, {megabytes:.0f} MB")
    print(f"pair precision {right / len(found):.1%}, recall {right / len(true):.1%}")
    print(f"the largest group has {max(map(len, groups.values()))} rows")
    for label, wrong in (("wrong", found - true), ("missed", true - found)):
        for first, second in random.sample(sorted(wrong), min(options.errors, len(wrong))):
            print(f"  {label}: {rows[first][0]} | {rows[second][0]}")


if __name__ == "__main__":
    main()
