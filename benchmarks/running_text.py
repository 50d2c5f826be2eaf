"""The accuracy of the miner and the tagger.

python benchmarks/running_text.py DATA_DIR
"""

import argparse
import re
from pathlib import Path

import numpy as np

from onoma import Transliterator
from onoma.files.lines import read_lines
from onoma.language.tokens import tokenise
from onoma.text.entities import parse_entities
from onoma.text.finder import finder_of
from onoma.text.linker import Linker
from onoma.text.markup import INSIDE, OTHER, PERSON, Marked, MarkedSpan, labelled, read_entities
from onoma.training.tagger.settling import Settler
from onoma.transliterator import model_of

# The shipped tagger learned from the lines of ntrex128 before this one.
HELD_OUT_FROM = 1000


def lines_of(path: Path) -> list[str]:
    return [line.text for line in read_lines(path)]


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
    """Established places are tagged, and the miner marks only those that English spells alike."""
    resources, tagger = model_of(model).resources, finder_of(model_of(model)).tagger
    rows = (line.split("\t") for line in lines_of(data / "lexicon" / "established.tsv.gz"))
    places = [(row[1], row[2]) for row in rows if row[0] in ("ar", "Arab") and row[3] != "region"]
    settler = Settler(resources.source, resources.target, places)
    linker, outcomes = Linker(resources), []
    for line in lines_of(data / "bitext" / "ntrex128.tsv.gz")[HELD_OUT_FROM:]:
        source, target = line.split("\t")
        spans = [
            MarkedSpan(*link[:3]) for link in linker.link(source, target) if link.kind == "name"
        ]
        marked = Marked(source, spans, translation=target)
        tokens, labels = settler.mined(marked, labelled(marked, resources.source))
        for verdict, label in zip(tagger.judge(tokens), labels, strict=True):
            outcomes.append((verdict.probability >= tagger.header.threshold, label != OTHER))
    tagged, wanted = np.array(outcomes).T
    right = 100 * (tagged & wanted).sum()
    print(
        f"tagger on ntrex128: P {right / tagged.sum():.1f}, R {right / wanted.sum():.1f}, "
        f"F {2 * right / (tagged.sum() + wanted.sum()):.1f}"
    )
    people, others = list[bool](), list[bool]()
    for tokens, labels in read_entities(data / "ner" / "anercorp.test.txt", resources.source):
        for token, verdict, label in zip(tokens, tagger.judge(tokens), labels, strict=True):
            if token.key and label in (PERSON, INSIDE, OTHER):
                is_tagged = verdict.probability >= tagger.header.threshold
                (others if label == OTHER else people).append(is_tagged)
    print(
        f"tagger on ANERcorp: {100 * np.mean(people):.1f}% of person words "
        f"and {100 * np.mean(others):.2f}% of O words tagged"
    )


def arab_names(model: Transliterator) -> None:
    words, whole = [], []
    for line in lines_of(Path(__file__).with_name("arab_names.txt")):
        if not line.startswith("#"):
            text = line.replace("[", "").replace("]", "")
            spans = [(n.start - len(n.prefix), n.start, n.end) for n in model.tag(text).names]
            for number, name in enumerate(re.finditer(r"\[(.*?)\]", line)):
                start, end = (offset - 2 * number - 1 for offset in name.span(1))
                whole.append(any(span[1:] == (start, end) for span in spans))
                for word in re.finditer(r"\S+", name[1]):
                    words.append(any(a < start + word.end() <= b for a, _, b in spans))
    print(
        f"tagger on Arab names: {100 * np.mean(words):.1f}% of {len(words)} person words tagged, "
        f"and {100 * np.mean(whole):.1f}% of {len(whole)} names with their exact bounds"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--model", default="ar-en")
    parser.add_argument("--tagger", type=Path)
    options = parser.parse_args()
    model = Transliterator.load(options.model, tagger=options.tagger)
    miner_recall(model, options.data)
    tagger_accuracy(model, options.data)
    arab_names(model)


if __name__ == "__main__":
    main()
