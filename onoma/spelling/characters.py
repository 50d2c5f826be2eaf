"""Chinese, Japanese and Korean people have their own characters in Chinese, surname first."""

from collections.abc import Iterator, Sequence
from itertools import product

from onoma.language.parts import GIVEN, SURNAME, Part, Role
from onoma.language.profile import Profile
from onoma.language.vocabularies import name_grammar
from onoma.lexicon.tables import FULL_NAME, SYLLABLE, CharacterNames, InCharacters
from onoma.rerank.weights import chance_of
from onoma.spelling.layout import Layout, Phrase
from onoma.spelling.settings import CHARACTERS, SPLITTING

OWN_CHARACTERS, GUESSED_CHARACTERS = "the name's own characters", "its commonest characters"
_MOST_WORDS = 3
# A Chinese surname leads a given name whose characters the network chooses.
_GUESSING = (OWN_CHARACTERS, GUESSED_CHARACTERS, str(Role.SURNAME))

_Way = tuple[float, list[tuple[float, Phrase]]]
"""How likely a name is a certain people's, and its spellings with their shares."""


def in_own_characters(
    phrases: Sequence[Phrase], source: Profile, names: CharacterNames, country: str
) -> _Way:
    """For one phrase, or `Surname, Given`. The likelihood is a chance."""
    phrase = Phrase([part for own in phrases for part in own.parts])
    core = phrase.core
    is_plain = all(part.role in (Role.NAME, Role.PARTICLE) and not part.rendering for part in core)
    is_person = all(part in core or part.role in (Role.TITLE, Role.SUFFIX) for part in phrase.parts)
    if not 0 < len(core) <= _MOST_WORDS or not is_plain or not is_person:
        return 0, []
    keys = [source.key(part.letters) for part in core]
    ways = [
        (log_odds + CHARACTERS.prior + CHARACTERS.called_theirs * (people == country), written)
        for people in names.countries
        for log_odds, written in _Ways(names, people, phrase, keys).found()
    ]
    log_odds, written = max(ways, key=lambda way: way[0], default=(0, []))
    chance = min(chance_of(log_odds), CHARACTERS.most_chance)
    return (chance, written) if written and chance >= CHARACTERS.least_chance else (0, [])


def as_own_surname(phrase: Phrase, target: Profile) -> _Way:
    """One of the target language's surnames with no given name: Mr. Zhang is 张先生."""
    surnames = name_grammar(target).surnames
    if not surnames or len(core := phrase.core) != 1 or core[0].rendering:
        return 0, []
    is_person = all(part.role in (Role.NAME, Role.TITLE, Role.SUFFIX) for part in phrase.parts)
    if not is_person or not (surname := surnames.get(core[0].letters)):
        return 0, []
    return SPLITTING.lone_surname, [(1, phrase._replace(established=surname, table=OWN_CHARACTERS))]


def has_guessed_characters(layout: Layout) -> bool:
    """Then another character is another name, however alike the two sound."""
    return any(slot.table in _GUESSING for slot in layout.slots)


class _Ways:
    """To take a name's words for a surname and a given name of one people, in log-odds."""

    def __init__(
        self, names: CharacterNames, country: str, phrase: Phrase, keys: list[str]
    ) -> None:
        self._names, self._country, self._phrase, self._keys = names, country, phrase, keys

    def found(self) -> Iterator[_Way]:
        keys = self._keys
        if len(keys) == 1:
            lone = self._of(SURNAME, keys[0]) + self._of(GIVEN, keys[0])
            yield from self._way(self._log_odds(keys[0]), lone, [])
            return
        for surname, given in ((keys[-1], "".join(keys[:-1])), (keys[0], "".join(keys[1:]))):
            if not (surnames := self._of(SURNAME, surname)):
                continue
            log_odds = self._log_odds(surname) + self._log_odds(given)
            listed = self._of(FULL_NAME, f"{surname} {given}")
            guesses = _joined(surnames, self._of(GIVEN, given) or self._by_syllables(given))
            # Of the two orders, that in which the surname is a common one is the likelier.
            log_odds += surnames[0].share + CHARACTERS.called_theirs * bool(listed)
            yield from self._way(log_odds, listed, guesses)
        if surnames := self._of(SURNAME, keys[-1]):
            # A foreign given name is spelled by its sound, and keeps its place.
            last = self._phrase.core[-1]
            parts: list[Part] = [
                part._replace(rendering=surnames[0].text) if part == last else part
                for part in self._phrase.parts
            ]
            yield self._log_odds(keys[-1]) - CHARACTERS.unlisted_word / 2, [(1.0, Phrase(parts))]

    def _way(
        self, log_odds: float, listed: list[InCharacters], guesses: list[InCharacters]
    ) -> Iterator[_Way]:
        """The guesses share what the listed ways leave."""
        total = sum(own.share for own in listed)
        found = [(share / max(1, total), text, OWN_CHARACTERS) for text, share in listed]
        if total < 1:
            found += [(share * (1 - total), text, GUESSED_CHARACTERS) for text, share in guesses]
        phrases = [
            (share, self._phrase._replace(established=text, table=table))
            for share, text, table in sorted(found, reverse=True)[: CHARACTERS.guesses]
        ]
        if phrases:
            yield log_odds, phrases

    def _by_syllables(self, given: str) -> list[InCharacters]:
        if one := self._of(SYLLABLE, given):
            return one
        cuts = [(given[:cut], given[cut:]) for cut in range(1, len(given))]
        # The user's own hyphen or space comes first, and then the cut that leaves a consonant to
        # start the second syllable.
        cuts.sort(key=lambda cut: (not set(cut) <= set(self._keys), cut[1][0] in "aeiou"))
        joined = (_joined(*(self._of(SYLLABLE, half) for half in cut)) for cut in cuts)
        return next(filter(None, joined), [])

    def _of(self, kind: str, key: str) -> list[InCharacters]:
        return self._names.of(self._country, kind, key)

    def _log_odds(self, key: str) -> float:
        counted = self._names.log_odds(self._country, key)
        return CHARACTERS.unlisted_word if counted is None else counted


def _joined(firsts: list[InCharacters], seconds: list[InCharacters]) -> list[InCharacters]:
    both = (InCharacters(a.text + b.text, a.share * b.share) for a, b in product(firsts, seconds))
    return sorted(both, key=lambda own: -own.share)
