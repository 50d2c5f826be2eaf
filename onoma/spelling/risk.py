"""A line's risk from those of its readings, and the reasons for it in plain words."""

from collections.abc import Iterable, Iterator, Sequence

from rapidfuzz.distance import Levenshtein

from onoma.language.profile import Profile
from onoma.rerank.pool import LETTER_BY_LETTER
from onoma.rerank.settings import FAR_IN_EDITS
from onoma.results import Candidate, Result
from onoma.spelling.characters import GUESSED_CHARACTERS

RISKY = 0.2
"""From this risk on, a row is worth a look, and its explanation says why."""
_LEAST_RIVAL = 0.02
_MOST_RIVALS = 2


def mixed_risk(best: str, rivals: Iterable[tuple[float, Result]], target: Profile) -> float:
    """Of a spelling, where each rival has this chance to be the right way to read the line."""
    safe, key = 0.0, _sounds(best, target)
    for chance, rival in rivals:
        near = [not _is_far(key, _sounds(own.text, target)) for own in rival.candidates]
        if near[:1] == [True]:
            safe += chance * (1 - rival.risk)
        else:
            safe += chance * sum(
                c.confidence * n for c, n in zip(rival.candidates, near, strict=True)
            )
    return max(0.0, 1 - safe)


def doubts_of(
    candidates: Sequence[Candidate], risk: float, unread: str, target: Profile
) -> tuple[str, ...]:
    """From explained candidates. `unread` has the letters that the model has never seen."""
    if risk < RISKY or not candidates:
        return ()
    doubts = [f"The model has never seen {', '.join(unread)}: is it another language?"] * bool(
        unread
    )
    doubts += list(_rivals(candidates, target))[:_MOST_RIVALS]
    for part in candidates[0].explanation:
        if all(source.startswith("network") for source in part.found_by) and not unread:
            doubts.append(f"{part.text} is the network's guess for {part.source}, and no list's.")
        elif part.found_by == (GUESSED_CHARACTERS,):
            doubts.append("Latin letters do not show which characters a given name has.")
        elif part.found_by == (LETTER_BY_LETTER,):
            doubts.append(f"{part.source} is only written out letter by letter.")
    unsure = (
        f"No spelling stands out: the first has a confidence of {candidates[0].confidence:.0%}."
    )
    return tuple(doubts or [unsure])


def _rivals(candidates: Sequence[Candidate], target: Profile) -> Iterator[str]:
    told = [_sounds(candidates[0].text, target)]
    for rival in candidates[1:]:
        key = _sounds(rival.text, target)
        if rival.confidence >= _LEAST_RIVAL and all(_is_far(key, other) for other in told):
            told.append(key)
            taken_for = next((own.taken_for for own in rival.explanation if own.taken_for), "")
            yield f"It may be {rival.text} ({rival.confidence:.0%}){taken_for and ', '}{taken_for}."


def _sounds(text: str, target: Profile) -> str:
    """Two Chinese characters are few edits, and may be a whole other name."""
    return target.sounds(target.key(text))


def _is_far(key: str, other: str) -> bool:
    return Levenshtein.distance(key, other) >= FAR_IN_EDITS
