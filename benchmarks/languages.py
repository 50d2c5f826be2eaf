"""The bundles from eight languages into English beside their peers, with their speed and memory.

python benchmarks/languages.py DATA_DIR WORK_DIR [--bundles DIR] [--only ru-en ...] [--split dev]

WORK_DIR keeps each bundle's word pairs and held-out people, and the peers' models and spellings,
so that a second run only spells with Onoma. See peers.py for what to install.
"""

import argparse
import resource
import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
from language_peers import LANGUAGES, PHONETISAURUS, ROMANIZER, UROMAN, Peers, Spellings

from onoma import Transliterator
from onoma.evaluation import metrics
from onoma.evaluation.runner import loose_form
from onoma.files.pairs import NamePair, read_pairs
from onoma.language.profile import load_profile
from onoma.results import Result

ENGLISH = load_profile("en")
RECIPES = Path(__file__).parents[1] / "train"
PEERS = (PHONETISAURUS, UROMAN, ROMANIZER)
COLUMNS = ("Bundle", "Set", "Names", "Onoma", "Calibration error", *PEERS, "Speed")
_NAMES_IN_TURN = 100


class NameSet(NamedTuple):
    label: str
    pairs: list[NamePair]
    peers: Spellings


def with_peers(name: str, options: argparse.Namespace) -> list[NameSet]:
    folder = options.work / name
    folder.mkdir(parents=True, exist_ok=True)
    database, own_people = folder / "names.db", folder / f"own-people.{options.split}.tsv"
    for pattern, kept in ((options.databases, database), (options.own_people, own_people)):
        if pattern and (finished := Path(pattern.format(name))).exists():
            shutil.copyfile(finished, kept)
    if not database.exists() or not own_people.exists():
        _prepare(name, options, database, own_people)
    peers, sets = Peers(LANGUAGES[name], database, folder), []
    for label, path in (
        ("`people`", options.data / name / f"people.{options.split}.tsv"),
        ("`places`", options.data / name / f"places.{options.split}.tsv"),
        ("own people", own_people),
    ):
        pairs = list(read_pairs(path))
        spellings = peers.spellings([p.source for p in pairs], are_people="people" in label)
        sets.append(NameSet(label, pairs, spellings))
    return sets


def _prepare(name: str, options: argparse.Namespace, database: Path, own_people: Path) -> None:
    """As training does. The imports are here so that they do not count in Onoma's memory."""
    from onoma.data.build import build_database
    from onoma.data.own_people import with_own_forms
    from onoma.training.recipe import load_recipe
    from onoma.training.splits import OWN_PEOPLE, read_splits, write_pairs

    recipe = load_recipe(RECIPES / f"{name}.toml", options.data)
    splits = read_splits(recipe, None, most_held_out=recipe.reranker.held_out, encoding=None)
    test = splits.tests[OWN_PEOPLE]
    dev = [pair for pair in splits.own_people if pair not in test]
    write_pairs(own_people, test if options.split == "test" else dev)
    if not database.exists():
        rows = with_own_forms(splits.rows, recipe.data.natives, splits.source, splits.target)
        build_database(rows, recipe.data, splits.source, splits.target).save(database)


def load(name: str, options: argparse.Namespace) -> Transliterator:
    is_given = options.bundles and name != "ar-en"
    return Transliterator.load(options.bundles / name if is_given else name, threads=1)


def spelled(model: Transliterator, pairs: Sequence[NamePair]) -> list[Result]:
    return model.transliterate_batch([pair.source for pair in pairs])


def speed_ratio(name: str, options: argparse.Namespace) -> float:
    """To that of `ar-en`, both newly loaded. They take turns, so that they meet the same noise."""
    files = {"ar-en": "world-names", name: "people"}
    models = {own: load(own, options) for own in files}
    pairs = {
        own: list(read_pairs(options.data / own / f"{stem}.{options.split}.tsv"))
        for own, stem in files.items()
    }
    count, seconds = min(map(len, pairs.values())), dict.fromkeys(files, 0.0)
    for own, model in models.items():
        model.transliterate(pairs[own][0].source)
    for start in range(1, count, _NAMES_IN_TURN):
        for own, model in models.items():
            turn, started = pairs[own][:count][start : start + _NAMES_IN_TURN], time.process_time()
            spelled(model, turn)
            seconds[own] += time.process_time() - started
    return seconds["ar-en"] / seconds[name]


def scored(texts: Sequence[str | None], pairs: Sequence[NamePair]) -> list[dict[str, float]]:
    return [
        metrics.score_name(
            [loose_form(text or "", ENGLISH)], [loose_form(own, ENGLISH) for own in pair.targets]
        )
        for text, pair in zip(texts, pairs, strict=True)
    ]


def cell(scores: Sequence[dict[str, float]]) -> str:
    right, far = (100 * np.mean([own[key] for own in scores]) for key in ("acc", "far_miss"))
    return f"{right:.1f} ({far:.1f})"


def rows(own: NameSet, results: Sequence[Result] | None) -> Iterator[list[str]]:
    """The whole set, and then what is left of it without arabic-name-romanizer's own names."""
    subsets = {own.label: list(range(len(own.pairs)))}
    if ROMANIZER in own.peers:
        unseen = [n for n, text in enumerate(own.peers[ROMANIZER]) if text is not None]
        if unseen:
            subsets[f"{own.label}, new to {ROMANIZER}"] = unseen
    for label, chosen in subsets.items():
        pairs, onoma, others = [own.pairs[n] for n in chosen], ["", ""], []
        if results:
            scores = scored([results[n].text for n in chosen], pairs)
            confidences = np.array([results[n].candidates[0].confidence for n in chosen])
            error = metrics.calibration_error(confidences, np.array([s["acc"] for s in scores]))
            onoma = [cell(scores), f"{error:.2f}"]
        for peer in PEERS:
            texts = [own.peers[peer][n] for n in chosen] if peer in own.peers else []
            others.append(cell(scored(texts, pairs)) if texts and None not in texts else "")
        yield [label, f"{len(chosen):,}", *onoma, *others]


def print_row(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--bundles", type=Path, help="their folder; by default, the shipped ones")
    parser.add_argument("--only", nargs="+", default=list(LANGUAGES), choices=LANGUAGES)
    parser.add_argument("--split", default="test", choices=("dev", "test"))
    parser.add_argument("--databases", help="finished names databases, with {} for the bundle")
    parser.add_argument("--own-people", help="files of held-out own people, likewise")
    parser.add_argument("--peers-only", action="store_true")
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    # The peers and the timings get processes of their own, so that this one's memory is a user's.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        sets = {name: pool.submit(with_peers, name, options).result() for name in options.only}
        timed = () if options.peers_only else options.only
        speeds = {name: pool.submit(speed_ratio, name, options).result() for name in timed}
    models = {name: load(name, options) for name in (("ar-en", *timed) if timed else ())}
    if models:
        world = options.data / "ar-en" / f"world-names.{options.split}.tsv"
        spelled(models["ar-en"], list(read_pairs(world)))
    print("Loose top-1, with far misses in brackets. Speed is as a ratio to ar-en's.\n")
    print_row(COLUMNS)
    print_row(["---"] * len(COLUMNS))
    for name, own_sets in sets.items():
        for own in own_sets:
            results = spelled(models[name], own.pairs) if models else None
            for number, row in enumerate(rows(own, results)):
                leads = own is own_sets[0] and not number
                speed = f"{speeds[name]:.2f}" if leads and models else ""
                print_row([f"`{name}`" * leads, *row, speed])
    if models:
        bytes_per_unit = 1 if sys.platform == "darwin" else 1024
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6
        print(f"\nPeak memory with {len(models)} bundles loaded and used: {peak:.0f} MB.")


if __name__ == "__main__":
    main()
