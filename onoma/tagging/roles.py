"""What lists of people and places say of a word: a given name, a family name or a place."""

from typing import NamedTuple

from onoma.tagging.hashed import HashedCodes

STEPS = (2, 4, 16, 100)
"""The counts at which a word moves up a step. One bearer is none, as for a name not listed."""
IN_A_PLACE, A_PLACE = 1, 2
PERSON_PAIR, PLACE_PAIR = 1, 2


class Role(NamedTuple):
    given: int = 0
    family: int = 0
    """Each a step from 0 to 4."""
    place: int = 0

    @property
    def code(self) -> int:
        return 25 * self.place + 5 * self.family + self.given

    @property
    def person(self) -> int:
        return max(self.given, self.family)


class Roles(HashedCodes):
    """Keys are words, and pairs of words with a space between them."""

    def of_word(self, key: str) -> Role:
        code = self.one(key)
        return Role(code % 5, code // 5 % 5, code // 25)
