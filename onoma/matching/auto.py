"""Match under `auto`: each name is compared by the models of the languages that it may be in.

A name in Latin letters has none, and is compared by the other name's. Two names in different
scripts meet in English: the query is spelled first.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from onoma.auto.model import AutoModel
from onoma.language.checks import check_name
from onoma.language.profile import TextPair
from onoma.matching.index import NameIndex, check_search, checked_names, rank
from onoma.matching.matcher import Matcher, MatchOptions, matcher_of
from onoma.matching.results import SearchResult
from onoma.results import Match
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions

_UNCLAIMED = ""
_CACHED_NAMES = 100_000
_chosen: WeakKeyDictionary[AutoModel, dict[str, list[str]]] = WeakKeyDictionary()


class _Comparison(NamedTuple):
    model: str
    query: str
    group: str
    """The model that claims the listed names, if any."""


class AutoIndex(NameIndex):
    """An index for each language of the list. The Latin names get one for each that is sought."""

    def __init__(self, auto: Callable[[], AutoModel], names: Iterable[str]) -> None:
        self._auto, self._listed = auto, list(checked_names(names))
        self._groups = _grouped(auto(), self._listed)
        self._indexes: dict[tuple[str, str], NameIndex] = {}
        first = (self._index(group or _any_model(auto()), group) for group in self._groups)
        self.notices = tuple(dict.fromkeys(notice for index in first for notice in index.notices))

    def __len__(self) -> int:
        return len(self._listed)

    def __reduce__(self) -> tuple[type[NameIndex], tuple[Callable[[], object], list[str]]]:
        return AutoIndex, (self._auto, self._listed)

    def search(
        self,
        name: str,
        *,
        nbest: int = 10,
        threshold: float = 0.0,
        explain: bool = False,
        kind: str | None = None,
    ) -> SearchResult:
        check_search(nbest, threshold)
        found, notices = [], dict[str, None]()
        for model, query, group in _comparisons(self._auto(), check_name(name), self._groups):
            index = self._index(model, group)
            own = index.search(query, nbest=nbest, threshold=threshold, explain=explain, kind=kind)
            found.append((own.matches, self._groups[group]))
            notices |= dict.fromkeys(own.notices)
        return SearchResult(name, tuple(_best_first(found)[:nbest]), tuple(notices))

    def _index(self, model: str, group: str) -> NameIndex:
        def matcher() -> Matcher:
            return matcher_of(auto().model(model))

        auto = self._auto
        if (model, group) not in self._indexes:
            names = (self._listed[row] for row in self._groups[group])
            self._indexes[model, group] = NameIndex(matcher, names)
        return self._indexes[model, group]


def rank_in_any_script(
    auto: AutoModel, source: str, targets: Iterable[str], options: MatchOptions
) -> list[Match]:
    names = list(checked_names(targets))
    groups, found = _grouped(auto, names), []
    for model, query, group in _comparisons(auto, check_name(source), groups):
        own = [names[row] for row in groups[group]]
        found.append((rank(matcher_of(auto.model(model)), query, own, options), groups[group]))
    return _best_first(found)


def scores_of(
    model: Model | AutoModel, pairs: Sequence[TextPair], kind: str = "", *, spells: bool = True
) -> list[float]:
    """What `score` gives for each pair, with each model's share of them in one batch."""
    if isinstance(model, Model):
        return matcher_of(model).scores(pairs, kind, spells=spells)
    asked: dict[str, list[tuple[int, TextPair]]] = defaultdict(list)
    for row, (first, second) in enumerate(pairs):
        for name, query, _ in _comparisons(model, first, _models_of(model, second) or [_UNCLAIMED]):
            asked[name].append((row, (query, second)))
    scores = [0.0] * len(pairs)
    for name, own in asked.items():
        found = matcher_of(model.model(name)).scores([pair for _, pair in own], kind, spells=spells)
        for (row, _), score in zip(own, found, strict=True):
            scores[row] = max(scores[row], score)
    return scores


def matcher_for(model: Model | AutoModel, name: str) -> Matcher:
    """Under `auto`, that of the name's likeliest language."""
    if isinstance(model, AutoModel):
        model = model.model(next(iter(_models_of(model, name)), _any_model(model)))
    return matcher_of(model)


def notices_of(model: Model | AutoModel, names: Sequence[str]) -> tuple[str, ...]:
    """One for each script among the names that no model knows."""
    if isinstance(model, AutoModel):
        names = [name for name in names if not name.isascii() and not _claimants(model, name)]
    return matcher_for(model, "").notices(names) if names else ()


def _claimants(auto: AutoModel, name: str) -> set[str]:
    return {own for stretch in auto.claims.stretches(name, "") for own in stretch.claimants} - {""}


def _grouped(auto: AutoModel, names: Sequence[str]) -> dict[str, list[int]]:
    """The names' positions, by model. A doubtful name is in several groups."""
    groups = defaultdict(list)
    for row, name in enumerate(names):
        for model in _models_of(auto, name) or [_UNCLAIMED]:
            groups[model].append(row)
    return dict(groups)


def _models_of(auto: AutoModel, name: str) -> list[str]:
    known = _chosen.setdefault(auto, {})
    if (models := known.get(name)) is None:
        if len(known) > _CACHED_NAMES:
            known.clear()
        models = known[name] = [] if name.isascii() else _choose(auto, name)
    return models


def _choose(auto: AutoModel, name: str) -> list[str]:
    models: dict[str, float] = {}
    for start, end, claimants in auto.claims.stretches(name, ""):
        if claimants - {""} and not name[start:end].isascii():
            models |= auto.chooser.chances(name[start:end], claimants - {""})
    return list(models)


def _comparisons(auto: AutoModel, query: str, groups: Iterable[str]) -> Iterator[_Comparison]:
    own = _models_of(auto, query)
    for group in groups:
        if group == _UNCLAIMED:
            yield from (_Comparison(model, query, group) for model in own or [_any_model(auto)])
        elif not own or group in own or auto.claims.readers(query, [group]):
            yield _Comparison(group, query, group)
        else:
            (spelled,) = auto.results([(query, "")], SpellOptions(nbest=1))
            yield _Comparison(group, spelled.text, group)


def _any_model(auto: AutoModel) -> str:
    return next(iter(auto.bundles))


def _best_first(found: Iterable[tuple[Sequence[Match], Sequence[int]]]) -> list[Match]:
    """From each group's matches and positions. A name keeps its best score."""
    matches = (replace(match, index=rows[match.index]) for own, rows in found for match in own)
    best: dict[int, Match] = {}
    for match in sorted(matches, key=lambda match: (-match.probability, match.index)):
        best.setdefault(match.index, match)
    return list(best.values())
