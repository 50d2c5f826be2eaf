"""Learn rules and their costs from aligned pairs.

A learned cost is -ln P(source letters | target letters) / 10, so that it adds to a frequency
prior as a channel model does.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from onoma.language.profile import TextPair
from onoma.rules.language import END, MAX_SOURCE, MAX_TARGET, START, Rule, RuleSet, Side
from onoma.rules.scorer import RuleScorer

_NATS_PER_COST = 10
# A rule must save this many nats, over all the pairs it was seen in, to earn its line.
_MIN_SAVING = 12.0
_MIN_COUNT = 3
_SMOOTHING = 2.0
_UNSEEN_COST = 0.9

# A source text, a target text, and the target's left or right neighbour, if one is required.
Event = tuple[str, str, str, str]


def learn_rules(alignments: Sequence[Sequence[TextPair]], core: RuleSet) -> RuleSet:
    """The core rules, at their measured cost where there is one, and the rules that they lack."""
    events, occurrences = _count(alignments)

    def cost(event: Event) -> float:
        probability = events[event] / (occurrences[event[1:]] + _SMOOTHING)
        return round(max(0.0, -math.log(probability)) / _NATS_PER_COST, 3)

    rules = []
    for rule in core.rules:
        event = (rule.source.text, rule.target.text, "", "")
        plain = rule == Rule(Side(event[0]), Side(event[1]), rule.cost)
        rules.append(rule._replace(cost=cost(event)) if plain and events[event] >= 20 else rule)
    rules += _last_resorts(events, rules)
    learned = RuleSet(rules, core.styles, core.limit)

    # Short rules come first, so that a longer one is kept only where they fall short.
    by_size: dict[tuple[bool, int], list[Event]] = defaultdict(list)
    for event, count in events.items():
        if count >= _MIN_COUNT:
            by_size[bool(event[2] or event[3]), max(len(event[0]), len(event[1]))].append(event)
    for _, group in sorted(by_size.items()):
        current = _current_costs(group, learned)
        for event in sorted(group):
            if (current[event] - cost(event)) * _NATS_PER_COST * events[event] >= _MIN_SAVING:
                rules.append(Rule(Side(event[0]), Side(*event[1:]), cost(event)))
    return learned


def _count(
    alignments: Sequence[Sequence[TextPair]],
) -> tuple[Counter[Event], Counter[tuple[str, ...]]]:
    events: Counter[Event] = Counter()
    occurrences: Counter[tuple[str, ...]] = Counter()
    for pieces in alignments:
        target = "".join(run for _, run in pieces)
        for start in range(len(target) + 1):
            for end in range(start, min(start + MAX_TARGET, len(target)) + 1):
                occurrences.update(_in_contexts(target, start, end))
        start = 0
        for first, (_, first_run) in enumerate(pieces):
            source, end = "", start
            for letters, run in pieces[first:]:
                source, end = source + letters, end + len(run)
                if len(source) > MAX_SOURCE or end - start > MAX_TARGET:
                    break
                for text, before, after in _in_contexts(target, start, end):
                    events[source, text, before, after] += 1
            start += len(first_run)
    return events, occurrences


def _in_contexts(target: str, start: int, end: int) -> Iterator[tuple[str, str, str]]:
    text = target[start:end]
    yield text, "", ""
    if start == 0:
        yield text, START, ""
    if end == len(target):
        yield text, "", END
    elif len(text) == 1:
        yield text, "", target[end]


def _last_resorts(events: Counter[Event], rules: Sequence[Rule]) -> list[Rule]:
    """Any letter may be missing on the other side, at a price, and a space may match a space."""
    sources, targets = ({letter for event in events for letter in event[side]} for side in (0, 1))
    fallbacks = [Rule(Side(letter), Side(""), _UNSEEN_COST) for letter in sorted(sources)]
    fallbacks += [Rule(Side(""), Side(letter), _UNSEEN_COST) for letter in sorted(targets)]
    fallbacks += [
        Rule(Side(s), Side(t), 0.1 * (s != t)) for s, t in ((" ", " "), (" ", ""), ("", " "))
    ]
    present = {(rule.source, rule.target) for rule in rules if not rule.style}
    return [rule for rule in fallbacks if (rule.source, rule.target) not in present]


def _current_costs(events: Sequence[Event], learned: RuleSet) -> dict[Event, float]:
    """What each pair of substrings costs so far, by the rules that hold wherever it stands."""
    general = [
        rule
        for rule in learned.rules
        if rule == Rule(Side(rule.source.text), Side(rule.target.text), rule.cost)
    ]
    scorer = RuleScorer(RuleSet(general, {}, learned.limit))
    by_source: dict[str, list[Event]] = defaultdict(list)
    for event in events:
        by_source[event[0]].append(event)
    return {
        event: cost
        for source, group in by_source.items()
        for event, cost in zip(group, scorer.costs(source, [e[1] for e in group]), strict=True)
    }
