"""What fine-tuning `ar-en` on some pairs in one house style keeps, carries over and costs.

python benchmarks/fine_tuning.py DATA_DIR [--split dev|test] [--style NAME ...] [--pairs N]

The pairs are the first names of arab-names.dev, and the held-out names are that file's last or
the first of arab-names.test. The base has trained on none of them, and no country is given.

french    the people's own spellings, rewritten in a made-up style
ala-lc    what the base gives under that standard, with its accents
maghreb   the people of that region as they spell themselves, which is no one style
"""

import argparse
import re
import tempfile
import time
from collections.abc import Sequence
from functools import cache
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
}
_STYLES = (*_REWRITES, "ala-lc", "maghreb")
_MAGHREB = ("DZ", "MA", "TN")
_HELD_OUT = 500
_LONGER_NAMES = ("خالد {} الحربي", "الدكتور {} بن سالم")


def in_style(style: str, pairs: Sequence[NamePair], base: Transliterator) -> list[NamePair]:
    if style == "ala-lc":
        spelled = base.transliterate_batch([p.source for p in pairs], nbest=1, standard=style)
        return [NamePair(result.source, (result.text,)) for result in spelled]
    texts = [pair.targets[0] for pair in pairs]
    for old, new in _REWRITES.get(style, ()):
        texts = [re.sub(old, new, text.lower()).title() for text in texts]
    return [NamePair(pair.source, (text,)) for pair, text in zip(pairs, texts, strict=True)]


def names_of(style: str, path: Path) -> list[NamePair]:
    pairs = (p for p in read_pairs(path) if style != "maghreb" or p.origin in _MAGHREB)
    return list({pair.source: pair for pair in pairs}.values())


def kept(model: Transliterator, pairs: Sequence[NamePair]) -> str:
    """Letter for letter."""
    sources, wanted = [p.source for p in pairs], [p.targets[0] for p in pairs]
    longer = [_LONGER_NAMES[n % 2].format(source) for n, source in enumerate(sources)]
    alone, inside = (
        100 * sum(map(fits, map(str, model.transliterate_batch(own, nbest=1)), wanted)) / len(pairs)
        for own, fits in ((sources, str.__eq__), (longer, str.__contains__))
    )
    return f"{alone:.1f} alone, {inside:.1f} inside longer names"


@cache
def scores(model: Transliterator, pairs: tuple[NamePair, ...]) -> str:
    report = evaluate_pairs(model, pairs)
    loose, strict = (100 * s["acc"].value for s in (report.overall.loose, report.overall.strict))
    return f"{loose:.1f} (strict {strict:.1f}, calibration error {report.calibration_error:.2f})"


def measure(style: str, base: Transliterator, options: argparse.Namespace, folder: Path) -> None:
    data = options.data / "ar-en"
    dev, test = (names_of(style, data / f"arab-names.{part}.tsv") for part in ("dev", "test"))
    unseen = dev[options.pairs :][-_HELD_OUT:] if options.split == "dev" else test[:_HELD_OUT]
    pairs, unseen = in_style(style, dev[: options.pairs], base), in_style(style, unseen, base)
    write_pairs(folder / "pairs.tsv", pairs)
    recipe, started = recipe_for_pairs(folder / "pairs.tsv", fine_tuning=True), time.process_time()
    train(replace(recipe, base="ar-en"), folder / style)
    print(f"{style}: {len(pairs)} pairs, {time.process_time() - started:.0f} CPU seconds")
    tuned = Transliterator.load(folder / style, threads=1)
    print(f"  its pairs: {kept(tuned, pairs)}")
    world = tuple(read_pairs(data / f"world-names.{options.split}.tsv"))
    for label, own in (("held out", tuple(unseen)), ("world-names", world)):
        print(f"  {label}, {len(own)}: {scores(base, own)} to {scores(tuned, own)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--style", choices=_STYLES, nargs="+", default=_STYLES)
    parser.add_argument("--pairs", type=int, default=500)
    options, base = parser.parse_args(), Transliterator.load("ar-en", threads=1)
    for style in options.style:
        with tempfile.TemporaryDirectory() as folder:
            measure(style, base, options, Path(folder))


if __name__ == "__main__":
    main()
