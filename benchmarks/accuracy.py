"""The ablation table, and the accuracy on names that the lexicon lacks.

    python benchmarks/accuracy.py DATA_DIR

Each row's weights are tuned anew on every fourth dev name. The figures come from the test files.
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from onoma.evaluation.metrics import calibration_error
from onoma.files.pairs import NamePair, read_pairs
from onoma.model.bundle import find_bundle, load_resources, read_manifest
from onoma.model.reading import Reader
from onoma.rerank.confidence import Calibration
from onoma.rerank.names import NameRanker, Request
from onoma.rerank.plans import full_plan, network_plan
from onoma.rerank.weights import Weights
from onoma.training.reranker.dev_set import read_cases, without_answers
from onoma.training.reranker.tuning import RememberingDecoder, Tuner

DEV_STEP = 4
SETS = ("words", "world-names", "arab-names")
STEPS = {
    "origin": "+ origin",
    "channel": "+ channel score",
    "frequency": "+ frequency and attested pairs",
    "index": "+ skeleton index",
    "rules": "+ rule costs",
    "names": "+ whole-name look-up",
}


def outcomes(ranker: NameRanker, pairs: Sequence[NamePair]) -> tuple[float, float]:
    """Loose top-1 accuracy and calibration error. A line that is not one name counts as wrong."""
    reader, target = Reader(ranker.resources), ranker.resources.target
    requests = {
        row: Request(segments[0], pair.origin)
        for row, pair in enumerate(pairs)
        if len(segments := reader.read(pair.source).spelled.names) == 1
        and isinstance(segments[0], tuple)
    }
    calibration = Calibration(ranker)
    right, confidence = np.zeros((2, len(pairs)))
    for row, ranked in zip(requests, ranker.rank(list(requests.values())), strict=True):
        right[row] = "".join(ranked.paths[0].keys) in map(target.key, pairs[row].targets)
        confidence[row] = calibration.confidences(ranked)[0]
    return float(right.mean()), calibration_error(confidence, right)


def print_row(label: str, ranker: NameRanker, tests: Sequence[Sequence[NamePair]]) -> None:
    cells = (f"{100 * outcomes(ranker, pairs)[0]:.1f}" for pairs in tests)
    print(f"| {label} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--model", default="ar-en")
    parser.add_argument("--split", default="test", choices=("dev", "test"))
    parser.add_argument("--skip-ablation", action="store_true")
    options = parser.parse_args()
    folder = find_bundle(options.model)
    manifest = read_manifest(folder)
    resources = load_resources(folder, manifest, threads=None)
    resources = replace(resources, decoder=RememberingDecoder(resources.decoder))
    dev, tests = (
        [list(read_pairs(options.data / "ar-en" / f"{name}.{split}.tsv")) for name in SETS]
        for split in ("dev", options.split)
    )
    network = NameRanker(resources, network_plan(resources, "best"), Weights({}, {"beam_score": 1}))

    print("| Answers hidden | Names | Network alone | Full system | Calibration error |")
    for name, pairs in zip(SETS, tests, strict=True):
        references = [reference for pair in pairs for reference in pair.targets]
        hidden = replace(
            resources,
            lexicon=without_answers(resources.lexicon, references, resources.target, words=True),
        )
        outside = [pair for pair in pairs if not any(map(hidden.lexicon.covers, pair.targets))]
        accuracy, error = outcomes(
            NameRanker(hidden, full_plan(hidden, "best"), manifest.weights["best"]), outside
        )
        alone = outcomes(network, outside)[0]
        figures = f"{100 * alone:.1f} | {100 * accuracy:.1f} | {error:.2f}"
        print(f"| `{name}` | {len(outside)} | {figures} |", flush=True)
    if options.skip_ablation:
        return

    print(f"\n| System | {' | '.join(SETS)} |")
    print_row("Network alone", network, tests)
    cases = read_cases((pair for pairs in dev for pair in pairs[::DEV_STEP]), resources)
    hidden_share = manifest.recipe["reranker"]["hidden_share"]
    ablations = {label: list(STEPS)[: step + 1] for step, label in enumerate(STEPS.values())}
    ablations["All but origin"] = list(STEPS)[1:]
    for label, parts in ablations.items():
        weights = Tuner(resources, cases, "best", parts).tune(hidden_share)
        print_row(label, NameRanker(resources, full_plan(resources, "best", parts), weights), tests)


if __name__ == "__main__":
    main()
