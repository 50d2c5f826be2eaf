"""Measure how huge files are read or refused under a 2 GB cap, and how Ctrl-C is obeyed.

python benchmarks/bad_input.py
"""

import gzip
import os
import random
import resource
import signal
import subprocess
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pyarrow
from openpyxl import Workbook
from pyarrow.parquet import write_table

MEMORY_CAP = 2_000_000_000
COMMAND = [sys.executable, "-m", "onoma", "transliterate"]
_JSON_SHAPES = {
    "people": ('{"people": [', '{{"id": {}, "name": "جمال", "tags": [[], [], []]}}', "]}"),
    "one-column": ('{"name": [', '"a"', "]}"),
    "one-item": ('[{"name": [', "[]", "]}]"),
    "one-wide-object": ("{", '"{:x}":0', "}"),
}


def workbook(path: Path, far_cell: str = "A3") -> Path:
    book = Workbook()
    book.active["A1"], book.active["A2"], book.active[far_cell] = "name", "جمال", "x"
    book.save(path)
    return path


def bad_files(folder: Path) -> list[Path]:
    with gzip.open(folder / "one-line-of-1.5-GB.txt.gz", "wb") as packed:
        packed.write(b"name\n")
        packed.writelines(b"a" * 10**6 for _ in range(1500))
    with (folder / "one-line-of-100-MB.csv").open("wb") as plain:
        plain.writelines([b"name\n", b"a," * 50_000_000])
    row = b"<row>" + b'<c t="n"><v>1</v></c>' * 1000 + b"</row>"
    with (
        zipfile.ZipFile(workbook(folder / "value-in-a-far-cell.xlsx", "XFA1048576")) as small,
        zipfile.ZipFile(folder / "20-million-cells.xlsx", "w", zipfile.ZIP_DEFLATED) as large,
    ):
        for name in small.namelist():
            head, end, tail = small.read(name).partition(b'<row r="1048576"')
            with large.open(name, "w") as part:
                part.writelines([head, *[row] * (20_000 if end else 0), end, tail])
    for name, (before, item, after) in _JSON_SHAPES.items():
        count = 48_000_000 // (len(item.format(2_000_000).encode()) + 1)
        items = ",".join(item.format(number) for number in range(count))
        (folder / f"48-MB-of-{name}.json").write_text(before + items + after, "utf-8")
    shared = pyarrow.DictionaryArray.from_arrays([0] * 3000, ["a" * 10**6])
    table = pyarrow.table({"name": shared})
    write_table(
        table, folder / "3000-rows-share-1-MB.parquet", compression="zstd", store_schema=False
    )
    return sorted(folder.iterdir())


def capped_run(options: list[str]) -> str:
    command = [*COMMAND, *options, "--threads", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=cap_memory) as run:
        said = run.stderr.read().strip() if run.stderr else ""
        used = os.wait4(run.pid, 0)[2]
    seconds, megabytes = used.ru_utime + used.ru_stime, used.ru_maxrss // 1000
    return f"{seconds:.1f} CPU s, {megabytes} MB: {said or 'read'}"


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


def seconds_to_stop(folder: Path, words: int, threads: int) -> float:
    chance = random.Random(0)

    def name() -> str:
        return " ".join("".join(chance.choices("ابتدرسكلمنوي", k=6)) for _ in range(words))

    (path := folder / "names.txt").write_text("\n".join(name() for _ in range(20_000)), "utf-8")
    options = [
        "--input",
        str(path),
        "--output",
        str(folder / "out.xlsx"),
        "--threads",
        str(threads),
    ]
    with subprocess.Popen(
        [*COMMAND, *options], preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as run:
        while run.poll() is None and not any(folder.glob(".draft-*")):
            time.sleep(0.1)
        time.sleep(3)
        started = time.perf_counter()
        run.send_signal(signal.SIGINT)
        if run.wait() != 130 or list(folder.glob("*out.xlsx")) or any(folder.glob(".draft-*")):
            raise SystemExit("the run did not stop cleanly")
    return time.perf_counter() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        # A child's peak memory starts from its parent's, so the files are made elsewhere.
        with ProcessPoolExecutor(1) as maker:
            paths = maker.submit(bad_files, folder).result()
        for path in paths:
            output = folder / f"out{'.json' if path.suffix == '.json' else '.xlsx'}"
            options = ["--input", str(path), "--column", "name", "--output", str(output)]
            print(f"{path.name}: {capped_run(options).replace(f'{temporary}/', '')}", flush=True)
            output.unlink(missing_ok=True)
        for words, threads in ((3, 2), (28, 2), (3, 1), (28, 1)):
            seconds = seconds_to_stop(folder, words, threads)
            print(f"Ctrl-C, {words} words a name, {threads} thread(s): {seconds:.2f} s", flush=True)


if __name__ == "__main__":
    main()
