"""How well organisations are matched, and how Onoma does on nomenklatura's own pairs.

python benchmarks/matching_companies.py DATA_DIR [--split dev] [--languages zh ru] [--errors N]

Each name is sought among the English names of up to 400 rows of its language. It is found if its
own is first, with a score of 0.5 or more.
"""

import argparse
import csv
import random
from collections import defaultdict
from pathlib import Path

import numpy as np

from onoma import Transliterator
from onoma.lexicon.arrays import Floats
from onoma.matching.auto import scores_of
from onoma.transliterator import loaded_of

MOST_LISTED, FEWEST_LISTED = 400, 50


def rows_of(path: Path) -> list[dict[str, str]]:
    lines = path.read_text("utf-8").splitlines()
    return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))


def found_first(path: Path, options: argparse.Namespace) -> None:
    by_language = defaultdict(list)
    for row in rows_of(path):
        by_language[row["language"]].append((row["source"], row["references"].split("|")[0]))
    for language, rows in sorted(by_language.items()):
        if len(rows) < FEWEST_LISTED or language not in (options.languages or by_language):
            continue
        rows = random.Random(0).sample(rows, min(len(rows), MOST_LISTED))
        model = Transliterator.load(f"{language}-en", threads=1)
        index, outcomes, shown = model.index([english for _, english in rows]), [], 0
        for source, english in rows:
            best = next(iter(index.search(source, threshold=0.5).matches), None)
            outcomes.append(
                (bool(best and best.text == english), bool(best and best.text != english))
            )
            if not outcomes[-1][0] and (shown := shown + 1) <= options.errors:
                (own,) = model.match(source, [english], explain=True)
                print(f"  {own.probability:.2f} {best and best.text}:", *own.words, sep="; ")  # type: ignore[attr-defined]
        right, wrong = 100 * np.mean(outcomes, axis=0)
        print(
            f"| `{path.stem}` | {language} | {len(rows)} | {right:.1f} | {wrong:.1f} |", flush=True
        )


def area(scores: Floats, is_match: Floats) -> float:
    """Under the ROC curve."""
    differences = np.subtract.outer(scores[is_match > 0], scores[is_match == 0])
    return float(np.sign(differences).mean() + 1) / 2


def on_nomenklatura(path: Path) -> None:
    """With no kind given, and then with that of each row's schema, which the peer is told."""
    model, rows = loaded_of(Transliterator.load("auto", threads=1)), rows_of(path)
    for kind in ("person", "organization"):
        own = [row for row in rows if (row["schema"] == "Person") == (kind == "person")]
        pairs = [(row["source"], row["target"]) for row in own]
        is_match = np.array([row["match"].lower() in ("true", "1") for row in own])
        peer = [float(row["logic_v2"]) for row in own]
        scored = (scores_of(model, pairs), scores_of(model, pairs, kind), peer)
        areas = (f"{area(np.array(scores), is_match):.3f}" for scores in scored)
        print(f"| {kind} | {len(own)} | {' | '.join(areas)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--languages", nargs="*")
    parser.add_argument("--errors", type=int, default=0, metavar="N")
    options = parser.parse_args()
    print("| Set | Language | Names | Found first | Another is first |")
    for path in sorted((options.data / "organizations").glob(f"*{options.split}.tsv")):
        found_first(path, options)
    if options.split == "test":
        print("| Kind | Pairs | Onoma | Told the kind | nomenklatura |")
        on_nomenklatura(options.data / "matching" / "nomenklatura.test.tsv")


if __name__ == "__main__":
    main()
