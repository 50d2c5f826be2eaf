"""Switch the hand-set numbers of spelling off, a group at a time, and show what each changes.

    python benchmarks/hand_set.py DATA [--inputs FILE ...] [--groups PATTERN ...] [--names 400]

Each model spells a sample of its dev files, and the rows of the input files: tables with the
columns `model`, `input` and `right`, as tests/spelling/names.tsv. For each group it prints how many
first spellings changed, and how many of those became right and wrong.
"""

import argparse
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, NamedTuple

from answers import loose, read_rows
from msgspec import Struct
from msgspec.structs import force_setattr

import onoma
from onoma.lexicon.priors import PRIORS
from onoma.rerank.settings import (
    CANDIDATES,
    COVERAGE,
    FEATURE_LIMITS,
    KNOWN_NAMES,
    MARKS,
    ORIGINS,
)
from onoma.spelling.settings import ESTABLISHED, MENDING, SPLITTING, WRITING
from onoma.transliterator import model_of


class Group(NamedTuple):
    settings: Struct
    off: dict[str, object]
    ranks_words: bool = False
    """Whether single words are ranked differently, so that their cache must be emptied."""
    effort: str = "best"


GROUPS = {
    "famous candidates": Group(PRIORS, {"famous_mentions": math.inf}, True),
    "famous candidates, fast": Group(PRIORS, {"famous_mentions": math.inf}, True, "fast"),
    "standing": Group(CANDIDATES, {"standing_in_letters": 0}, True),
    "attested stems": Group(CANDIDATES, {"stems": 0}, True),
    "coverage": Group(
        COVERAGE, {"most_letters_for_one": 99, "share_lost": 9, "share_added": 9}, True
    ),
    "feature limits": Group(
        FEATURE_LIMITS,
        {
            "network_floor": -1e9,
            "native_shift": 1e9,
            "native_log_odds": 1e9,
            "edits_from_standard": 99,
        },
        True,
    ),
    "origin noise": Group(ORIGINS, {"noise": 0}, True),
    "article lost": Group(MARKS, {"article_lost": 0}, True),
    "marks": Group(MARKS, {"conflict": (0,) * 5, "scholarly_letter": 0}, True),
    "known names' counts": Group(KNOWN_NAMES, {"count_in_edits": 0, "count_in_cost": 0}),
    "other counts": Group(KNOWN_NAMES, {"other_counts": 1}),
    "rearranged margin": Group(KNOWN_NAMES, {"rearranged_margin": 1}),
    "place after generic word": Group(ESTABLISHED, {"after_generic_word": 0}),
    "second place": Group(ESTABLISHED, {"runner_up_share": 1, "namesake_share": 0}),
    "foreign bearers": Group(ESTABLISHED, {"foreign_bearers": 1}),
    "fame of a capital": Group(ESTABLISHED, {"fame_of_a_capital": math.inf}),
    "own breaks": Group(SPLITTING, {"own_breaks": 1}),
    "run together": Group(SPLITTING, {"least_likelihood": math.inf}),
    "mending": Group(MENDING, {"far_likelier": math.inf, "common_name": math.inf}),
    "article and compound": Group(WRITING, {"surely_native": 0, "shortest_compound": 0}),
}


class Case(NamedTuple):
    kind: str
    source: str
    patterns: Sequence[str]

    def is_right(self, text: str) -> bool:
        return any(fnmatch(loose(text), pattern) for pattern in self.patterns)


def remembering(run: Callable[..., list[Any]]) -> Callable[..., list[Any]]:
    """No group changes what the network answers, and it takes half of the time."""
    known: dict[object, Any] = {}

    def remembered(requests: Sequence[object], *settings: object) -> list[Any]:
        new = [request for request in requests if (request, settings) not in known]
        known.update(zip([(own, settings) for own in new], run(new, *settings), strict=True))
        return [known[request, settings] for request in requests]

    return remembered


def cases_of(model: str, data: Path, inputs: Sequence[Path], most: int) -> list[Case]:
    def patterns(right: str) -> list[str]:
        # Letters that no answer has stand in for the wildcards, which `loose` would drop.
        forms = (loose(form.replace("*", "ж").replace("?", "ц")) for form in right.split("|"))
        return [form.replace("ж", "*").replace("ц", "?") for form in forms]

    dev = [row for path in (data / model).glob("*.dev.tsv") for row in read_rows(path)[:most]]
    own = [row for path in inputs for row in read_rows(path) if row["model"] == model]
    return [
        *(Case("dev", row["source"], patterns(row["references"])) for row in dev),
        *(Case("inputs", row["input"], patterns(row["right"])) for row in own),
    ]


@contextmanager
def switched_off(group: Group) -> Iterator[None]:
    usual = {name: getattr(group.settings, name) for name in group.off}
    for name, value in group.off.items():
        force_setattr(group.settings, name, value)
    yield
    for name, value in usual.items():
        force_setattr(group.settings, name, value)


def changes(
    name: str, effort: str, cases: Sequence[Case], groups: dict[str, Group]
) -> Iterator[tuple[str, Case, onoma.Result, onoma.Result]]:
    model = onoma.Transliterator.load(name, effort=effort, threads=1)
    parts, sources = model_of(model), [case.source for case in cases]
    decoder = parts.resources.decoder
    vars(decoder).update(search=remembering(decoder.search), score=remembering(decoder.score))
    usual = model.transliterate_batch(sources)
    for label, group in sorted(groups.items(), key=lambda item: item[1].ranks_words):
        if group.ranks_words:
            parts.limit_cache(0)
        parts.limit_cache(10 * len(sources))
        with switched_off(group):
            results = model.transliterate_batch(sources)
        yield from (
            (label, *own) for own in zip(cases, usual, results, strict=True) if own[1] != own[2]
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--inputs", type=Path, nargs="+", default=[])
    parser.add_argument("--groups", nargs="+", default=["*"])
    parser.add_argument("--names", type=int, default=400, help="the most from each dev file")
    options = parser.parse_args()
    chosen = [label for label in GROUPS if any(fnmatch(label, p) for p in options.groups)]
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for model in onoma.installed_models():
        cases = cases_of(model.name, options.data, options.inputs, options.names)
        for effort in {GROUPS[label].effort for label in chosen}:
            groups = {label: GROUPS[label] for label in chosen if GROUPS[label].effort == effort}
            for label, case, old, new in changes(model.name, effort, cases, groups):
                gain = case.is_right(new.text) - case.is_right(old.text)
                counts[label].update({"n-best": 1, "first": old.text != new.text})
                counts[label].update({f"{case.kind} won": gain > 0, f"{case.kind} lost": gain < 0})
                if old.text != new.text:
                    print(f"{label}, {model.name}: {case.source}: {old} -> {new} ({gain:+})")
    columns = ("n-best", "first", "dev won", "dev lost", "inputs won", "inputs lost")
    print(f"\n{'Switched off':28}", *(f"{column:>12}" for column in columns))
    for label in chosen:
        print(f"{label:28}", *(f"{counts[label][column]:12}" for column in columns))


if __name__ == "__main__":
    main()
