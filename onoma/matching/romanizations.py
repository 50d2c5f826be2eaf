"""The Latin spellings that a word has by rule: its standards, its syllables, its kanji's readings.

These are exact. A Chinese or Korean name with another syllable is another name, however near.
"""

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product

from anyascii import anyascii

from onoma.language.own_names import own_naming
from onoma.language.parts import GIVEN, SURNAME
from onoma.language.pinyin import pinyin_readings
from onoma.language.profile import Profile
from onoma.language.standards import rules_of, standards_for
from onoma.lexicon.kanji import KanjiNames
from onoma.matching.conventions import SyllableSystem, conventions_of
from onoma.spelling.kanji import KanjiReader
from onoma.spelling.scripts import is_unread

Forms = tuple[str, ...]
"""The ways to write one character, the usual one first."""

_CACHED = 30_000
# The log-odds of a standard's spelling, of a customary surname, and of a listed reading of kanji.
_BY_STANDARD, _CUSTOMARY, _LISTED_READING = 5.0, 5.0, 8.0
# A reading loses this much for each unit of its log share. One that only its characters allow:
_PER_RARITY, _BY_CHARACTERS = 0.6, 2.5
_CANTONESE_READINGS = 2
_VOICED = dict(
    zip(
        "カキクケコサシスセソタチツテトハヒフヘホ",
        "ガギグゲゴザジズゼゾダヂヅデドバビブベボ",
        strict=True,
    )
)


def latin_key(text: str) -> str:
    return re.sub("[^a-z]", "", anyascii(text).lower())


class Romanizations:
    def __init__(self, profile: Profile, kanji: KanjiNames | None = None) -> None:
        self._profile, self._naming = profile, own_naming(profile)
        self._conventions = conventions_of(profile.code)
        self.kanji = KanjiReader(kanji, profile) if kanji else None
        standards = (rules_of(name, profile.code) for name in standards_for([profile.code]))
        self._standards = [r for r in standards if r and r.system.reads in ("letters", "kana")]
        self.has_syllables = bool(self._conventions.systems)
        self.by_standard = lru_cache(_CACHED)(self._by_standard)
        """The keys that the language's conventions and standards give for some letters."""
        self._forms = lru_cache(_CACHED)(self._forms_of)
        self._readings = lru_cache(_CACHED)(self._readings_of)
        self.plain = lru_cache(_CACHED)(self._conventions.plain_of)

    def has_kanji(self, letters: str) -> bool:
        return self.kanji is not None and any(is_unread(c, self._profile) for c in letters)

    def odds(self, letters: str, role: str, latin: str) -> float | None:
        """That a Latin key spells the word, or None if no rule gives it. With no `role` in a
        native's name, only the standards count."""
        latin = self.plain(latin)
        found = [_BY_STANDARD] * (latin in self.by_standard(letters))
        if role and self.has_kanji(letters):
            if (share := self._readings(letters).get(latin)) is not None:
                found.append(max(_BY_CHARACTERS, _LISTED_READING + _PER_RARITY * math.log(share)))
        elif role == SURNAME and latin in self._customary(letters):
            found.append(_CUSTOMARY)
        if role:
            found += [
                odds for size, odds in self.starts(letters, latin, role) if size == len(letters)
            ]
        return max(found, default=None)

    def starts(self, letters: str, latin: str, role: str = GIVEN) -> Iterator[tuple[int, float]]:
        """How many of the first characters the whole key spells, and with what log-odds."""
        for number, odds in enumerate(self._systems_odds(letters)):
            rests = {latin}
            for size, character in enumerate(letters, 1):
                forms = self._forms(character, role if len(letters) == 1 else GIVEN, number)
                rests = {rest[len(f) :] for rest in rests for f in forms if rest.startswith(f)}
                if "" in rests:
                    yield size, odds
                if not any(rests):
                    break

    def likeliest(self, letters: str, role: str) -> dict[str, float]:
        """Some keys of a native's word, each with a rough share."""
        if self.has_kanji(letters):
            return dict(list(self._readings(letters).items())[:6])
        shares: dict[str, float] = {}
        for number, system in enumerate(self._conventions.systems):
            own = role if len(letters) == 1 else GIVEN
            forms = [self._forms(character, own, number) or ("",) for character in letters]
            for place in (0, 1):
                key = "".join([form[min(place, len(form) - 1)] for form in forms])
                shares.setdefault(key, math.exp(system.odds - _LISTED_READING - 1 - place))
        usual = [own.spelled(letters, role) for own in self._naming.conventions]
        usual += self._customary(letters) if role == SURNAME else ()
        for place, key in enumerate(map(latin_key, usual)):
            shares[key] = max(shares.get(key, 0), 0.5 / (1 + 3 * place))
        return dict(sorted(shares.items(), key=lambda item: -item[1]))

    def of_syllable(self, character: str, role: str = GIVEN) -> set[str]:
        """By the systems that share the first one's readings, as Cantonese does not."""
        systems = enumerate(self._conventions.systems)
        numbers = (number for number, system in systems if system.reads != "jyutping")
        return {form for number in numbers for form in self._forms(character, role, number)}

    def of_surname(self, surname: str) -> set[str]:
        forms = product(*(self.of_syllable(character, SURNAME) for character in surname))
        return {*map("".join, forms), *self._customary(surname)}

    def in_organization(self, kanji: str) -> set[str]:
        """Its readings as a word of a company's name."""
        kana = self.kanji.in_organization(kanji) if self.kanji else []
        return {*self._readings(kanji), *(self._in_hepburn(own) for _, own in kana)}

    def _systems_odds(self, letters: str) -> list[float]:
        if self.kanji:
            return [_BY_CHARACTERS] * self.has_kanji(letters)
        return [system.odds for system in self._conventions.systems]

    def _customary(self, surname: str) -> list[str]:
        return self._conventions.surnames.get(self._profile.folded(surname), "").split()

    def _by_standard(self, letters: str) -> frozenset[str]:
        if self.has_kanji(letters):
            return frozenset()
        spelled = [
            own.spelled(letters, r) for own in self._naming.conventions for r in ("", SURNAME)
        ]
        spelled += ["".join(rules.applied(letters.split())) for rules in self._standards]
        return frozenset(filter(None, map(self.plain, map(latin_key, spelled))))

    def _in_hepburn(self, kana: str) -> str:
        return self.plain(latin_key("".join(self._standards[0].applied(kana.split()))))

    def _readings_of(self, letters: str) -> dict[str, float]:
        shares: dict[str, float] = {}
        for share, kana in self.kanji.readings(letters) if self.kanji else ():
            key = self._in_hepburn(kana)
            shares[key] = max(shares.get(key, 0), share, 1e-6)
        return dict(sorted(shares.items(), key=lambda item: -item[1]))

    def _forms_of(self, character: str, role: str, number: int) -> Forms:
        if self.kanji:
            kana = self.kanji.of_character(character)
            kana += [_VOICED[own[0]] + own[1:] for own in kana if own[0] in _VOICED]
            return tuple(dict.fromkeys(filter(None, map(self._in_hepburn, kana))))
        system = self._conventions.systems[number]
        readings = self._read(character, role, system.reads)
        return tuple(dict.fromkeys(f for own in readings for f in _spellings(own, system) if f))

    def _read(self, character: str, role: str, reads: str) -> Sequence[str]:
        if reads == "ascii":
            return [anyascii(character).lower()]
        if reads == "jyutping":
            # Its dictionary takes a second to load.
            from ToJyutping import get_jyutping_candidates

            toneless = (own[:-1] for own in get_jyutping_candidates(character)[0][1])
            return list(dict.fromkeys(toneless))[:_CANTONESE_READINGS]
        pinyin = [own for _, own in pinyin_readings(character, role, self._naming)]
        rules = rules_of(reads, self._profile.code) if reads != "pinyin" else None
        return [rules.applied([own])[0] for own in pinyin] if rules else pinyin


def _spellings(reading: str, system: SyllableSystem) -> Iterator[str]:
    """At each place in the syllable, the first pattern that fits gives the choices."""
    groups = "|".join(f"(?P<_{n}>{own})" for n, own in enumerate(system.spellings))
    written = [own.split() for own in system.spellings.values()]
    choices = (
        written[int(found.lastgroup[1:])] if found.lastgroup else [found[0]]
        for found in re.finditer(f"{groups}|." if groups else ".", reading)
    )
    return (latin_key("".join(way)) for way in product(*choices))
