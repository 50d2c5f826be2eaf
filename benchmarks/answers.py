"""Record what Onoma answers, and compare two records: the check for a change that should keep them.

    python benchmarks/answers.py record DATA before/
    python benchmarks/answers.py record DATA after/ --only 'ar-en*' 'repair*'
    python benchmarks/answers.py compare before/ after/

It reads no test file and calls only the stable API, so it also runs against a release.
"""

import argparse
import csv
import json
import re
import unicodedata
from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, TypedDict

import onoma
from onoma import mt

_MOST_NAMES, _SAMPLE, _SENTENCES, _RIVALS = 2000, 100, 300, 3
_LAST_DIGIT = 2.5e-4
_TRANSLATIONS = (
    ("ar-en", "source.ar", "opusmt.en"),
    ("ar-en", "source.ar", "google.en"),
    ("ru-en", "ru-en/source.ru", "ru-en/bergamot.en"),
    ("en-ar", "en-ar/source.en", "en-ar/opusmt.ar"),
)
_OTHER_OPTIONS: dict[str, dict[str, Any]] = {
    "explain": {"explain": True, "nbest": 2},
    "passport": {"style": "passport"},
    "consistent": {"consistent": True},
    "place": {"kind": "place"},
}


class Answer(TypedDict):
    input: str
    first: str
    """What a user sees first."""
    whole: object
    right: bool | None
    """None where there is no reference."""


Rows = list[dict[str, str]]
Section = Callable[[], list[Answer]]


@lru_cache(2)
def load(model: str, effort: str = "best") -> onoma.Transliterator:
    return onoma.Transliterator.load(model, effort=effort, threads=1)


def read_rows(path: Path) -> Rows:
    with path.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))[:_MOST_NAMES]


def loose(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text).casefold().translate(str.maketrans("ةى", "هي"))
    return re.sub(r"[\W_]", "", plain)


def spelled(model: str, rows: Rows, effort: str = "best", **options: Any) -> list[Answer]:
    results = load(model, effort).transliterate_batch([row["source"] for row in rows], **options)
    return [
        Answer(
            input=result.source,
            first=result.text,
            whole=result.to_dict(),
            right=loose(result.text) in map(loose, row["references"].split("|")),
        )
        for row, result in zip(rows, results, strict=True)
    ]


def matched(model: str, rows: Rows) -> list[Answer]:
    """Each name against its own spelling and those of the next few rows."""
    targets = [row["references"].split("|")[0] for row in rows]
    answers = []
    for place, row in enumerate(rows):
        matches = load(model).match(row["source"], targets[place : place + _RIVALS + 1])
        whole = [(match.text, round(match.probability, 4)) for match in matches]
        right = matches[0].index == 0 and matches[0].probability >= 0.5
        answers.append(Answer(input=row["source"], first=matches[0].text, whole=whole, right=right))
    return answers


def tagged(source: Path) -> list[Answer]:
    return [
        Answer(
            input=own.text,
            first="|".join(name.candidates[0].text for name in own.names),
            whole=own.to_dict(),
            right=None,
        )
        for own in load("ar-en").tag_batch(sentences(source))
    ]


def repaired(model: str, source: Path, translation: Path) -> list[Answer]:
    lines = sentences(translation)
    return [
        Answer(input=line, first=own.text, whole=own.to_dict(), right=None)
        for line, own in zip(lines, mt.repair(load(model), sentences(source), lines), strict=True)
    ]


def sentences(path: Path) -> list[str]:
    return path.read_text("utf-8").splitlines()[:_SENTENCES]


def sections(data: Path) -> Iterator[tuple[str, Section]]:
    mixed: Rows = []
    for model in onoma.installed_models():
        sample: Rows = []
        for path in sorted((data / model.name).glob("*.dev.tsv")):
            rows, name = read_rows(path), f"{model.name}.{path.name.split('.')[0]}"
            sample += rows[:_SAMPLE]
            yield name, partial(spelled, model.name, rows)
            if "country" in rows[0]:
                countries = [row["country"] for row in rows]
                yield f"{name}.origin", partial(spelled, model.name, rows, origin=countries)
        for name, options in _OTHER_OPTIONS.items():
            if name != "passport" or model.target == "en":
                yield f"{model.name}.{name}", partial(spelled, model.name, sample, **options)
        yield f"match.{model.name}", partial(matched, model.name, sample)
        yield f"{model.name}.fast", partial(spelled, model.name, sample, "fast")
        mixed += sample * (model.target == "en")
    yield "auto", partial(spelled, "auto", mixed)
    flores = data / "mt" / "flores-dev"
    yield "tag", partial(tagged, flores / "source.ar")
    for pair, source, translation in _TRANSLATIONS:
        name = f"repair.{pair}.{Path(translation).stem}"
        yield name, partial(repaired, pair, flores / source, flores / translation)


def record(data: Path, folder: Path, only: list[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, answers in sections(data):
        if any(fnmatch(name, pattern) for pattern in only):
            text = json.dumps(answers(), ensure_ascii=False)
            (folder / f"{name}.json").write_text(text, "utf-8")


def alike(old: Any, new: Any) -> bool:
    """Equal, but for the last digit of a number, which depends on the order of a sum."""
    if isinstance(old, dict) and isinstance(new, dict):
        return alike(list(old.items()), list(new.items()))
    if isinstance(old, list | tuple) and isinstance(new, list | tuple):
        return len(old) == len(new) and all(map(alike, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return abs(old - new) <= _LAST_DIGIT
    return bool(old == new)


def compare(before: Path, after: Path, shown: int) -> None:
    print(f"{'':32} {'rows':>6} {'changed':>8} {'first':>6}  right before, after")
    for path in sorted(after.glob("*.json")):
        old, new = (json.loads((own / path.name).read_bytes()) for own in (before, after))
        changed = [(a, b) for a, b in zip(old, new, strict=True) if not alike(a, b)]
        firsts = [(a, b) for a, b in changed if a["first"] != b["first"]]
        shares = [
            f"{100 * sum(answer['right'] for answer in own) / len(own):.1f}"
            for own in (old, new)
            if own[0]["right"] is not None
        ]
        print(f"{path.stem:32} {len(new):6} {len(changed):8} {len(firsts):6}  {', '.join(shares)}")
        for a, b in firsts[:shown]:
            print(f"    {a['input']}: {a['first']} -> {b['first']}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    actions = parser.add_subparsers(dest="action", required=True)
    recording, comparing = actions.add_parser("record"), actions.add_parser("compare")
    recording.add_argument("data", type=Path)
    recording.add_argument("folder", type=Path)
    recording.add_argument("--only", nargs="+", default=["*"], help="patterns of section names")
    comparing.add_argument("before", type=Path)
    comparing.add_argument("after", type=Path)
    comparing.add_argument("--show", type=int, default=3, help="changed answers of each section")
    options = parser.parse_args()
    if options.action == "record":
        record(options.data, options.folder, options.only)
    else:
        compare(options.before, options.after, options.show)


if __name__ == "__main__":
    main()
