"""The standards against other implementers' vectors and two libraries, and with no vowel marks.

    python benchmarks/standards.py DATA [--disagreements]

Install `iuliia` and `translitua` first. Vectors are compared without case, and with all apostrophes
as one and all ties as one. Korean and Chinese ones are compared without spaces and hyphens too.
"""

import argparse
import gzip
import re
import unicodedata
from collections import defaultdict
from functools import cache, partial
from importlib import import_module
from pathlib import Path

import numpy as np

from onoma import Transliterator
from onoma.evaluation.metrics import calibration_error
from onoma.files.pairs import read_pairs
from onoma.language.profile import load_profile, script_of
from onoma.language.standards import rules_of

# The file's labels. Its others are editions or variants that Onoma does not offer.
STANDARDS = {
    **{name: name for name in ("ala-lc", "bgn-pcgn", "hepburn-passport", "icao-9303")},
    **{name: name for name in ("korean-rr", "pinyin", "ukraine-2010")},
    "hepburn-bgn-1976": "hepburn",
    "iso-9-1995": "iso-9",
    "var-mr-1939": "mccune-reischauer",
    "var-wd-1979": "wade-giles",
}
VOWEL_MARKS = re.compile("[\u064b-\u0652\u0670]")
ENGLISH = load_profile("en")
load = cache(partial(Transliterator.load, threads=1))


def comparable(text: str, language: str) -> str:
    text = re.sub("[\u0361\ufe20\ufe21]", "", unicodedata.normalize("NFD", text).lower())
    text = re.sub('[”ʺ"]', '"', re.sub("[‘’ʻʼʹ`']", "'", text))
    return re.sub("[ -]" if language in ("ko", "zh") else "(?<= ) ", "", text.strip())


def letters_decide(source: str) -> bool:
    scripts = {script_of(c) for c in source if c.isalpha()}
    return "CJK" not in scripts and ("ARABIC" not in scripts or bool(VOWEL_MARKS.search(source)))


def print_vectors(data: Path, shows_disagreements: bool) -> None:
    groups = defaultdict(list)
    for line in (data / "standards.test.tsv").read_text("utf-8").splitlines()[1:]:
        label, language, source, expected, origin = line.split("\t")
        if label in STANDARDS and rules_of(STANDARDS[label], language):
            groups[letters_decide(source), STANDARDS[label], language].append(
                (source, expected, origin)
            )
    print("| Letters decide | Standard | Language | Vectors | Agree |")
    for (decide, standard, language), rows in sorted(groups.items(), reverse=True):
        wrong = []
        for source, expected, origin in rows:
            # A paragraph is longer than a name may be.
            parts = re.findall(r"\S.{0,150}(?= |$)|\S+", source)
            found = load(f"{language}-en").transliterate_batch(parts, standard=standard)
            text = " ".join(result.text for result in found)
            if comparable(text, language) != comparable(expected, language):
                wrong.append(f"    {source}\t{expected}\t{text}\t{origin}")
        print(f"| {decide} | `{standard}` | {language} | {len(rows)} | {len(rows) - len(wrong)} |")
        print(*(f"{line}\n" for line in wrong * shows_disagreements), sep="", end="")


def print_peers(data: Path) -> None:
    iuliia, translitua = map(import_module, ("iuliia", "translitua"))
    for code, standard, peer in (
        ("ru", "icao-9303", iuliia.ICAO_DOC_9303.translate),
        ("uk", "ukraine-2010", translitua.translit),
    ):
        lines = gzip.decompress((data / f"{code}-en/native-names.tsv.gz").read_bytes()).decode()
        names = [line.split("\t")[0] for line in lines.splitlines()[1::10]]
        found = load(f"{code}-en").transliterate_batch(names, standard=standard)
        same = sum(own.text == peer(own.source) for own in found)
        print(f"| `{standard}` against its peer | {len(names):,} | {100 * same / len(names):.2f} |")


def print_vowels(data: Path) -> None:
    marked = [pair.source for pair in read_pairs(data / "ar-en/vowelled.test.tsv")]
    given, found = (
        load("ar-en").transliterate_batch(names, standard="ala-lc")
        for names in (marked, [VOWEL_MARKS.sub("", name) for name in marked])
    )
    right = np.array(
        [
            [
                ENGLISH.key(own.text) in [ENGLISH.key(c.text) for c in other.candidates[:n]]
                for n in (1, 5)
            ]
            for own, other in zip(given, found, strict=True)
        ]
    )
    confidence = np.array([result.candidates[0].confidence for result in found])
    decided = np.mean([result.candidates[0].confidence == 1 for result in given])
    print(
        f"Without marks: top-1 and top-5 {(100 * right.mean(axis=0)).round(1)}, "
        f"calibration error {calibration_error(confidence, right[:, 0]):.2f}. "
        f"The marks decide {100 * decided:.1f} of {len(marked):,}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--disagreements", action="store_true")
    parser.add_argument("--only", choices=("vectors", "peers", "vowels"))
    options = parser.parse_args()
    if options.only in (None, "vectors"):
        print_vectors(options.data, options.disagreements)
    if options.only in (None, "peers"):
        print_peers(options.data)
    if options.only in (None, "vowels"):
        print_vowels(options.data)


if __name__ == "__main__":
    main()
