"""Pair the cues of a translation with those of its source, which may be cut otherwise."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from onoma.files.notices import notify
from onoma.files.translations.original import OriginalFile
from onoma.files.translations.passages import Passage, TextRun
from onoma.files.translations.subtitles import Cue, read_subtitles
from onoma.files.translations.units import TranslationUnit, Wording

# Of the shorter cue. Less comes from loose timing, not from shared words.
_LEAST_OVERLAP = 0.25
# Cuts that never agree would otherwise chain a whole film into one sentence.
_MOST_CUES = 12
# In milliseconds, about two frames. Fewer cues than these may keep step by chance.
_SAME_TIME, _FEWEST_IN_STEP = 100, 5


def paired_cues(source: OriginalFile, translation: OriginalFile) -> Iterator[TranslationUnit]:
    (source_language, sources), (language, targets) = map(read_subtitles, (source, translation))
    unpaired = {place for place, cue in enumerate(targets) if cue.runs}
    for own_sources, own_targets in _groups(sources, targets):
        unpaired.difference_update(own_targets)
        original = Wording(source_language, _joined([sources[n] for n in own_sources]), True)
        translated = Wording(language, _joined([targets[n] for n in own_targets]))
        yield TranslationUnit((original, translated))
    if unpaired:
        line = translation.line_of(targets[min(unpaired)].runs[0].start)
        notify(
            f"{translation.path}: {len(unpaired)} cue(s) share no time with any of {source.path}, "
            f"and stay as they are; the first is on line {line}"
        )


def _groups(sources: Sequence[Cue], targets: Sequence[Cue]) -> list[tuple[list[int], list[int]]]:
    """The places of the cues that belong together, joined from the greatest overlap down."""
    if _are_cut_alike(sources, targets):
        return [([place], [place]) for place in range(len(targets))]
    size = len(sources)
    group_of = [[place] for place in range(size + len(targets))]
    for _, source, target in sorted(_overlaps(sources, targets), key=lambda link: -link[0]):
        smaller, larger = sorted((group_of[source], group_of[size + target]), key=len)
        if smaller is not larger and (len(smaller) == 1 or len(smaller + larger) <= _MOST_CUES):
            larger += smaller
            for place in smaller:
                group_of[place] = larger
    groups = {id(group): group for group in group_of[size:] if len(group) > 1}
    return [
        (sorted(n for n in group if n < size), sorted(n - size for n in group if n >= size))
        for group in groups.values()
    ]


def _are_cut_alike(sources: Sequence[Cue], targets: Sequence[Cue]) -> bool:
    """Also where one file runs late throughout."""
    if len(sources) != len(targets):
        return False
    delay = targets[0].start - sources[0].start if len(targets) >= _FEWEST_IN_STEP else 0
    return all(
        max(abs(b.start - a.start - delay), abs(b.end - a.end - delay)) <= _SAME_TIME
        for a, b in zip(sources, targets, strict=True)
    )


def _overlaps(sources: Sequence[Cue], targets: Sequence[Cue]) -> Iterator[tuple[float, int, int]]:
    order = sorted(range(len(sources)), key=lambda place: sources[place].start)
    starts = [sources[place].start for place in order]
    latest_ends = [*accumulate((sources[place].end for place in order), max)]
    for place, target in enumerate(targets):
        for own in order[bisect_right(latest_ends, target.start) : bisect_left(starts, target.end)]:
            source = sources[own]
            shared = min(source.end, target.end) - max(source.start, target.start)
            shorter = min(source.end - source.start, target.end - target.start)
            if shared > 0 and shared >= _LEAST_OVERLAP * shorter:
                yield shared / shorter, own, place


def _joined(cues: Sequence[Cue]) -> Passage:
    """With a break between cues that no change may take away."""
    runs: list[TextRun] = []
    for cue in cues:
        if runs:
            runs.append(TextRun(runs[-1].end, runs[-1].end, "\n", None))
        runs += cue.runs
    return Passage(runs)
