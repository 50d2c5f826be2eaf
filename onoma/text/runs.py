"""Join tagged words into names, and mend their edges with the name parser."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from onoma.language.parser import parse_name
from onoma.language.parts import Role, separator
from onoma.language.profile import Profile
from onoma.language.tokens import Token, offset_after
from onoma.text.tagger import Verdict

LONGEST_NAME = 12
_LONGEST_WORD = 30
# What the other half of a compound, or a particle between two names, needs from the tagger.
_PART_OF_A_NAME = 0.02


class Judged(NamedTuple):
    text: str
    tokens: Sequence[Token]
    verdicts: Sequence[Verdict]


class RunFinder:
    def __init__(self, profile: Profile, target: str) -> None:
        self._profile, self._target = profile, target

    def runs(self, judged: Judged, threshold: float) -> list[list[int]]:
        """Each name as the places of its words among the tokens."""
        tagged, runs = list(self._tagged(judged, threshold)), list[list[int]]()
        for run in tagged:
            if runs and self._is_one_name(judged, runs[-1], run):
                runs[-1] += range(runs[-1][-1] + 1, run[-1] + 1)
            else:
                runs.append(run)
        taken = {place for run in runs for place in run}
        return [own for run in runs if (own := self._mended(judged, run, taken))]

    def _tagged(self, judged: Judged, threshold: float) -> Iterator[list[int]]:
        """Neighbouring words are one name, unless the tagger or punctuation parts them."""
        run: list[int] = []
        for place, (token, verdict) in enumerate(zip(*judged[1:], strict=True)):
            if verdict.probability >= threshold and 0 < len(token.key) <= _LONGEST_WORD:
                parted = verdict.opens or len(run) == LONGEST_NAME
                if run and (parted or not self._touch(judged, run[-1], place)):
                    yield run
                    run = []
                run.append(place)
        if run:
            yield run

    def _touch(self, judged: Judged, left: int, right: int) -> bool:
        gap = judged.text[judged.tokens[left].end : judged.tokens[right].start]
        return "\n" not in gap and bool(separator(gap, self._profile))

    def _is_one_name(self, judged: Judged, left: list[int], right: list[int]) -> bool:
        """Whether a compound or a particle holds two runs together."""
        between = range(left[-1] + 1, right[0])
        if len(between) > 1 or judged.verdicts[right[0]].prefix:
            return False
        places = range(left[-1], right[0] + 1)
        if len(left) + len(right) >= LONGEST_NAME or not all(judged.tokens[n].key for n in places):
            return False
        if not all(self._touch(judged, place - 1, place) for place in places[1:]):
            return False
        roles = [role for role, _ in self._parts(judged, places)]
        plausible = all(judged.verdicts[n].probability >= _PART_OF_A_NAME for n in between)
        return plausible and (len(roles) == 1 or roles[-2] == Role.PARTICLE)

    def _mended(self, judged: Judged, run: list[int], taken: set[int]) -> list[int]:
        """With the rest of a compound that it ends in, and without any title before it."""
        after = run[-1] + 1
        is_free = after < len(judged.tokens) and after not in taken
        plausible = is_free and judged.verdicts[after].probability >= _PART_OF_A_NAME
        if plausible and self._touch(judged, run[-1], after):
            run = run + [after] * (len(self._parts(judged, [run[-1], after])) == 1)
        # A glossary's entry is certain, and stays whole.
        if len(run) > 1 and judged.verdicts[run[0]].probability < 1:
            titles = [end for role, end in self._parts(judged, run) if role == Role.TITLE]
            return [place for place in run if judged.tokens[place].start >= max(titles, default=0)]
        return run

    def _parts(self, judged: Judged, places: Sequence[int]) -> list[tuple[Role, int]]:
        """The role of each part of these words, and where in the text it ends."""
        first = places[0]
        start = offset_after(judged.tokens[first], judged.verdicts[first].prefix, self._profile)
        text = judged.text[start : judged.tokens[places[-1]].end]
        parts = parse_name(text, self._profile, "person", self._target).parts
        return [(part.role, start + part.end) for part in parts]
