"""Fit a bundle's matching weights again, and leave the rest of it as it is.

python -m onoma.training.matching_refit BUNDLE_FOLDER HELD_OUT_PAIRS ...
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from onoma.bundle.loading import load_resources
from onoma.bundle.manifest import read_manifest, verify, write_manifest
from onoma.errors import OnomaError
from onoma.files.pairs import read_pairs
from onoma.training.matching import fit_matching


def refit(folder: Path, files: Sequence[Path]) -> None:
    manifest = read_manifest(folder)
    verify(folder, manifest)
    pairs = [(p.source, text) for path in files for p in read_pairs(path) for text in p.targets]
    weights = fit_matching(load_resources(folder, manifest, threads=None), pairs, {})
    write_manifest(folder, replace(manifest, matching=weights))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("files", type=Path, nargs="+", help="pairs that it was not trained on")
    try:
        refit(**vars(parser.parse_args()))
    except OnomaError as error:
        parser.exit(1, f"error: {error}\n")
