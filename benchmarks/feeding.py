"""What it costs one process to prepare its batches, alone and as one of eight.

python benchmarks/feeding.py NAMES.db [--batch-size N]

Make the database with `onoma data names`. Times are CPU time, so a busy machine does not count.
"""

import argparse
import time
from collections import deque
from itertools import islice
from pathlib import Path
from statistics import median

from onoma.data.database import NamesDatabase
from onoma.neural.settings import TrainingSettings
from onoma.training.network.examples import TrainingExamples
from onoma.training.network.records import build_vocabulary
from onoma.training.network.sampling import BATCHES_PER_BLOCK, Position

_BATCHES = 5 * BATCHES_PER_BLOCK
_REPEATS = 5
_MOST_RATIO = 1.3


def milliseconds(examples: TrainingExamples, position: Position, batches: int) -> float:
    started = time.process_time()
    deque(islice(examples.batches(position, position.processes - 1), batches), maxlen=0)
    return 1000 * (time.process_time() - started)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("database", type=Path)
    parser.add_argument("--batch-size", type=int, default=512)
    options = parser.parse_args()
    size, database = options.batch_size, NamesDatabase.load(options.database)
    settings = TrainingSettings(
        batch_size=size, tasks={"forward": 0.45, "channel": 0.35, "backwards": 0.2}
    )
    vocabulary, started = build_vocabulary(database, ()), time.process_time()
    examples = TrainingExamples(database, vocabulary, settings, seed=1)
    print(f"encoding {len(database.words):,} pairs, once: {time.process_time() - started:.1f} s")
    costs: dict[int, list[float]] = {1: [], 8: []}
    for _ in range(_REPEATS):
        for processes, own in costs.items():
            own.append(milliseconds(examples, Position(0, 0, processes, size), _BATCHES) / _BATCHES)
    alone, of_eight = map(median, costs.values())
    for label, cost in (("alone", alone), ("as one of 8", of_eight)):
        print(f"{label}: {cost:.2f} ms a batch, {1000 * size / cost:,.0f} examples a second")
    for done in (0, 10**6):
        first = milliseconds(examples, Position(batch_size=size).after(done), 1)
        print(f"first batch after {done:,} earlier ones: {first:.0f} ms")
    print(f"8 processes against 1: {of_eight / alone:.2f}x")
    if of_eight / alone > _MOST_RATIO:
        raise SystemExit(f"that is over {_MOST_RATIO}x")


if __name__ == "__main__":
    main()
