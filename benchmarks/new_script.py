"""Train on 30,000 pairs in a script that Onoma has no profile for, beside Phonetisaurus.

python benchmarks/new_script.py DATA_DIR [--minutes 20]

The data holds no third script, so Arabic words are rewritten letter for letter in Georgian.
"""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import peers

from onoma import Transliterator
from onoma.files.pairs import read_pairs
from onoma.language.profile import load_profile

PAIRS = 30_000
ARABIC, ENGLISH = load_profile("ar"), load_profile("en")
LETTERS = "ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىي"
IN_GEORGIAN = {ord(letter): 0x10D0 + number for number, letter in enumerate(LETTERS)}


def rewritten(path: Path) -> list[tuple[str, tuple[str, ...]]]:
    pairs = ((ARABIC.letters(pair.source), pair.targets) for pair in read_pairs(path))
    return [
        (s.translate(IN_GEORGIAN), targets) for s, targets in pairs if s and set(s) <= set(LETTERS)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--minutes", default="20")
    options = parser.parse_args()
    words = {
        (s, ENGLISH.key(t[0])) for s, t in rewritten(options.data / "ar-en/train.words.tsv.gz")
    }
    pairs = random.Random(0).sample(sorted(filter(all, words)), PAIRS)
    test = rewritten(options.data / "ar-en" / "words.test.tsv")
    sources = [source for source, _ in test]
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        (folder / "pairs.tsv").write_text("".join(f"{s}\t{t}\n" for s, t in pairs), "utf-8")
        started = time.monotonic()
        arguments = [
            "train",
            "pairs.tsv",
            "--output",
            "model",
            "--minutes",
            options.minutes,
            "--no-english-lexicon",
        ]
        subprocess.run([sys.executable, "-m", "onoma", *arguments], cwd=folder, check=True)
        print(f"the run took {(time.monotonic() - started) / 60:.1f} minutes")
        results = Transliterator.load(folder / "model").transliterate_batch(sources)
        outputs = {
            "Onoma": [*map(str, results)],
            "Phonetisaurus": peers.train_phonetisaurus(pairs, folder)(sources),
        }
    for name, texts in outputs.items():
        right = sum(
            ENGLISH.key(text) in map(ENGLISH.key, targets)
            for text, (_, targets) in zip(texts, test, strict=True)
        )
        print(f"{name}: top-1 {100 * right / len(test):.1f} on {len(test)} words")


if __name__ == "__main__":
    main()
