"""The accuracy of the miner and the taggers.

python benchmarks/running_text.py DATA_DIR [--pairs ru-en ...]
"""

import argparse
import re
from pathlib import Path

import numpy as np
from flores import PAIRS, flores_names, lines_of, read_set

from onoma import Transliterator
from onoma.language.analyser import analyser_of
from onoma.text.entities import Entity, parse_entities
from onoma.text.finder import tagger_of
from onoma.text.linker import Linker
from onoma.text.markup import OTHER, UNSETTLED, read_entities
from onoma.transliterator import model_of


def miner_recall(model: Transliterator, data: Path) -> str:
    """Of the words of the people in PUD."""
    folder, loaded = data / "mt" / "pud", model_of(model)
    if not (path := folder / f"source.{loaded.source.code}").exists():
        return ""
    linker, tokens, found = Linker(loaded.resources), analyser_of(loaded.target).tokens, []
    names = parse_entities(lines_of(folder / "names.tsv"))
    for source, text, entities in zip(
        lines_of(path), lines_of(folder / "reference.en"), names, strict=True
    ):
        linked = " ".join(text[k.target_start : k.target_end] for k in linker.link(source, text))
        keys = {token.key for token in tokens(linked)}
        people = (entity.spellings[0] for entity in entities if entity.type == "PER")
        found += [token.key in keys for name in people for token in tokens(name) if token.key]
    return _percent(found)


def on_flores(model: Transliterator, data: Path) -> tuple[str, str]:
    """The names among the five spellings offered, and the first spellings in the reference."""
    if not (own := read_set(data, model.name)):
        return "", ""
    offered, right = list[bool](), list[bool]()
    names = parse_entities(flores_names(data))
    for tagged, reference, entities in zip(
        model.tag_batch(own.sources), own.references, names, strict=True
    ):
        spellings = " | ".join(c.text for name in tagged.names for c in name.candidates)
        offered += [entity.is_in(spellings) for entity in entities if model.languages[1] == "en"]
        right += [Entity("", (name.candidates[0].text,)).is_in(reference) for name in tagged.names]
    return _percent(offered), _percent(right)


def on_entities(model: Transliterator, data: Path) -> str:
    """Recall and precision of people's words. Other entities count for neither."""
    source, tagger, cells = model_of(model).source, tagger_of(model_of(model)), []
    pattern = "anercorp.test.txt" if source.code == "ar" else f"{source.code}/*.test.*"
    for path in sorted((data / "ner").glob(pattern)):
        sentences, outcomes = list(read_entities(path, source)), []
        tagger.describer.prepare(own.tokens for own in sentences)
        for tokens, labels in sentences:
            outcomes += [
                (verdict.probability >= tagger.header.threshold, label != OTHER)
                for token, verdict, label in zip(tokens, tagger.judge(tokens), labels, strict=True)
                if token.key and label not in UNSETTLED
            ]
        tagged, wanted = np.array(outcomes).T
        scores = _percent(tagged[wanted].tolist()), _percent(wanted[tagged].tolist())
        cells.append(f"`{path.name.partition('.')[0]}` {', '.join(scores)}")
    return "; ".join(cells)


def arab_names(model: Transliterator) -> str:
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
    return (
        f"Arab names: {_percent(words)}% of {len(words)} words are tagged, "
        f"and {_percent(whole)}% of {len(whole)} names with their exact bounds"
    )


def _percent(outcomes: list[bool]) -> str:
    return f"{100 * np.mean(outcomes):.1f}" if outcomes else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--pairs", nargs="+", default=(*PAIRS, "ur-en"))
    parser.add_argument("--tagger", type=Path)
    options = parser.parse_args()
    print(
        "| Pair | Offered | First right | Miner | People: recall, precision |\n" + "|---" * 5 + "|"
    )
    for pair in options.pairs:
        model, data = Transliterator.load(pair, tagger=options.tagger, threads=1), options.data
        cells = (pair, *on_flores(model, data), miner_recall(model, data), on_entities(model, data))
        print(f"| {' | '.join(cells)} |", flush=True)
    if "ar-en" in options.pairs:
        print(arab_names(Transliterator.load("ar-en", tagger=options.tagger)))


if __name__ == "__main__":
    main()
