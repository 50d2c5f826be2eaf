"""What the English lexicon adds to a user's own pair: one network, ranked with it and without.

python benchmarks/own_pair.py DATA_DIR PAIR [--pairs N] [--steps N]

It learns from a sample of PAIR/train.tsv.gz, is tuned on people.dev.tsv and scored on
people.test.tsv.
"""

import argparse
import logging
import random
import tempfile
from pathlib import Path

from msgspec.structs import replace

from onoma.bundle.manifest import read_manifest
from onoma.files.pairs import read_pairs
from onoma.neural.settings import NetworkSettings, TrainingSettings
from onoma.training.recipe import recipe_for_pairs
from onoma.training.run import Job, run_job, train
from onoma.training.splits import write_pairs
from onoma.training.stages import stages_of
from onoma.training.tables.english_lexicon import lender_for

_DEV_NAMES = 300
_NETWORK = NetworkSettings(width=64, feedforward=192, encoder_layers=2, decoder_layers=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("pair")
    parser.add_argument("--pairs", type=int, default=15_000)
    parser.add_argument("--steps", type=int, default=800)
    options = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    data = options.data.resolve() / options.pair
    rows = random.Random(0).sample(list(read_pairs(data / "train.tsv.gz")), options.pairs)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        # With no origins, both runs have the same tokens and can share the network.
        write_pairs(folder / "pairs.tsv", [row._replace(origin="") for row in rows])
        write_pairs(folder / "dev.tsv", list(read_pairs(data / "people.dev.tsv"))[:_DEV_NAMES])
        recipe = replace(
            recipe_for_pairs(folder / "pairs.tsv", fine_tuning=False),
            engines=("full",),
            dev=(str(folder / "dev.tsv"),),
            test=(str(data / "people.test.tsv"),),
            network=_NETWORK,
            training=TrainingSettings(
                steps=options.steps,
                batch_size=128,
                learning_rate=0.01,
                dropout=0,
                evaluations=4,
                threads=1,
            ),
        )
        train(replace(recipe, english_lexicon=False), folder / "without")
        stages = tuple(stage for stage in stages_of(recipe) if stage != "network")
        job = Job(recipe, folder / "with", stages, folder / "without", lender_for(recipe))
        run_job(job, discard_work=False)
        for name in ("without", "with"):
            (scores,) = read_manifest(folder / name).scores.values()
            first, five = (100 * scores["loose"][key]["value"] for key in ("acc", "top_5"))
            print(f"{name}: top-1 {first:.1f}, top-5 {five:.1f} on {scores['names']} names")


if __name__ == "__main__":
    main()
