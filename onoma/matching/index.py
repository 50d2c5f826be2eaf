"""Search a long list of names."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from itertools import count

import numpy as np

from onoma.errors import InputError
from onoma.files.notices import notify
from onoma.language.checks import check_name, check_nbest
from onoma.language.parser import check_kind
from onoma.matching.matcher import Matcher, MatchOptions, unmatched
from onoma.matching.results import SearchResult
from onoma.matching.search_words import further_words, sought_ways
from onoma.matching.shortlist import Groups, Shortlister, Terms
from onoma.results import Match

_FEWEST_SCORED = 24
_SCORED_FOR_EACH_MATCH = 2
# `rank` scores every name of a list up to this length.
_MOST_RANKED = 2000


class NameIndex:
    """A list of names, indexed once for many searches. Make one with `Transliterator.index`.

    It is safe to share between threads, and pickles as its names and its model's settings.

    Attributes:
        notices: One for each script in the list that the model does not know.
    """

    def __init__(self, matcher: Callable[[], Matcher], names: Iterable[str]) -> None:
        # Asked for anew at each search, since a forked process has a model of its own.
        self._matcher = matcher
        numbers: dict[str, int] = defaultdict(count().__next__)
        rows = np.fromiter(map(numbers.__getitem__, checked_names(names)), np.int64)
        self._names = list(numbers)
        del numbers
        self._rows = Groups.of(rows, np.arange(len(rows)), len(self._names))
        self.notices = _logged(matcher().notices(self._names))
        own = matcher()
        self._terms = Terms(self._names, own.words, own.scripts, partial(further_words, own))
        self._shortlisters: dict[Matcher, Shortlister] = {}

    def __len__(self) -> int:
        return len(self._rows.members)

    def __reduce__(self) -> tuple[type["NameIndex"], tuple[Callable[[], object], list[str]]]:
        numbers = np.arange(len(self._names)).repeat(np.diff(self._rows.starts))
        in_order = numbers[self._rows.members.argsort()].tolist()
        return NameIndex, (self._matcher, [self._names[number] for number in in_order])

    def __repr__(self) -> str:
        return f"<NameIndex of {len(self)} names>"

    def search(
        self,
        name: str,
        *,
        nbest: int = 10,
        threshold: float = 0.0,
        explain: bool = False,
        kind: str | None = None,
    ) -> SearchResult:
        """Find the listed names that fit a name best.

        Args:
            name: In either of the model's scripts.
            nbest: The most matches to return. A larger number also widens the search.
            threshold: The least probability that a match may have.
            explain: Whether each match says, in `words`, which words were paired.
            kind: `person` or `organization`. By default it is estimated for each pair.

        Returns:
            The matches, best first, each with the probability that `Transliterator.score` gives.
            Equal ones keep the list's order.

        Raises:
            InputError: The name is not text or is too long, or an option is out of range.
        """
        check_search(nbest, threshold)
        matcher, options = self._matcher(), match_options(explain, kind)
        notices = _logged((*matcher.notices([check_name(name)]), *_if_wordless(name)))
        size = max(_FEWEST_SCORED, _SCORED_FOR_EACH_MATCH * nbest)
        found = self._shortlist(name, options.kind, size, nbest)
        matches = [m for m in matcher.matches(name, found, options) if m.probability >= threshold]
        return SearchResult(name, tuple(matches[:nbest]), notices)

    def _shortlist(self, name: str, kind: str, size: int, repeats: int) -> dict[int, str]:
        """Up to `size` distinct names by their positions, each at most `repeats` times."""
        matcher = self._matcher()
        if matcher not in self._shortlisters:
            self._shortlisters = {matcher: Shortlister(self._terms, matcher.words)}
        ways = sought_ways(matcher, name, kind)
        found = [self._shortlisters[matcher].shortlist(way, size // len(ways)) for way in ways]
        numbers = np.unique(np.concatenate(found))
        return {
            row: self._names[numbers[n]]
            for n in range(len(numbers))
            for row in self._rows.take(numbers[n : n + 1])[:repeats].tolist()
        }


def rank(
    matcher: Matcher, source: str, targets: Iterable[str], options: MatchOptions
) -> list[Match]:
    """Every target, best first. In a long list, those that the index does not find score zero."""
    names = dict(enumerate(checked_names(targets)))
    _logged(matcher.notices([check_name(source)]))
    if len(names) <= _MOST_RANKED:
        _logged(matcher.notices(names.values()))
        return matcher.matches(source, names, options)
    index = NameIndex(lambda: matcher, names.values())
    found = index._shortlist(source, options.kind, _MOST_RANKED, len(names))
    rest = (unmatched(t, row, options.explain) for row, t in names.items() if row not in found)
    return [*matcher.matches(source, found, options), *rest]


def match_options(explain: bool, kind: str | None) -> MatchOptions:
    """A place or an address is compared as an organisation is."""
    return MatchOptions(explain, check_kind(kind))


def check_search(nbest: int, threshold: float) -> None:
    check_nbest(nbest)
    if not 0 <= threshold <= 1:
        raise InputError(f"threshold must be from 0 to 1, not {threshold}")


def checked_names(names: Iterable[str]) -> Iterable[str]:
    if isinstance(names, str):
        raise InputError("expected a list of names, not one string; to compare two, use score")
    for position, name in enumerate(names):
        try:
            yield check_name(name)
        except InputError as error:
            raise InputError(f"at index {position} of the list, {error}") from error


def _if_wordless(name: str) -> list[str]:
    return [f"{name!r} has no letter to compare"] * (
        bool(name.strip()) and not any(map(str.isalnum, name))
    )


def _logged(notices: tuple[str, ...]) -> tuple[str, ...]:
    for notice in notices:
        notify(notice)
    return notices
