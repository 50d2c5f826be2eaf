"""Make the ordinary people whom dev files lack, by recombining the natives' stock of names."""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from onoma.data.database import MADE, NamesDatabase
from onoma.data.name_stock import PATRONYMIC, NameStock
from onoma.language.own_names import own_naming
from onoma.language.parts import GIVEN, SURNAME, Name, Unit
from onoma.rerank.readings import NameRequest
from onoma.rerank.resources import Resources
from onoma.spelling.reading import Reader
from onoma.training.reranker.dev_set import Case

# How lists give their people, in percent. Without patronymics, the father's given name stands in.
_SHAPES = {
    (GIVEN, SURNAME): 34,
    (SURNAME, GIVEN): 10,
    (SURNAME, GIVEN, PATRONYMIC): 9,
    (GIVEN, PATRONYMIC, SURNAME): 11,
    (GIVEN, PATRONYMIC): 1,
    (SURNAME,): 28,
    (GIVEN,): 7,
}
_UNLISTED_SURNAMES = 0.2
# Where names have no spaces, the shares of these kinds. A new given name is made of any letters of
# the natives' words, and a foreign one is such as Lisa.
_SPACED, _NEW_GIVEN_NAMES, _FOREIGN_GIVEN_NAMES, _UNKNOWN_SURNAMES = 0.15, 0.6, 0.04, 0.02
# A word that was seen less often would show only that its one attested spelling is right.
_FEWEST_SIGHTINGS = 3
_MOST_TRIES = 5


class _Attested(NamedTuple):
    key: str
    country: str
    weight: float


class PeopleMaker:
    def __init__(
        self, resources: Resources, database: NamesDatabase, stock: NameStock, seed: int
    ) -> None:
        self._resources, self._stock, self._rng = resources, stock, random.Random(seed)
        self._source, self._target = source, target = resources.source, resources.target
        self._naming = own_naming(source)
        self._conventions = self._naming.conventions * (target.scripts == ("LATIN",))
        self._reader = Reader(resources, {"bias": 100})
        self._spellings: dict[str, list[_Attested]] = defaultdict(list)
        for word in database.words:
            if word.country in resources.natives and word.folded != MADE:
                spelling = _Attested(target.key(word.target), word.country, word.weight)
                self._spellings[source.key(word.source)].append(spelling)
        self._letters = "".join(sorted({*"".join(self._spellings)}))
        self._short_words = [
            word.source for word in database.words if len(word.source) == 2 and word.weight > 1
        ]

    def ordinary(self, count: int, held_out: Iterable[Case]) -> list[Case]:
        """Where the letters alone spell no name, the rare surnames are those of `held_out`."""
        rare = {
            case.request.name[-1].letters: [
                _Attested(key, case.request.country, 1) for key in sorted(case.word_keys[-1])
            ]
            for case in held_out
            if case.is_native and case.word_keys[-1] and not self._conventions
        }
        texts = islice(self._texts(list(rare) or self._stock.withheld), _MOST_TRIES * count)
        cases = (self._spelled(text, name, rare) for text in texts if (name := self._name(text)))
        return list(islice(filter(None, cases), count))

    def person(self, text: str) -> Case | None:
        """An ordinary one with this name, if it can be spelled."""
        return self._spelled(text, name, {}) if (name := self._name(text)) else None

    def known(self, text: str, keys: Sequence[str]) -> Case | None:
        """One whose own spelling is known."""
        name = self._name(text)
        if not name or len(name) != len(keys):
            return None
        return self._case(text, name, keys, self._by_conventions(name), "")

    def spellings(self, name: str) -> list[str]:
        """The keys that the conventions give it, and then the pairs, each the commonest first."""
        attested = sorted(self._spellings.get(self._source.key(name), ()), key=lambda s: -s.weight)
        return [*(own.spelled(name) for own in self._conventions), *(own.key for own in attested)]

    def can_spell(self, name: str) -> bool:
        spellings = self._spellings.get(self._source.key(name), ())
        return bool(self._conventions) or sum(own.weight for own in spellings) >= _FEWEST_SIGHTINGS

    def _texts(self, rare: Sequence[str]) -> Iterator[str]:
        rng, draws = self._rng, {}
        for kind, names in self._stock.shares.items():
            usable = {name for name in names if self.can_spell(name)}
            if usable:
                draws[kind] = self._stock.draws(kind, rng, usable)
        draws.setdefault(PATRONYMIC, draws.get(GIVEN, iter(())))
        while GIVEN in draws and SURNAME in draws:
            if self._naming.has_surnames:
                yield self._unspaced(next(draws[SURNAME]), draws[GIVEN])
                continue
            (shape,) = rng.choices(list(_SHAPES), list(_SHAPES.values()))
            is_rare = rare and rng.random() < _UNLISTED_SURNAMES
            yield " ".join(
                rng.choice(rare) if kind == SURNAME and is_rare else next(draws[kind])
                for kind in shape
            )

    def _unspaced(self, surname: str, given_names: Iterator[str]) -> str:
        rng, given = self._rng, next(given_names)
        if (draw := rng.random()) < _FOREIGN_GIVEN_NAMES and self._short_words:
            given = rng.choice(self._short_words)
        elif draw < _NEW_GIVEN_NAMES and not self._naming.syllable_joint:
            given = "".join(
                rng.choice(rng.choice([next(given_names), self._letters])) for _ in given
            )
        if rng.random() < _UNKNOWN_SURNAMES:
            surname = rng.choice(next(given_names))
        return surname + " " * (rng.random() < _SPACED) + given

    def _name(self, text: str) -> Name | None:
        layout = self._reader.read(text, "person").spelled
        is_usable = layout.is_one_name and layout.is_own_name == self._naming.has_surnames
        return layout.names[0] if is_usable else None

    def _spelled(self, text: str, name: Name, rare: dict[str, list[_Attested]]) -> Case | None:
        """In one convention, or else as each word is attested in one country."""
        rng = self._rng
        if self._conventions:
            (drawn,) = rng.choices(self._conventions, [own.share for own in self._conventions])
            keys = [self._target.key(drawn.spelled(unit.letters, unit.role)) for unit in name]
            return self._case(
                text, name, keys, self._by_conventions(name), self._resources.natives[0]
            )
        options = [rare.get(unit.letters) or self._attested(unit) for unit in name]
        if not all(options):
            return None
        country = rng.choice(options[-1]).country or self._resources.natives[0]
        chosen = {}
        for unit, own in zip(name, options, strict=True):
            local = [spelling for spelling in own if spelling.country == country] or own
            (spelling,) = rng.choices(local, [spelling.weight for spelling in local])
            chosen[unit.letters] = spelling.key
        accepted = [frozenset(spelling.key for spelling in own) for own in options]
        return self._case(text, name, [chosen[unit.letters] for unit in name], accepted, country)

    def _attested(self, unit: Unit) -> list[_Attested]:
        return self._spellings.get(self._source.folded(unit.letters), [])

    def _by_conventions(self, name: Name) -> list[frozenset[str]]:
        return [
            frozenset(
                self._target.key(c.spelled(unit.letters, unit.role)) for c in self._conventions
            )
            for unit in name
        ]

    def _case(
        self,
        text: str,
        name: Name,
        keys: Sequence[str],
        accepted: Sequence[frozenset[str]],
        country: str,
    ) -> Case:
        return Case(
            NameRequest(name, country),
            (" ".join(keys),),
            frozenset({"".join(keys)}),
            tuple(frozenset({key}) for key in keys),
            text,
            variants=tuple(accepted),
            is_native=True,
            is_made=True,
        )
