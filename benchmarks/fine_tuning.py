"""What fine-tuning `ar-en` on some pairs in one house style keeps, carries over and costs.

python benchmarks/fine_tuning.py DATA_DIR [--split dev|test] [--style NAME ...] [--pairs N]

The pairs are the first Arab names of arab-names.dev, rewritten in a made-up style. The held-out
names are that file's others, or arab-names.test, in the same style. The base has seen none of them.
Under `maghreb`, they are the people of that region as they stand. Under `corrections`, they
are names that the base gets wrong, as they stand. No name's country is given.
"""

import argparse
import re
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from msgspec.structs import replace

from onoma.evaluation.runner import evaluate_pairs
from onoma.files.pairs import NamePair, read_pairs
from onoma.training.recipe import recipe_for_pairs
from onoma.training.run import train
from onoma.training.splits import write_pairs
from onoma.transliterator import Transliterator

_ARTICLE = r"\b[ae]l[ -]"
_REWRITES = {
    "french": [
        *((_ARTICLE, "el "), ("sh", "ch"), ("d?j", "dj"), ("o?u|oo", "ou"), ("ee", "i")),
        *(("q", "k"), ("w", "ou")),
    ],
    "library": [
        *((_ARTICLE, "al-"), ("ou|oo|o", "u"), ("ee|[eé]", "i"), ("ch", "sh"), ("dj", "j")),
        (r"a\b", "ah"),
    ],
    "slight": [(_ARTICLE, "el-"), ("q", "k"), ("y", "i"), (r"(\w)\1", r"\1")],
}
_MAGHREB = ("DZ", "MA", "TN")
_OTHER_NAMES = ("خالد {} الحربي", "{} بن سالم", "الدكتور {}")


def in_style(style: str, text: str) -> str:
    if style not in _REWRITES:
        return text
    text = text.lower()
    for old, new in _REWRITES[style]:
        text = re.sub(old, new, text)
    return text.title().replace("Al-", "al-")


def names_of(style: str, path: Path) -> list[NamePair]:
    pairs = (p for p in read_pairs(path) if style != "maghreb" or p.origin in _MAGHREB)
    distinct = {p.source: NamePair(p.source, (in_style(style, p.targets[0]),)) for p in pairs}
    return list(distinct.values())


def share(model: Transliterator, pairs: Sequence[NamePair], frame: str = "{}") -> float:
    """Of the pairs whose spelling is in the first one, letter for letter."""
    results = model.transliterate_batch([frame.format(p.source) for p in pairs], nbest=1)
    fits: Callable[[str, str], bool] = str.__eq__ if frame == "{}" else str.__contains__
    right = sum(fits(r.text, p.targets[0]) for r, p in zip(results, pairs, strict=True))
    return 100 * right / len(pairs)


def scores(model: Transliterator, pairs: Sequence[NamePair]) -> str:
    report = evaluate_pairs(model, pairs)
    loose, strict = (
        100 * own["acc"].value for own in (report.overall.loose, report.overall.strict)
    )
    return f"{loose:.1f} (strict {strict:.1f}, calibration error {report.calibration_error:.2f})"


def measure(style: str, data: Path, split: str, count: int, folder: Path) -> None:
    base, names = (
        Transliterator.load("ar-en", threads=1),
        names_of(style, data / "arab-names.dev.tsv"),
    )
    pairs = names[:count]
    if style == "corrections":
        spelled = base.transliterate_batch([pair.source for pair in names[: 4 * count]], nbest=1)
        pairs = [p for p, r in zip(names, spelled, strict=False) if r.text != p.targets[0]][:count]
        names = names[3 * count :]
    unseen = (
        names[count : count + 500]
        if split == "dev"
        else names_of(style, data / "arab-names.test.tsv")
    )
    write_pairs(folder / "pairs.tsv", pairs)
    started = time.process_time()
    train(
        replace(recipe_for_pairs(folder / "pairs.tsv", fine_tuning=True), base="ar-en"),
        folder / style,
    )
    print(f"{style}: {len(pairs)} pairs, {time.process_time() - started:.0f} CPU seconds")
    tuned = Transliterator.load(folder / style, threads=1)
    inside = min(share(tuned, pairs, frame) for frame in _OTHER_NAMES)
    print(f"  its pairs: {share(tuned, pairs):.1f} alone, {inside:.1f} inside longer names")
    world = list(read_pairs(data / f"world-names.{split}.tsv"))
    for label, own in (("held out", unseen), ("world-names", world)):
        print(f"  {label}, {len(own)}: {scores(base, own)} to {scores(tuned, own)}", flush=True)


def main() -> None:
    styles = [*_REWRITES, "maghreb", "corrections"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--style", choices=styles, nargs="+", default=styles[:-1])
    parser.add_argument("--pairs", type=int, default=500)
    options = parser.parse_args()
    for style in options.style:
        with tempfile.TemporaryDirectory() as folder:
            measure(style, options.data / "ar-en", options.split, options.pairs, Path(folder))


if __name__ == "__main__":
    main()
