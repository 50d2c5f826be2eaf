"""What has been worked out about a word's letters, which all of its readings share.

A word is ranked anew as native and as foreign, and under each origin that is given for it. Much
of the work is the same each time. Nothing here changes an answer: it only saves finding it again.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from onoma.neural.decoder import Prompt

Question = TypeVar("Question", bound=Hashable)
Answer = TypeVar("Answer")


@dataclass(slots=True)
class WordFindings:
    beams: dict[Prompt, dict[str, float]] = field(default_factory=dict)
    origin_beams: dict[Prompt, dict[str, float]] = field(default_factory=dict)
    """The narrower searches, under estimated origins."""
    network_scores: dict[tuple[Prompt, str], float] = field(default_factory=dict)
    rule_costs: dict[str, float] = field(default_factory=dict)
    styled_rule_costs: dict[str, float] = field(default_factory=dict)


def recalled(
    asked: Sequence[tuple[dict[Question, Answer], Question]],
    work_out: Callable[[list[Question]], Iterable[Answer]],
) -> list[Answer]:
    """Each question's answer from its memory. Those that are missing are worked out together."""
    missing = [(memory, question) for memory, question in asked if question not in memory]
    if distinct := list(dict.fromkeys([question for _, question in missing])):
        answers = dict(zip(distinct, work_out(distinct), strict=True))
        for memory, question in missing:
            memory[question] = answers[question]
    return [memory[question] for memory, question in asked]
