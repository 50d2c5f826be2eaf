"""How often `auto` finds a name's language with no origin given, and what that costs in spelling.

python benchmarks/language_choice.py DATA_DIR --own DIR [--split dev] [--fit] [--choice-only]

DIR keeps each recipe's held-out native names, which take minutes to find. `--fit` prints the
chooser's weights for the dev names.
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from onoma import Transliterator
from onoma.auto.choice import WEIGHTS
from onoma.auto.model import AutoModel
from onoma.evaluation import metrics
from onoma.evaluation.runner import loose_form
from onoma.files.pairs import NamePair, read_pairs
from onoma.lexicon.origin_model import softmax
from onoma.spelling.model import Setup
from onoma.training.recipe import load_recipe
from onoma.training.splits import read_splits, write_pairs

RECIPES = Path(__file__).parents[1] / "train"
SETS = {"people": "people", "world-names": "people", "places": "places", "arab-names": "own people"}
KEYBOARDS = {"ar-en": str.maketrans("يك", "یک"), "fa-en": str.maketrans("یک", "يك")}
OTHER_KEYBOARD = "own people, other keyboard"
# In fitting, so many names are typed on the other keyboard for each that is not.
OTHER_KEYBOARD_WEIGHT = 0.5


class NameSet(NamedTuple):
    model: str
    label: str
    pairs: Sequence[NamePair]


def own_people(model: str, data: Path, folder: Path, split: str) -> list[NamePair]:
    if not (folder / f"{model}.{split}.tsv").exists():
        recipe = load_recipe(RECIPES / f"{model}.toml", data)
        held = read_splits(recipe, None, most_held_out=0, encoding=None).own_people
        folder.mkdir(exist_ok=True)
        write_pairs(folder / f"{model}.dev.tsv", held[: len(held) // 2])
        write_pairs(folder / f"{model}.test.tsv", held[len(held) // 2 :])
    return list(read_pairs(folder / f"{model}.{split}.tsv"))


def name_sets(auto: AutoModel, data: Path, own: Path, split: str) -> Iterator[NameSet]:
    """Of the models that share a script with another."""
    sources = auto.claims.sources
    for model, source in sources.items():
        others = (other for name, other in sources.items() if name != model)
        if not any(set(source.scripts) & {*o.scripts, *o.unread_scripts} for o in others):
            continue
        paths = {data / model / f"{stem}.{split}.tsv": label for stem, label in SETS.items()}
        sets = {label: list(read_pairs(path)) for path, label in paths.items() if path.exists()}
        sets["own people"] = sets.get("own people") or own_people(model, data, own, split)
        if keys := KEYBOARDS.get(model):
            typed = (p._replace(source=p.source.translate(keys)) for p in sets["own people"])
            sets[OTHER_KEYBOARD] = list(typed)
        yield from (NameSet(model, label, pairs) for label, pairs in sets.items())


def claimants(auto: AutoModel, name: str) -> frozenset[str]:
    return auto.claims.stretches(name, "")[0].claimants


def fit(auto: AutoModel, sets: Sequence[NameSet]) -> dict[str, float]:
    """Conditional logistic regression, by Newton's method."""
    examples = []
    for model, label, pairs in sets:
        for name, *_ in pairs:
            rivals = auto.claims.readers(name, claimants(auto, name))
            if len(rivals) > 1 and model in rivals:
                rows = auto.chooser.features(name, rivals)
                share = OTHER_KEYBOARD_WEIGHT if label == OTHER_KEYBOARD else 1
                examples.append((rows - rows[rivals.index(model)], share))
    weights = np.zeros(len(WEIGHTS))
    for _ in range(12):
        gradient, curvature = weights.copy(), np.eye(len(weights))
        for rows, share in examples:
            chances = softmax(rows @ weights)
            centred = rows - (mean := chances @ rows)
            gradient += share * mean
            curvature += share * (centred.T * chances) @ centred
        weights -= np.linalg.solve(curvature, gradient)
    return dict(zip(WEIGHTS, weights.round(2).tolist(), strict=True))


def spelling_cells(auto: AutoModel, model: Transliterator, pairs: Sequence[NamePair]) -> str:
    results = model.transliterate_batch([pair.source for pair in pairs], nbest=1)
    right = np.array(
        [
            loose_form(result.text, auto.target) in [loose_form(t, auto.target) for t in p.targets]
            for result, p in zip(results, pairs, strict=True)
        ]
    )
    confidences = np.array([result.candidates[0].confidence for result in results])
    return f" {100 * right.mean():.1f} | {metrics.calibration_error(confidences, right):.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--own", type=Path, required=True)
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--fit", action="store_true")
    parser.add_argument("--choice-only", action="store_true")
    parser.add_argument("--most", type=int, help="spell only so many names of each set")
    options = parser.parse_args()
    auto, chosen = AutoModel(Setup("auto")), Transliterator.load("auto")
    if options.fit:
        print(fit(auto, list(name_sets(auto, options.data, options.own, "dev"))))
        return
    print("| Model | Set | Names | Language found | Top-1, calibration: auto | Its own model |")
    for model, label, pairs in name_sets(auto, options.data, options.own, options.split):
        names = [pair.source for pair in pairs]
        found = [next(iter(auto.chooser.chances(n, claimants(auto, n)))) == model for n in names]
        row = f"| `{model}` | {label} | {len(names)} | {100 * np.mean(found):.1f} |"
        for speller in () if options.choice_only else (chosen, Transliterator.load(model)):
            row += spelling_cells(auto, speller, pairs[: options.most])
        print(row, flush=True)


if __name__ == "__main__":
    main()
