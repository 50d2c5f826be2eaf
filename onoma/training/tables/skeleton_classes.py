"""Learn skeleton classes from aligned pairs, for languages whose profiles have none."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations, groupby, product

from onoma.language.profile import TextPair

ClassTable = dict[str, tuple[str, ...]]

_COMMON_CHOICE = 0.2
_RELIABLE = 0.8
_WORTH_A_VARIANT = 0.06
_MAX_VARIANTS = 3
# A listed word that the index misses is lost, while one too many only costs time.
_WORTH_A_LOOK_UP = 0.03


def learn_skeleton_classes(
    alignments: Sequence[Sequence[TextPair]],
) -> tuple[ClassTable, ClassTable]:
    """Tables for the source and the target.

    One side of an alignment is single letters and the other is runs. Letters of the runs that
    stand in for each other (b and p) share a class; a class that the single letters cannot
    predict (short vowels) is dropped; each single letter takes the classes of its usual runs.
    """
    pieces = [piece for alignment in alignments for piece in alignment]
    flipped = any(len(source) != 1 for source, _ in pieces)
    runs: dict[str, Counter[str]] = defaultdict(Counter)
    for source, target in pieces:
        letter, run = (target, source) if flipped else (source, target)
        runs[letter][run] += 1
    class_of = _reliable(_merge_alternatives(runs), runs)
    single: ClassTable = {}
    for letter, counts in runs.items():
        skeletons: Counter[str] = Counter()
        for run, count in counts.items():
            skeletons["".join(dict.fromkeys(class_of.get(c, "") for c in run))] += count
        usual = skeletons.most_common(_MAX_VARIANTS)
        variants = tuple(s for s, count in usual if count >= _WORTH_A_VARIANT * counts.total())
        if any(variants):
            single[letter] = variants
    in_runs: ClassTable = {letter: (name,) for letter, name in class_of.items()}
    return (in_runs, single) if flipped else (single, in_runs)


def learn_source_classes(
    alignments: Sequence[Sequence[TextPair]], target_classes: ClassTable
) -> ClassTable:
    """A table for the source, given the target's. Each piece must have one source letter.

    A word is indexed under all its skeletons, so a letter needs only one of the classes that its
    run may have. Each letter takes the class that suits most of its runs, then most of the rest.
    """
    patterns = sorted(target_classes, key=lambda text: (-len(text.strip("^$")), -len(text), text))
    finder = re.compile("|".join(map(re.escape, patterns)))
    uses: dict[str, Counter[frozenset[str]]] = defaultdict(Counter)
    for pieces in alignments:
        ends = list(accumulate(len(run) for _, run in pieces))
        choices: list[list[tuple[str, ...]]] = [[] for _ in pieces]
        for match in finder.finditer("^" + "".join(run for _, run in pieces) + "$"):
            # A pattern that spans two runs belongs to the one with its first letter.
            choices[bisect_right(ends, max(0, match.start() - 1))].append(target_classes[match[0]])
        for (letter, _), own in zip(pieces, choices, strict=True):
            skeletons = ("".join(c for c, _ in groupby("".join(way))) for way in product(*own))
            uses[letter][frozenset(skeletons)] += 1
    table = {letter: tuple(_covering(uses[letter])) for letter in sorted(uses)}
    return {letter: variants for letter, variants in table.items() if any(variants)}


def _covering(uses: Counter[frozenset[str]]) -> Iterator[str]:
    least = _WORTH_A_LOOK_UP * uses.total()
    for _ in range(_MAX_VARIANTS):
        suits: Counter[str] = Counter()
        for skeletons, count in uses.items():
            suits.update(dict.fromkeys(sorted(skeletons), count))
        best = max(suits, key=suits.__getitem__, default="")
        if suits[best] < least:
            return
        yield best
        uses = Counter({skeletons: n for skeletons, n in uses.items() if best not in skeletons})


def _merge_alternatives(runs: dict[str, Counter[str]]) -> dict[str, str]:
    occurrences = {letter: _presence(counts, {}) for letter, counts in runs.items()}
    totals: Counter[str] = sum(occurrences.values(), Counter())
    rivalry: Counter[tuple[str, str]] = Counter()
    for letter, counts in runs.items():
        present = occurrences[letter]
        common = sorted(c for c in present if present[c] >= _COMMON_CHOICE * counts.total())
        for first, second in combinations(common, 2):
            together = sum(n for run, n in counts.items() if first in run and second in run)
            rarer = min(present[first], present[second])
            if together < 0.3 * rarer:
                rivalry[first, second] += rarer
    class_of = {letter: letter for letter in totals}
    for (first, second), count in rivalry.items():
        if count >= _COMMON_CHOICE * min(totals[first], totals[second]):
            kept, merged = class_of[first], class_of[second]
            class_of = {c: kept if name == merged else name for c, name in class_of.items()}
    return class_of


def _reliable(class_of: dict[str, str], runs: dict[str, Counter[str]]) -> dict[str, str]:
    predicted: dict[str, float] = defaultdict(float)
    totals: Counter[str] = Counter()
    for counts in runs.values():
        for name, count in _presence(counts, class_of).items():
            predicted[name] += count * count / counts.total()
            totals[name] += count
    return {c: name for c, name in class_of.items() if predicted[name] >= _RELIABLE * totals[name]}


def _presence(counts: Counter[str], class_of: dict[str, str]) -> Counter[str]:
    """How many of the runs hold each class."""
    present: Counter[str] = Counter()
    for run, count in counts.items():
        for name in dict.fromkeys(class_of.get(letter, letter) for letter in run):
            present[name] += count
    return present
