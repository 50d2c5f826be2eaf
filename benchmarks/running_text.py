"""Accuracy, speed and memory of the miner and the tagger, and the ROC AUC of pair scoring.

python benchmarks/running_text.py DATA_DIR
"""

import argparse
import random
import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import measure_command

from onoma import Transliterator
from onoma.evaluation.newa import parse_entities
from onoma.files.lines import read_lines
from onoma.files.pairs import read_pairs
from onoma.language.tokens import tokenise
from onoma.mining.linker import Linker
from onoma.tagging.finder import finder_of
from onoma.tagging.markup import ANY_NAME, OTHER, Marked, Span, labelled, read_entities
from onoma.training.matching import look_alike
from onoma.transliterator import model_of

# The shipped tagger learned from the lines of ntrex128 before this one.
HELD_OUT_FROM = 1000
SMALL_INPUT = 3500


def lines_of(path: Path) -> list[str]:
    return [line.text for line in read_lines(path)]


def pair_scoring(model: Transliterator, data: Path) -> None:
    resources, rng = model_of(model).resources, random.Random(0)
    same, different = [], []
    for pair in read_pairs(data / "ar-en" / "words.test.tsv"):
        if other := look_alike(
            resources, pair.source, map(resources.target.key, pair.targets), rng
        ):
            scores = {
                m.index: m.probability for m in model.match(pair.source, [pair.targets[0], other])
            }
            same.append(scores[0])
            different.append(scores[1])
    area = (np.sign(np.subtract.outer(same, different)).mean() + 1) / 2
    print(f"pair scoring: ROC AUC {area:.3f} on {len(same)} pairs, each with one look-alike")


def miner_recall(model: Transliterator, data: Path) -> None:
    resources = model_of(model).resources
    linker, found = Linker(resources), []
    files = (
        lines_of(data / "mt" / "pud" / name) for name in ("source.ar", "reference.en", "names.tsv")
    )
    sources, references, names = files
    for source, reference, entities in zip(sources, references, parse_entities(names), strict=True):
        linked = " ".join(
            reference[k.target_start : k.target_end] for k in linker.link(source, reference)
        )
        keys = {token.key for token in tokenise(linked, resources.target)}
        for entity in (entity for entity in entities if entity.type == "PER"):
            found += [
                t.key in keys for t in tokenise(entity.spellings[0], resources.target) if t.key
            ]
    print(f"miner: recall {100 * np.mean(found):.1f} of {len(found)} PER words")


def tagger_accuracy(model: Transliterator, data: Path) -> None:
    resources, tagger = model_of(model).resources, finder_of(model_of(model)).tagger
    linker, outcomes = Linker(resources), []
    for line in lines_of(data / "bitext" / "ntrex128.tsv.gz")[HELD_OUT_FROM:]:
        source, target = line.split("\t")
        spans = [Span(*link[:3]) for link in linker.link(source, target) if link.kind == "name"]
        tokens, labels = labelled(Marked(source, spans), resources.source)
        for verdict, label in zip(tagger.judge(tokens), labels, strict=True):
            tagged = verdict.probability >= tagger.header.threshold
            outcomes.append((tagged, label != OTHER, tagged and label == str(len(verdict.prefix))))
    tagged, wanted, exact = np.array(outcomes).T
    right = (tagged & wanted).sum()
    precision, recall = 100 * right / tagged.sum(), 100 * right / wanted.sum()
    f, with_prefix = (200 * hits / (tagged.sum() + wanted.sum()) for hits in (right, exact.sum()))
    print(
        f"tagger on ntrex128: P {precision:.1f}, R {recall:.1f}, F {f:.1f}; "
        f"F {with_prefix:.1f} with the prefix"
    )
    by_label: dict[str, list[bool]] = {ANY_NAME: [], OTHER: []}
    for tokens, labels in read_entities(data / "ner" / "anercorp.test.txt", resources.source):
        for token, verdict, label in zip(tokens, tagger.judge(tokens), labels, strict=True):
            if token.key and label in by_label:
                by_label[label].append(verdict.probability >= tagger.header.threshold)
    people, others = (100 * np.mean(by_label[label]) for label in (ANY_NAME, OTHER))
    print(f"tagger on ANERcorp: {people:.1f}% of person words and {others:.2f}% of O words tagged")


def throughput(data: Path, options: list[str]) -> None:
    pairs = [line for path in sorted((data / "bitext").glob("*.tsv.gz")) for line in lines_of(path)]
    random.Random(0).shuffle(pairs)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "input.txt"
        for size in (SMALL_INPUT, 10 * SMALL_INPUT):
            for command, cut in ((["mine"], None), (["tag", "--input"], 1)):
                lines = ("\t".join(pair.split("\t")[:cut]) + "\n" for pair in pairs[:size])
                path.write_text("".join(lines), "utf-8")
                seconds, megabytes = measure_command(
                    [sys.executable, "-m", "onoma", *command, str(path), *options]
                )
                print(f"{command[0]}, {size} lines: {size / seconds:.0f}/s, {megabytes:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--model", default="ar-en")
    parser.add_argument("--skip-speed", action="store_true")
    options = parser.parse_args()
    model = Transliterator.load(options.model)
    for measure in (miner_recall, tagger_accuracy, pair_scoring):
        measure(model, options.data)
    if not options.skip_speed:
        throughput(options.data, ["--model", options.model])


if __name__ == "__main__":
    main()
