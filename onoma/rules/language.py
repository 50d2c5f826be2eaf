"""The rule language: substring pairs with costs, contexts and styles. See docs/profiles.md."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from onoma.errors import RecipeError
from onoma.files.lines import read_lines
from onoma.files.storage import require_format

FORMAT = 1
START, END = "^", "$"
MAX_SOURCE, MAX_TARGET = 3, 4
_SIDE = re.compile(r"(?:\[([^\[\]]+)\])?([^\[\]]+)(?:\[([^\[\]]+)\])?")


class Side(NamedTuple):
    text: str
    before: str = ""
    """The characters that may stand to the left; empty for any."""
    after: str = ""

    def matches(self, name: str, start: int) -> bool:
        end = start + len(self.text)
        return (
            name.startswith(self.text, start)
            and (not self.before or _allows(self.before, name[start - 1 : start], START))
            and (not self.after or _allows(self.after, name[end : end + 1], END))
        )

    def __str__(self) -> str:
        before, after = (f"[{context}]" if context else "" for context in (self.before, self.after))
        return f"{before}{self.text or '-'}{after}".replace(" ", "_")


class Rule(NamedTuple):
    source: Side
    target: Side
    cost: float
    style: str = ""

    def __str__(self) -> str:
        style = f"\t+{self.style}" if self.style else ""
        return f"{self.source}\t{self.target}\t{self.cost:g}{style}"


@dataclass
class RuleSet:
    rules: list[Rule] = field(default_factory=list)
    styles: dict[str, float] = field(default_factory=dict)
    """What a name pays, once, for using each style's rules."""
    limit: float = 3.0

    def lines(self) -> Iterator[str]:
        yield f"format {FORMAT}"
        yield f"limit {self.limit:g}"
        yield from (f"style {name} {price:g}" for name, price in self.styles.items())
        yield from map(str, self.rules)


def read_rules(path: Path) -> RuleSet:
    """Of a file that someone wrote, in any encoding."""
    return parse_rules(path, _texts(path))


def parse_rules(path: Path, lines: Iterable[str]) -> RuleSet:
    rule_set = RuleSet()
    classes: dict[str, str] = {}
    # A bundle has some ten thousand rules, which share their sides and costs.
    side, cost_of = cache(partial(_side, classes)), cache(_cost)
    for number, line in enumerate(lines, 1):
        try:
            match line.partition("#")[0].split():
                case []:
                    pass
                case ["format", version]:
                    require_format(str(path), int(version), FORMAT)
                case ["limit", limit]:
                    rule_set.limit = _cost(limit)
                case ["class", name, letters] if len(name) == 1 and name.isupper():
                    classes[name] = letters
                    side.cache_clear()
                case ["style", name, price]:
                    rule_set.styles[name] = _cost(price)
                case [source, target, cost]:
                    rule_set.rules.append(_rule(side(source), side(target), cost_of(cost), ""))
                case [source, target, cost, flag]:
                    parts = side(source), side(target), cost_of(cost), _style(flag, rule_set)
                    rule_set.rules.append(_rule(*parts))
                case _:
                    raise ValueError("expected SOURCE TARGET COST [+STYLE]")
        except ValueError as error:
            raise RecipeError(f"{path}, line {number}: {error}") from error
    return rule_set


def _texts(path: Path) -> Iterator[str]:
    for line in read_lines(path):
        if line.problem:
            raise RecipeError(f"{path}, line {line.number}: {line.problem}")
        yield line.text


def _allows(context: str, neighbour: str, edge: str) -> bool:
    return (edge in context and neighbour in ("", " ")) or (
        bool(neighbour) and neighbour in context
    )


def _cost(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError(f"the cost {text} is not a number from 0 up")
    return float(text)


def _side(classes: dict[str, str], text: str) -> Side:
    if text.isalpha():
        return Side(text)
    parts = _SIDE.fullmatch(text.replace("_", " "))
    if not parts:
        raise ValueError(f"{text} is not [BEFORE]LETTERS[AFTER]")
    before, letters, after = parts.groups("")
    if START in letters or END in letters:
        raise ValueError(f"{START} and {END} may stand only in a context, as in [{START}]a")
    if classes:
        before, after = ("".join([classes.get(c, c) for c in own]) for own in (before, after))
    return Side("" if letters == "-" else letters, before, after)


def _style(flag: str, rule_set: RuleSet) -> str:
    if flag[0] != "+" or flag[1:] not in rule_set.styles:
        raise ValueError(f"{flag} is not + and a style declared above")
    return flag[1:]


def _rule(source: Side, target: Side, cost: float, style: str) -> Rule:
    if not source.text and not target.text:
        raise ValueError("both sides are empty")
    if len(source.text) > MAX_SOURCE or len(target.text) > MAX_TARGET:
        raise ValueError(
            f"a rule covers at most {MAX_SOURCE} source and {MAX_TARGET} target letters"
        )
    return Rule(source, target, cost, style)
