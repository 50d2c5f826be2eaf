"""Accuracy on each kind of name, on names that the lexicon lacks, and with parts switched off.

python benchmarks/accuracy.py DATA_DIR [--model ar-en] [--split dev] [--effort fast]
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from onoma.bundle.loading import load_resources
from onoma.bundle.manifest import find_bundle, read_manifest
from onoma.evaluation import metrics
from onoma.evaluation.runner import loose_form
from onoma.files.pairs import NamePair, read_pairs
from onoma.rerank.names import NameRanker
from onoma.rerank.plans import EFFORTS, full_plan, network_plan
from onoma.rerank.resources import Resources
from onoma.rerank.weights import Weights
from onoma.spelling.options import SpellOptions
from onoma.spelling.speller import Speller
from onoma.training.reranker.dev_set import without_answers
from onoma.training.reranker.tuning import RememberingDecoder

SETS = ("places", "words", "world-names", "people", "arab-names", "ordinary", "vowelled")
HEADER = "| Set | Names | Top-1 | Top-5 | Far misses | Right when sure | Calibration error |"


def print_row(
    label: str, ranker: NameRanker, pairs: Sequence[NamePair], *, origin: bool = False
) -> None:
    target = ranker.resources.target
    items = [(pair.source, pair.origin if origin else "") for pair in pairs]
    results = Speller(ranker, None).results(items, SpellOptions())
    scores = [
        metrics.score_name(
            [loose_form(candidate.text, target) for candidate in result.candidates],
            [loose_form(text, target) for text in pair.targets],
        )
        for result, pair in zip(results, pairs, strict=True)
    ]
    right, five, far = (
        np.array([s[name] for s in scores]) for name in ("acc", "top_5", "far_miss")
    )
    confidence = np.array([result.candidates[0].confidence for result in results])
    shares = (right.mean(), five.mean(), far.mean(), metrics.right_when_sure(confidence, right))
    cells = " | ".join("" if share is None else f"{100 * share:.1f}" for share in shares)
    error = metrics.calibration_error(confidence, right)
    print(f"| {label} | {len(pairs)} | {cells} | {error:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--model", default="ar-en")
    parser.add_argument("--split", default="test", choices=("dev", "test"))
    parser.add_argument("--effort", default="best", choices=EFFORTS)
    parser.add_argument("--sets", nargs="+", default=SETS, choices=SETS)
    parser.add_argument("--ablate", action="store_true", help="add rows with parts switched off")
    options = parser.parse_args()
    folder = find_bundle(options.model)
    manifest = read_manifest(folder)
    resources = load_resources(folder, manifest, threads=None)
    resources = replace(resources, decoder=RememberingDecoder(resources.decoder))

    def full(own: Resources) -> NameRanker:
        return NameRanker(own, full_plan(own, options.effort), manifest.weights[options.effort])

    network = NameRanker(resources, network_plan(resources, "best"), Weights({}, {"beam_score": 1}))
    pair = f"{manifest.source.code}-{manifest.target.code}"
    print(HEADER)
    for name in options.sets:
        if not (path := options.data / pair / f"{name}.{options.split}.tsv").exists():
            continue
        pairs = list(read_pairs(path))
        print_row(f"`{name}`", full(resources), pairs)
        if pairs[0].origin:
            print_row(f"`{name}`, country given", full(resources), pairs, origin=True)
        if name == "words" and pair == "ar-en":
            answers = [text for own in pairs for text in own.targets]
            lexicon = without_answers(resources.lexicon, answers, resources.target, words=True)
            outside = [own for own in pairs if not any(map(lexicon.covers, own.targets))]
            hidden = replace(resources, lexicon=lexicon)
            print_row(f"`{name}`, hidden from the lexicon", full(hidden), outside)
        if options.ablate:
            print_row("- the network alone", network, pairs)
            blind = replace(resources, native_model=None, origin_model=None)
            print_row("- no estimated origin", full(blind), pairs)


if __name__ == "__main__":
    main()
