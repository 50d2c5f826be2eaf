"""Translate short phrases in order, with a phrase table in Moses' format."""

import math
from collections.abc import Collection, Sequence
from pathlib import Path

from onoma.errors import InputError
from onoma.files.lines import read_lines
from onoma.files.rows import SkippedRows
from onoma.language.profile import Profile
from onoma.mt.moses import unescape

_LONGEST_PHRASE = 7
# What leaving a word unknown costs. Any entry that is less likely than this is passed over.
_UNKNOWN_WORD = -9.0
_EACH_PHRASE = -0.5

Phrase = tuple[str, ...]


class PhraseTable:
    def __init__(
        self, path: Path, profile: Profile, mentions: Collection[Phrase], encoding: str | None
    ) -> None:
        """Only the phrases that occur in `mentions` are kept, so the table may be of any size."""
        wanted = {
            m[i:j]
            for m in mentions
            for i in range(len(m))
            for j in range(i + 1, min(len(m), i + _LONGEST_PHRASE) + 1)
        }
        self._best: dict[Phrase, tuple[float, str]] = {}
        skipped, good = SkippedRows(path), 0
        for line in read_lines(path, encoding):
            if not line.text.strip():
                continue
            try:
                source, target, scores, *_ = line.text.split("|||")
                logs = [math.log(max(float(score), 1e-30)) for score in scores.split()[:4]]
                score = sum(logs) / len(logs)
            except (ValueError, ZeroDivisionError) as error:
                if not good:
                    raise InputError(
                        f"{path}, line {line.number}: expected source ||| target ||| scores"
                    ) from error
                skipped.add(line.number, "expected source ||| target ||| scores")
                continue
            good += 1
            phrase = tuple(profile.key(word) or word for word in unescape(source).split())
            if phrase in wanted and score > self._best.get(phrase, (-math.inf,))[0]:
                self._best[phrase] = (score, unescape(target.strip()))
        skipped.summarise()

    def segment(self, words: Sequence[str]) -> list[tuple[int, int, str | None]]:
        """The best cover of the words: where each piece starts and ends, and its translation."""
        best: list[tuple[float, list[tuple[int, int, str | None]]]] = [(0.0, [])]
        for end in range(1, len(words) + 1):
            options = [(best[-1][0] + _UNKNOWN_WORD, [*best[-1][1], (end - 1, end, None)])]
            for start in range(max(0, end - _LONGEST_PHRASE), end):
                if entry := self._best.get(tuple(words[start:end])):
                    options.append(
                        (
                            best[start][0] + entry[0] + _EACH_PHRASE,
                            [*best[start][1], (start, end, entry[1])],
                        )
                    )
            best.append(max(options, key=lambda option: option[0]))
        return best[-1][1]
