"""Where each name of a text starts and ends: by the tagger, and then by the name parser."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from onoma.language.analyser import analyser_of
from onoma.language.own_names import own_naming
from onoma.language.parser import parse_name
from onoma.language.parts import Role, separator
from onoma.language.profile import Profile
from onoma.language.tokens import Token
from onoma.text.settings import MENTIONS
from onoma.text.tagger import Verdict


class Judged(NamedTuple):
    """A text, with the tagger's verdict on each token."""

    text: str
    tokens: Sequence[Token]
    verdicts: Sequence[Verdict]


class RunFinder:
    def __init__(self, profile: Profile, target: str) -> None:
        self._profile, self._target, self._analyser = profile, target, analyser_of(profile)
        self._naming = own_naming(profile)

    def runs(self, judged: Judged, threshold: float) -> list[list[int]]:
        """Each name as the places of its words, or its characters, among the tokens."""
        tagged, runs = list(self._tagged(judged, threshold)), list[list[int]]()
        taken = {place for run in tagged for place in run}
        tagged = [self._with_first_name(judged, run, taken, threshold) for run in tagged]
        if self._analyser.grammar.by_character:
            return tagged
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
        by_character = self._analyser.grammar.by_character
        longest = MENTIONS.longest_word if by_character else MENTIONS.longest_name
        for place, (token, verdict) in enumerate(zip(*judged[1:], strict=True)):
            if verdict.probability >= threshold and 0 < len(token.key) <= MENTIONS.longest_word:
                goes_on = run and len(run) < longest and self._touch(judged, run[-1], place)
                if run and not (goes_on and (not verdict.opens or self._binds(judged, run[-1]))):
                    yield run
                    run = []
                run.append(place)
        if run:
            yield run

    def _with_first_name(
        self, judged: Judged, run: list[int], taken: set[int], threshold: float
    ) -> list[int]:
        """A native's name may start with a word that is mostly something else, as Hope is."""
        before = run[0] - 1
        if before < 0 or before in taken or judged.verdicts[run[0]].prefix:
            return run
        if judged.verdicts[before].probability < MENTIONS.first_of_a_name * threshold:
            return run
        first, *rest = (judged.tokens[place].key for place in (before, *run))
        if self._analyser.is_character(judged.tokens[before]):
            is_own = self._naming.split(first + "".join(rest)) is not None
        else:
            is_own = self._naming.has_given_name([first])
        return [before, *run] if first and is_own and self._touch(judged, before, run[0]) else run

    def _touch(self, judged: Judged, left: int, right: int) -> bool:
        gap = judged.text[judged.tokens[left].end : judged.tokens[right].start]
        if self._binds(judged, left) and gap.strip() == ".":
            return True
        return "\n" not in gap and (not gap or bool(separator(gap, self._profile)))

    def _binds(self, judged: Judged, place: int) -> bool:
        """Whether the token is an initial, or has the dot after it that joins a name's words."""
        token = judged.tokens[place]
        after = judged.text[token.end : token.end + 1]
        if self._analyser.grammar.by_character:
            return bool(after.strip()) and bool(separator(after, self._profile))
        return len(token.text) == 1 and token.text.isupper() and after == "."

    def _is_one_name(self, judged: Judged, left: list[int], right: list[int]) -> bool:
        """Whether a compound, a particle or a lone given name holds two runs together."""
        between = range(left[-1] + 1, right[0])
        if len(between) > 1 or judged.verdicts[right[0]].prefix:
            return False
        places = range(left[-1], right[0] + 1)
        is_too_long = len(left) + len(right) >= MENTIONS.longest_name
        if is_too_long or not all(judged.tokens[n].key for n in places):
            return False
        if not all(self._touch(judged, place - 1, place) for place in places[1:]):
            return False
        if (
            not between
            and len(left) == 1
            and self._naming.has_given_name([judged.tokens[left[0]].key])
        ):
            return True
        roles = [role for role, _ in self._parts(judged, places)]
        plausible = all(judged.verdicts[n].probability >= MENTIONS.part_of_a_name for n in between)
        return plausible and (len(roles) == 1 or roles[-2] == Role.PARTICLE)

    def _mended(self, judged: Judged, run: list[int], taken: set[int]) -> list[int]:
        """With the rest of a compound that it ends in, and without any title before it."""
        after = run[-1] + 1
        is_free = after < len(judged.tokens) and after not in taken
        plausible = is_free and judged.verdicts[after].probability >= MENTIONS.part_of_a_name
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
        start = self._analyser.offset_after(judged.tokens[first], judged.verdicts[first].prefix)
        text = judged.text[start : judged.tokens[places[-1]].end]
        parts = parse_name(text, self._profile, "person", self._target).parts
        return [(part.role, start + part.end) for part in parts]
