"""Long lists that repeat their words, through the command or through Spark.

python benchmarks/long_lists.py DATA --against RELEASE    # a folder that holds an older `onoma`
python benchmarks/long_lists.py DATA --names 1000000 [--spark]

Each name is three of 1,400 words of `ar-en/arab-names.dev`, all equally likely.
"""

import argparse
import random
import tempfile
import time
from pathlib import Path

from speed import COMMAND, measure_command

import onoma
from onoma.files.pairs import read_pairs

WORDS, WORDS_IN_A_NAME = 1400, 3


def write_names(data: Path, path: Path, count: int) -> None:
    people = (pair.source.split() for pair in read_pairs(data / "ar-en" / "arab-names.dev.tsv"))
    rng = random.Random(0)
    words = rng.sample([*{word: None for name in people for word in name if len(word) > 2}], WORDS)
    with path.open("w", encoding="utf-8") as lines:
        for _ in range(count):
            print(*rng.choices(words, k=WORDS_IN_A_NAME), file=lines)


def through_spark(path: Path, cores: int, nbest: int) -> None:
    from pyspark.sql import SparkSession

    from onoma.spark import transliterate_udf

    started = time.perf_counter()
    builder = SparkSession.builder.master(f"local[{cores}]").config("spark.ui.enabled", "false")
    for setting in ("spark.driver.host", "spark.driver.bindAddress"):
        builder = builder.config(setting, "127.0.0.1")
    spark, written = builder.getOrCreate(), str(path.with_name("spelled"))
    spell = transliterate_udf(onoma.Transliterator.load("ar-en"), nbest=nbest)
    names = spark.read.text(str(path)).repartition(cores)
    names.select("value", spell("value").alias("onoma")).write.parquet(written)
    seconds = time.perf_counter() - started
    rows = spark.read.parquet(written).where("onoma.spelling is not null").count()
    print(f"Spark, local[{cores}]: {rows} names spelled in {seconds:.0f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--names", type=int, default=30_000)
    parser.add_argument("--against", type=Path, metavar="RELEASE")
    parser.add_argument("--spark", action="store_true")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--nbest", type=int, default=1)
    parser.add_argument("--effort", default="best", help="of the command")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "names.txt"
        write_names(options.data, path, options.names)
        if options.spark:
            through_spark(path, options.threads, options.nbest)
            return
        flags = [f"--{name}={getattr(options, name)}" for name in ("threads", "nbest", "effort")]
        command = [*COMMAND, *flags, "--input", str(path)]
        own = measure_command(command)
        print(f"{options.names} names: {own}", flush=True)
        if options.against:
            release = measure_command(command, release=options.against)
            print(f"the release: {release}, {release.seconds / own.seconds:.1f} times as long")


if __name__ == "__main__":
    main()
