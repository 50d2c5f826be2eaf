"""Word F1 on organisations and addresses, and the share of people who are taken for either.

python benchmarks/entities.py DATA_DIR [--split dev|test] [--model auto] [--errors LANGUAGE]
python benchmarks/entities.py DATA_DIR --people

No kind is given. Words are compared loosely and in any order, and a legal form's long and short
spellings count as one word.
"""

import argparse
import re
from collections import Counter, defaultdict
from functools import cache, partial
from pathlib import Path
from statistics import fmean

from anyascii import anyascii
from flores import lines_of

from onoma import Transliterator
from onoma.transliterator import model_of

LEGAL_FORMS = {
    "limited liability company": "llc",
    "public joint stock company": "pjsc",
    "open joint stock company": "ojsc",
    "closed joint stock company": "cjsc",
    "joint stock company": "jsc",
    "company": "co",
    "limited": "ltd",
    "corporation": "corp",
    "incorporated": "inc",
}
load = cache(partial(Transliterator.load, threads=1))


def words_of(text: str) -> Counter[str]:
    plain = " ".join(re.findall("[a-z0-9]+", anyascii(text).lower().replace("'", "")))
    for long, short in LEGAL_FORMS.items():
        plain = re.sub(rf"\b{long}\b", short, plain)
    return Counter(plain.split())


def word_f1(text: str, references: str) -> float:
    own = words_of(text)
    others = map(words_of, references.split("|"))
    return max(2 * (own & other).total() / (own.total() + other.total()) for other in others)


def scores(path: Path, model: str, errors: str) -> None:
    rows = defaultdict(list)
    for language, source, references, *_ in (line.split("\t") for line in lines_of(path)[1:]):
        rows[language].append((source, references))
    for language, own in rows.items():
        results = load(model or f"{language}-en").transliterate_batch([row[0] for row in own])
        found = [word_f1(result.text, row[1]) for result, row in zip(results, own, strict=True)]
        safe = [f1 for f1, result in zip(found, results, strict=True) if result.risk < 0.2]
        cells = f"{100 * fmean(found):.1f} | {100 * len(safe) / len(own):.0f}"
        name = f"{path.parent.name}/{path.stem}"
        print(f"| {name} | {language} | {len(own)} | {cells} | {100 * fmean(safe or [0]):.1f} |")
        for f1, result, (source, references) in zip(found, results, own, strict=True):
            if language == errors and f1 < 0.8:
                print(f"  {source} > {result.text} # {references}")


def people(data: Path) -> None:
    for path in sorted(data.glob("*/*.dev.tsv")):
        if "places" not in path.name and path.parent.name[2:3] == "-":
            parser = model_of(load(path.parent.name)).entities
            names = [line.split("\t")[0] for line in lines_of(path)[1:]]
            taken = [name for name in names if parser.parse(name)]
            print(f"{path.relative_to(data)}: {100 * len(taken) / len(names):.2f}%", *taken[:8])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=("dev", "test"), default="dev")
    parser.add_argument("--model", default="", help="in place of each language's own")
    parser.add_argument("--errors", default="", metavar="LANGUAGE")
    parser.add_argument("--people", action="store_true")
    options = parser.parse_args()
    if options.people:
        people(options.data)
        return
    print("| Set | Language | Names | Word F1 | Risk under 0.2 | Their F1 |\n" + "|---" * 6 + "|")
    for folder in ("organizations", "addresses"):
        for path in sorted((options.data / folder).glob(f"*{options.split}.tsv")):
            scores(path, options.model, options.errors)


if __name__ == "__main__":
    main()
