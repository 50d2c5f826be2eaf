"""A user's glossary: spellings that always win."""

import logging
from bisect import bisect_left
from collections.abc import Iterable
from functools import cached_property

from onoma.errors import InputError
from onoma.language.profile import Profile

logger = logging.getLogger(__name__)


class Glossary:
    def __init__(self, entries: Iterable[tuple[str, str]], profile: Profile) -> None:
        self._profile = profile
        self._exact: dict[str, str] = {}
        self._forms: dict[str, list[str]] = {}
        """By folded letters, the sources that have them, in the glossary's order."""
        for source, target in entries:
            if any(map(profile.owns, target)) and not any(map(profile.owns, source)):
                source, target = target, source
            letters = profile.letters(source).replace(" ", "")
            if not letters or not target.strip():
                raise InputError(f"the glossary entry {source!r} = {target!r} has an empty side")
            kept = self._exact.setdefault(letters, target.strip())
            if kept != target.strip():
                logger.warning(
                    "the glossary spells %s twice; %s is used, not %s", source, kept, target
                )
            self._forms.setdefault(profile.folded(letters), []).append(letters)
        if self._exact and not any(map(profile.owns, "".join(self._exact))):
            raise InputError(
                f"no glossary entry has its source in the {profile.code} script: "
                "it needs a name in that script, and its spelling"
            )

    def has_start(self, key: str) -> bool:
        """Whether the source of some entry starts with these folded letters."""
        place = bisect_left(self._in_order, key)
        return place < len(self._in_order) and self._in_order[place].startswith(key)

    @cached_property
    def _in_order(self) -> list[str]:
        return sorted(self._forms)

    def spelling(self, letters: str) -> str:
        """The fixed spelling, or an empty string.

        A mark may be left out on either side, so اسامة finds أسامة. But أمال and آمال, which have
        different marks, are different names.
        """
        if letters in self._exact:
            return self._exact[letters]
        key = self._profile.folded(letters)
        for form in self._forms.get(key, ()):
            if self._profile.ignore_accents or _marks_agree(letters, form, key):
                return self._exact[form]
        return ""


def _marks_agree(one: str, other: str, folded: str) -> bool:
    if not len(one) == len(other) == len(folded):
        return folded in (one, other)
    return all(a == b or bare in (a, b) for a, b, bare in zip(one, other, folded, strict=True))
