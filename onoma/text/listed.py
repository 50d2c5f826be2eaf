"""Where a table knows better than the tagger: the user's glossary, and places of several words."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from onoma.language.analyser import Analyser
from onoma.language.tokens import Token, is_lower_cased, touches
from onoma.lexicon.glossary import Glossary
from onoma.lexicon.tables import EstablishedNames
from onoma.text.settings import TAGGING
from onoma.text.tagger import Tagger, Verdict


class ListedRun(NamedTuple):
    """Tokens that may be one entry of a table."""

    places: range
    prefix: str
    letters: str
    """Of their base forms, with no spaces."""


def with_glossary(
    glossary: Glossary,
    analyser: Analyser,
    tagger: Tagger | None,
    tokens: Sequence[Token],
    verdicts: list[Verdict],
) -> list[Verdict]:
    """With the glossary's entries made certain."""

    def is_entry(run: ListedRun) -> bool:
        first = run.places[0]
        return bool(glossary.spelling(run.letters)) and _may_be_entry(
            analyser, tagger, run.letters, tokens[first], verdicts[first]
        )

    for run in _longest_runs(analyser, tokens, glossary.has_start, is_entry):
        _mark(tokens, verdicts, run, 1.0)
    return verdicts


def with_whole_places(
    places: EstablishedNames, analyser: Analyser, tokens: Sequence[Token], verdicts: list[Verdict]
) -> list[Verdict]:
    """The tagger takes the Latin of Latin America for an ordinary word, which it often is."""
    has_capitals = not is_lower_cased(tokens)

    def is_place(run: ListedRun) -> bool:
        is_written_so = not (has_capitals and tokens[run.places[0]].text.islower())
        is_plausible = max(verdicts[n].probability for n in run.places) >= TAGGING.listed_entry
        is_listed = places.is_likely(analyser.profile.folded(run.letters))
        return len(run.places) > 1 and is_written_so and is_plausible and is_listed

    if not analyser.grammar.by_character:
        for run in _longest_runs(analyser, tokens, places.has_start, is_place):
            _mark(tokens, verdicts, run, TAGGING.whole_place)
    return verdicts


def _longest_runs(
    analyser: Analyser,
    tokens: Sequence[Token],
    has_start: Callable[[str], bool],
    is_entry: Callable[[ListedRun], bool],
) -> Iterator[ListedRun]:
    """From left to right, with no overlap."""
    first = 0
    while first < len(tokens):
        entries = list(filter(is_entry, _runs_at(analyser, tokens, first, has_start)))
        yield from entries[-1:]
        first = entries[-1].places.stop if entries else first + 1


def _runs_at(
    analyser: Analyser, tokens: Sequence[Token], first: int, has_start: Callable[[str], bool]
) -> Iterator[ListedRun]:
    """Those that some entry starts with. The longest and the least changed come last."""
    if not tokens[first].key or (analyser.grammar.starts_words and touches(tokens, first)):
        return
    starts = [(split.prefix, split.stem) for split in analyser.splits(tokens[first].letters)]
    for last in range(first, len(tokens)):
        if last > first:
            stems = [own.stem for own in analyser.splits(tokens[last].letters) if not own.prefix]
            starts = [(prefix, start + stem) for prefix, start in starts for stem in stems]
        if not (starts := [own for own in starts if has_start(analyser.profile.folded(own[1]))]):
            return
        if tokens[last].key:
            yield from (ListedRun(range(first, last + 1), *own) for own in reversed(starts))


def _mark(tokens: Sequence[Token], verdicts: list[Verdict], run: ListedRun, least: float) -> None:
    for place in (n for n in run.places if tokens[n].key):
        prefix = run.prefix * (place == run.places[0])
        opens = place == run.places[0] and (bool(prefix) or verdicts[place].opens)
        verdicts[place] = Verdict(max(least, verdicts[place].probability), prefix, opens)


def _may_be_entry(
    analyser: Analyser, tagger: Tagger | None, letters: str, first: Token, verdict: Verdict
) -> bool:
    """An entry of one word may be a common word too, and one of one character always is."""
    is_character = analyser.is_character(first)
    if not is_character and len(letters) > len(first.letters) + 1:
        return True
    key = analyser.profile.folded(letters) if is_character else first.key
    is_common = tagger is not None and tagger.describer.is_common(key)
    is_doubtful = is_common or len(letters) == 1 or first.text.islower()
    is_plausible = not is_doubtful or verdict.probability >= TAGGING.listed_entry
    return (is_plausible or not tagger) and letters not in analyser.stop_words
